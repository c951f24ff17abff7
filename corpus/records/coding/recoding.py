"""Between a file's own character set and the working one, in whose bytes fields are laid out.

The two differ where widths count characters, or where an editor has saved the file in another encoding.
"""

import codecs
from collections.abc import Sequence

from corpus.errors import InputError
from corpus.records.model.options import CHARACTERS, Options
from corpus.text.charsets import WIDE, Charset, SingleByte, TwoCharacter, find_charset
from proper16_base.options import option

# No codec needs more for a character, with its escape sequence.
_MOST_BYTES_A_CHARACTER = 8


class Recoder:
    def __init__(self, options: Options) -> None:
        self.stored = options.stored_charset()
        self.working = _working_charset(options)
        self.is_needed = self.working.name != self.stored.name

    def widened(self, records: Sequence[bytes]) -> list[bytes]:
        """Many records at once, where widths count characters. Raises UnicodeError."""
        return [codecs.utf_32_be_encode(text)[0] for text in self.stored.decode_each(list(records))]

    def measured(self, stored: bytes) -> bytes:
        """Working bytes that are good for measuring alone, since bad bytes are not refused."""
        return self._text(stored).encode(self.working.name, "replace")

    def stored_size(self, stored: bytes, working_size: int) -> int:
        """How many of these stored bytes make so many working ones."""
        characters = len(self.measured(stored)[:working_size].decode(self.working.name, "ignore"))
        return len(self._text(stored)[:characters].encode(self.stored.name, self._keeping_size()))

    def most_stored(self, working_size: int) -> int:
        return working_size // self.working.unit * _MOST_BYTES_A_CHARACTER if self.is_needed else working_size

    def _text(self, stored: bytes) -> str:
        return stored.decode(self.stored.name, self._keeping_size())

    def _keeping_size(self) -> str:
        """An error handler under which a bad byte comes back as one byte, and a bad pair as two."""
        return "surrogateescape" if self.stored.unit == 1 else "replace"


def _working_charset(options: Options) -> Charset:
    charset = options.named_charset()
    if options.widths == CHARACTERS and isinstance(charset, TwoCharacter):
        raise InputError(
            f"widths in {charset.name} always count machine characters; leave {option('widths')} out"
        )
    if charset.unit > 1 or (options.widths == CHARACTERS and not isinstance(charset, SingleByte)):
        return find_charset(WIDE)
    return charset
