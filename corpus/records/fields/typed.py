"""Numbers as people and FORTRAN type them: with a minus sign, a point, or blanks after the digits."""

import re
from decimal import Decimal
from typing import NamedTuple

from corpus.records.model.errors import FieldError
from proper16_base.options import option

_TYPED = re.compile(
    r" *(?P<first>[-+]?) *(?P<digits>\d+\.?\d*|\.\d+)(?P<exponent>[EeDd][-+ ]?\d{1,3}|[-+]\d{2,3})?"
    r"(?P<last>[-+]?)(?P<blanks> *)"
)
_BLANK_AFTER_DIGIT = re.compile(r"(?<=\d) +(?=\d|$)")


class Typing(NamedTuple):
    # What a blank after a digit is: "pad" or "zero". None if nobody has said.
    blanks: str | None = None
    has_decimal_comma: bool = False
    # Whether the layout is a codebook or a FORMAT, in which a lone point is a missing value.
    is_expected: bool = False
    # In the six-bit code, a minus in last place is a zero with a sign.
    takes_last_sign: bool = True

    def is_missing(self, text: str) -> bool:
        return self.is_expected and text.strip() == "."

    def read(self, text: str, scale: int) -> Decimal | None:
        """None if it is no such number. A written point overrides the implied one."""
        written = text
        # Zero bytes pad a number as they do a text, and nobody takes them for digits.
        text = text.strip("\0")
        text = text.replace(",", ".") if self.has_decimal_comma else text
        if self.blanks == "zero":
            text = _BLANK_AFTER_DIGIT.sub(lambda blanks: "0" * len(blanks[0]), text)
        parts = _TYPED.fullmatch(text)
        if not parts or (parts["last"] and (parts["first"] or not self.takes_last_sign)):
            return None
        has_point, exponent = "." in parts["digits"], parts["exponent"]
        if not (
            parts["first"] or parts["last"] or parts["blanks"] or has_point or exponent or text != written
        ):
            return None
        # Unless a FORMAT expects such forms, 12E3 is more likely text out of place, and 12.05-03 a date.
        if exponent and has_point + exponent[0].isalpha() + self.is_expected < 2:
            return None
        if parts["blanks"] and not (has_point or exponent or parts["last"] or self.blanks):
            raise FieldError(
                f"{written!r} has blanks after its digits, which on cards can stand for zeros; "
                f"say which with {option('blanks', 'pad')} or {option('blanks', 'zero')}",
                parts.start("blanks"),
            )
        power = int((exponent or "0").lstrip("EeDd")) - (0 if has_point else scale)
        number = Decimal(f"{parts['digits']}E{power}")
        return number.copy_negate() if number and "-" in parts["first"] + parts["last"] else number
