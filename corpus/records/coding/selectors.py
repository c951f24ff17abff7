"""The tests that pick one view of a record by the value of a field."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations
from typing import Any

from corpus.copybook import Literal
from corpus.records.fields import Field
from corpus.records.fields.text import encode
from corpus.records.model.errors import FieldError
from corpus.records.model.values import shown, to_number
from corpus.text.charsets import Charset


@dataclass(frozen=True)
class Selector:
    view: int
    name: str
    field: Field
    # From the start of the views to that of the field.
    distance: int
    # Of numbers, or else of bytes, since COBOL orders text by its character set.
    ranges: tuple[tuple[Any, Any], ...]
    blank: bytes

    @classmethod
    def of(
        cls,
        view: int,
        name: str,
        field: Field,
        distance: int,
        ranges: tuple[tuple[Literal, Literal], ...],
        charset: Charset,
    ) -> "Selector":
        """Raises FieldError for a value that the field cannot hold."""

        def bound(literal: Literal) -> Decimal | bytes:
            content = literal.content
            if isinstance(content, str) and field.is_number and (number := to_number(content)) is not None:
                return number
            if isinstance(content, str) and not literal.repeated and not field.is_number:
                return field.write(content)
            data = encode(content or " ", charset) if isinstance(content, str) else content
            return (data + (data if literal.repeated else charset.blank) * field.size)[: field.size]

        bounds = tuple((bound(least), bound(most)) for least, most in ranges)
        if any(type(least) is not type(most) for least, most in bounds):
            raise FieldError("a range must be of numbers or of texts")
        return cls(view, name, field, distance, bounds, charset.blank)

    def cell(self, data: bytes, offset: int) -> bytes:
        start = offset + self.distance
        return data[start : start + self.field.size]

    def accepts(self, cell: bytes) -> bool:
        padded = (cell.rstrip(b"\0") + self.blank * self.field.size)[: self.field.size]
        for least, most in self.ranges:
            if isinstance(least, bytes):
                if least <= cell <= most or (not self.field.is_binary and least <= padded <= most):
                    return True
            elif (number := self._number(cell)) is not None and least <= number <= most:
                return True
        return False

    def shown(self, cell: bytes) -> str:
        try:
            return shown(self.field.read(cell)) if len(cell) == self.field.size else "missing"
        except FieldError:
            return f"the bytes {cell.hex(' ').upper()}"

    def _number(self, cell: bytes) -> Any:
        try:
            return self.field.read(cell) if len(cell) == self.field.size else None
        except FieldError:
            return None


class Choice:
    def __init__(self, selectors: list[Selector], is_binding: bool) -> None:
        """If it is binding, a record that no selector accepts can only have a view that has no selector."""
        self.selectors = selectors
        self.is_binding = is_binding
        self.start = min(selector.distance for selector in selectors)
        self.end = max(selector.distance + selector.field.size for selector in selectors)
        self._known: dict[bytes, int | None] = {}

    def view_of(self, data: bytes, offset: int) -> int | None:
        """`offset` is that of the views. The first selector that accepts the record decides."""
        cells = data[offset + self.start : offset + self.end]
        if cells not in self._known:
            if len(self._known) > 1000:
                self._known.clear()
            self._known[cells] = next(
                (s.view for s in self.selectors if s.accepts(s.cell(data, offset))), None
            )
        return self._known[cells]

    def is_exclusive(self) -> bool:
        """Whether no value is claimed by two views."""
        ranges = [(selector.view, *each) for selector in self.selectors for each in selector.ranges]
        return len(ranges) < 2000 and not any(
            one != other and type(low) is type(least) and low <= most and least <= high
            for (one, low, high), (other, least, most) in combinations(ranges, 2)
        )
