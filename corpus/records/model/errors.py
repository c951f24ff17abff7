"""Errors that say where in a record, and where in a file."""

from collections.abc import Callable

from corpus.errors import InputError
from corpus.units import FIELDS, DamagedRecord


class FieldError(InputError):
    """A fault in one record. `column` is the byte at fault and `start` its field's first, from 0."""

    def __init__(self, cause: str, column: int = 0, field: str = "", start: int = 0) -> None:
        super().__init__(cause, column, field, start)
        self.cause, self.column, self.field, self.start = cause, column, field, start

    def __str__(self) -> str:
        return f"field {self.field}, byte offset {self.column}: {self.cause}"

    def at(self, field: str, start: int) -> "FieldError":
        """Places a fault that was found in a field's own bytes."""
        return FieldError(self.cause, start + self.column, field, start)


class RecordError(InputError):
    """A record that cannot be read or written. `data` is what a rejects file should keep of it."""

    def __init__(
        self, source: str, record: int, offset: int | None, fault: FieldError, data: bytes = b""
    ) -> None:
        """`record` counts from 1, and `offset` is that of its first byte in the record file, if any."""
        super().__init__(source, record, offset, fault, data)
        self.source, self.record, self.data = source, record, data
        self.field, self.cause = fault.field, fault.cause
        self._has_offset = offset is not None
        offset = offset or 0
        self.offset = offset + fault.column
        self._starts = {"field": offset + fault.start, "record": offset}

    def __str__(self) -> str:
        field = f" field {self.field}," if self.field else ""
        if not self._has_offset:
            return f"{self.source}{',' * bool(field)}{field.rstrip(',')}: {self.cause}"
        starts = [
            f"the {name} starts at {start}" for name, start in self._starts.items() if start != self.offset
        ]
        aside = f" ({'; '.join(starts)})" if starts else ""
        return f"{self.source}: record {self.record},{field} byte offset {self.offset}: {self.cause}{aside}"


# Takes each error in place of raising it. One without a cause carries more bytes of the error before.
ErrorHandler = Callable[[RecordError], None]


def raise_error(error: RecordError) -> None:
    raise error from None


def unit_fault(error: DamagedRecord) -> FieldError:
    return FieldError(error.cause, error.column, error.field, FIELDS[error.field].start)
