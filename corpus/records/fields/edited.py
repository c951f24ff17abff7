"""Numbers edited for print, such as PIC $$,$$9.99CR."""

import re
from functools import cached_property

from corpus.copybook import Picture
from corpus.copybook.picture import SWAP_MARKS
from corpus.records.fields.base import FixedPoint
from corpus.records.fields.text import decode, encode
from corpus.records.model.errors import FieldError
from corpus.records.model.values import Value
from corpus.text.charsets import Charset
from proper16_base.options import option

_MASK = re.compile(r"(?P<body>.*?)(?P<tail>B*(?:CR|DB)|(?<=[9Z*B.$£])B*[-+]|B*)")
_FLOATING = re.compile(r"([-+$£])[,.]?\1")
_PRINTED = re.compile(
    r"(?P<lead>[-+$£* ,]*)(?P<number>(?:[0-9]{1,3}(?:,[0-9]{3})+|[0-9]*)(?:\.[0-9]*)?)"
    r" *(?P<tail>[-+*]|CR|DB|\*\*)? *"
)


class Edited(FixedPoint):
    is_binary = False

    def __init__(self, picture: Picture, charset: Charset, empty: str, blank_when_zero: bool) -> None:
        super().__init__(picture, charset, empty)
        self.size = picture.width * charset.unit
        self._blank_when_zero = blank_when_zero
        parts = _MASK.fullmatch(picture.mask)
        assert parts is not None
        self._body, self._tail = parts["body"], parts["tail"]
        self._floating = floats[1] if (floats := _FLOATING.search(self._body)) else ""
        places = [place for place, symbol in enumerate(self._body) if symbol in "9Z*" + self._floating]
        # The first symbol of a floating run is room for the symbol itself.
        self._places = places[1:] if self._floating else places
        self._first = places[0]
        self._fill = "*" if "*" in self._body else " "

    def read(self, data: bytes) -> Value:
        text = decode(data, self.charset)
        if data == self._zero:
            return self.scaled(0)
        if self.has_no_value(data):
            return None
        parts = _PRINTED.fullmatch(self._with_point(text))
        whole, _, fraction = parts["number"].replace(",", "").partition(".") if parts else ("", "", "")
        if not parts or not whole + fraction or len(fraction) != self.picture.scale:
            is_other_mark = "," in text and not self.picture.has_decimal_comma
            advice = f"; for a decimal comma, give {option('decimal_mark', 'comma')}" * is_other_mark
            raise FieldError(f"{text!r} is no number in the form PIC {self.picture.written}{advice}")
        negative = "-" in parts["lead"] or parts["tail"] in ("-", "CR", "DB")
        return self.scaled(-int(whole + fraction) if negative else int(whole + fraction))

    def write(self, value: object) -> bytes:
        most = 10 ** len(self._places) - 1
        count = self.count_of(value, -most if self.picture.signed else 0, most)
        data = self.no_value() if count is None else self._printed(count)
        if len(data) != self.size:
            raise FieldError(
                f"£ takes more than one byte in {self.charset.name}; try {option('widths', 'characters')}"
            )
        return data

    def _printed(self, count: int) -> bytes:
        text = self._edit(count)
        if not self.picture.point:
            place = self.picture.mask.index(".")
            text = text[:place] + text[place + 1 :]
        return encode(text.translate(SWAP_MARKS) if self.picture.has_decimal_comma else text, self.charset)

    @cached_property
    def _zero(self) -> bytes:
        return self._printed(0)

    def _with_point(self, text: str) -> str:
        """As it would be with a decimal point, written out."""
        text = text.translate(SWAP_MARKS) if self.picture.has_decimal_comma else text
        place = self.picture.mask.find(".")
        return text if self.picture.point or "." in text else f"{text[:place]}.{text[place:]}"

    def _edit(self, count: int) -> str:
        if count == 0 and (self._blank_when_zero or "9" not in self._body):
            fill = " " if self._blank_when_zero else self._fill
            return "".join("." if symbol == "." and fill == "*" else fill for symbol in self.picture.mask)
        signs = {"+": "-" if count < 0 else "+", "-": "-" if count < 0 else " ", "B": " "}
        text = [signs.get(symbol, symbol) for symbol in self._body]
        for place, digit in zip(self._places, f"{abs(count):0{len(self._places)}}", strict=True):
            text[place] = digit
        significant = next(
            place
            for place, symbol in enumerate(self._body)
            if symbol in "9." or (place in self._places and text[place] != "0")
        )
        for place in range(self._first, significant):
            text[place] = self._fill
        if self._floating:
            text[significant - 1] = signs.get(self._floating, self._floating)
        tail = self._tail if count < 0 else re.sub("CR|DB", "  ", self._tail)
        return "".join(text) + re.sub("(?<!D)B|[-+]", lambda symbol: signs[symbol[0]], tail)
