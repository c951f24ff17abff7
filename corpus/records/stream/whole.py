"""Records with no layout: each line or tape block is one text, kept at its own length."""

from collections.abc import Mapping, Sequence

from corpus.records.fields.text import decode, encode
from corpus.records.model.errors import FieldError
from corpus.records.model.options import Options
from corpus.records.model.values import Columns, Row, to_text
from proper16_base.options import option

KEY = "RECORD"


class WholeCodec:
    def __init__(self, options: Options) -> None:
        self.charset = options.stored_charset()

    def decode(self, data: bytes) -> Row:
        try:
            return {KEY: decode(data, self.charset)}
        except FieldError as error:
            raise error.at(KEY, 0) from None

    def decode_all(self, records: Sequence[bytes]) -> Columns:
        return {KEY: [decode(record, self.charset) for record in records]}

    def encode(self, row: Mapping[str, object]) -> bytes:
        try:
            if list(row) != [KEY]:
                raise FieldError(f"with no {option('layout')}, a row has the one key {KEY}")
            return encode(to_text(row[KEY]), self.charset)
        except FieldError as error:
            raise error.at(KEY, 0) from None
