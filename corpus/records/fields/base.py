"""What all fields have in common, and what all fixed-point numbers do."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from decimal import Context, Decimal
from itertools import repeat
from typing import Any

from corpus.copybook import Category, Picture
from corpus.copybook.picture import MAX_DIGITS
from corpus.records.model.errors import FieldError
from corpus.records.model.values import Value, shown, to_number
from corpus.text.charsets import Charset

_EXACT = Context(prec=2 * MAX_DIGITS)


class Field(ABC):
    """Faults are FieldErrors, with the column counted from the field's first byte."""

    size: int
    is_number = True
    # Whether any byte can turn up in it, a line end included.
    is_binary = True

    @abstractmethod
    def read(self, data: bytes) -> Value: ...

    @abstractmethod
    def write(self, value: object) -> bytes: ...

    def is_plausible(self, data: bytes) -> bool:
        """A quick look, which is False only for bytes that `read` would refuse."""
        return True

    def read_column(self, cells: list[bytes]) -> list[Any]:
        """The same as `read` on each. Subclasses do the usual case at once, and come here for the rest."""
        values = {cell: self.read(cell) for cell in set(cells)}
        return list(map(values.__getitem__, cells))

    def doubtful(self, cells: list[bytes]) -> Iterable[object]:
        """For each cell that reads, a true value unless writing its value is sure to give it back."""
        verdicts = {cell: not self._comes_back(cell) for cell in set(cells)}
        return map(verdicts.__getitem__, cells)

    def _comes_back(self, cell: bytes) -> bool:
        try:
            return self.write(self.read(cell)) == cell
        except FieldError:
            return False


class FixedPoint(Field):
    """A number that is stored as a whole count of its last digit's unit."""

    def __init__(self, picture: Picture, charset: Charset, empty: str) -> None:
        """`empty` is the character that fills the field when it has no value."""
        self.picture = picture
        self.charset = charset
        self.empty = empty
        self._unit = Decimal(1).scaleb(-picture.scale)

    @property
    def whole_digits(self) -> int:
        """How many digits the picture shows before the point, if it pads with zeros."""
        picture = self.picture
        return max(picture.width - picture.scale, 0) if picture.category is Category.NUMBER else 0

    def scaled(self, count: int) -> int | Decimal:
        if self.picture.scale > 0:
            return _EXACT.multiply(count, self._unit)
        return int(count * 10**-self.picture.scale)

    def scaled_column(self, counts: list[int]) -> list[Any]:
        if self.picture.scale > 0:
            return list(map(_EXACT.multiply, counts, repeat(self._unit)))
        return list(map(self.scaled, counts)) if self.picture.scale else counts

    def count_of(self, value: object, least: int, most: int) -> int | None:
        """The count that stores a value exactly, or None for no value."""
        number = to_number(value)
        if number is None:
            return None
        written = f"PIC {self.picture.written}"
        if isinstance(value, str) and int(number.as_tuple().exponent) > 0:
            raise FieldError(
                f"{shown(value)} has an exponent, so a spreadsheet may have rounded it; write every digit"
            )
        if number < 0 and not least:
            raise FieldError(f"{shown(number)} is negative, and {written} has no sign")
        if not self.scaled(least) <= number <= self.scaled(most):
            limit = Decimal(self.scaled(most if number > 0 else least))
            raise FieldError(f"{shown(number)} is too wide for {written}, which stops at {limit:f}")
        count = int(_EXACT.scaleb(number, self.picture.scale))
        if self.scaled(count) != number:
            raise FieldError(f"{shown(number)} would be cut: {written} counts in steps of {self._unit:f}")
        return count

    def count_in_picture(self, value: object) -> int | None:
        most = 10**self.picture.width - 1
        return self.count_of(value, -most if self.picture.signed else 0, most)

    def no_value(self) -> bytes:
        return self.charset.from_ascii(self.empty) * (self.size // self.charset.unit)

    def has_no_value(self, data: bytes) -> bool:
        """Filled with `=`, or never set: blanks or LOW-VALUES."""
        text = self.charset.to_ascii(data)
        return text[0] in b"= \0" and text.count(text[0]) == len(text)
