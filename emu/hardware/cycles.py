"""Amounts of a machine's time."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from operator import add, sub
from typing import Any, ClassVar, Self

PARTS = ("cpu", "refresh", "disk", "dos", "idle", "bios")


_NOTHING = (0,) * 6


@dataclass(frozen=True)
class Time:
    """Cycles by where they went. Times add and subtract part by part, and `sum` works."""

    cpu: int = 0
    """The program's own instructions."""
    refresh: int = 0
    """What DMA stole from them."""
    disk: int = 0
    dos: int = 0
    """With the built-in DOS this takes in the BIOS."""
    idle: int = 0
    """Halted, waiting for an interrupt other than the disk's."""
    bios: int = 0
    """The ROM's code under a booted DOS."""

    @property
    def total(self) -> int:
        return self.cpu + self.refresh + self.disk + self.dos + self.idle + self.bios

    @classmethod
    def of(cls, time: "Time") -> Self:
        """The same cycles as a value of this class."""
        return cls._from_parts(time._parts())

    @classmethod
    def total_of(cls, times: Iterable["Time"]) -> Self:
        return cls._from_parts(tuple(map(sum, zip(_NOTHING, *map(Time._parts, times), strict=True))))

    def __add__(self, other: "Time") -> Self:
        return self._combined(add, other)

    def __sub__(self, earlier: "Time") -> Self:
        return self._combined(sub, earlier)

    def __radd__(self, zero: int) -> Self:
        return self if zero == 0 else NotImplemented

    def _combined(self, operation: Any, other: object) -> Self:
        if not isinstance(other, Time):
            return NotImplemented  # type: ignore[no-any-return]
        kind: Any = type(self) if type(other) is type(self) else Time
        combined: Self = kind._from_parts(tuple(map(operation, self._parts(), other._parts())))
        return combined

    def _parts(self) -> tuple[int, ...]:
        return self.cpu, self.refresh, self.disk, self.dos, self.idle, self.bios

    @classmethod
    def _from_parts(cls, parts: tuple[int, ...]) -> Self:
        time = object.__new__(cls)
        fields = time.__dict__
        fields["cpu"], fields["refresh"], fields["disk"], fields["dos"], fields["idle"], fields["bios"] = (
            parts
        )
        return time


class TupleTime(Time):
    """A Time that is built, unpacked and compared like a named tuple of the parts in `_fields`."""

    _fields: ClassVar[tuple[str, ...]]

    def __init__(self, *values: int, **named: int) -> None:
        if len(values) > len(self._fields):
            raise TypeError(f"{type(self).__name__} has only {', '.join(self._fields)}")
        # The parts that are left out are the class's own zeros. A run makes thousands of these.
        self.__dict__.update(zip(self._fields, values, strict=False))
        if named:
            super().__init__(**self.__dict__, **named)

    def __iter__(self) -> Iterator[int]:
        return (getattr(self, name) for name in self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __getitem__(self, index: Any) -> Any:
        return tuple(self)[index]

    def __eq__(self, other: object) -> bool:
        return self._parts() == other._parts() if isinstance(other, Time) else tuple(self) == other

    def __lt__(self, other: Any) -> bool:
        return tuple(self) < tuple(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        shown = [name for name in PARTS if name in self._fields or getattr(self, name)]
        return f"{type(self).__name__}({', '.join(f'{name}={getattr(self, name)}' for name in shown)})"

    def _asdict(self) -> dict[str, int]:
        return dict(zip(self._fields, self, strict=True))

    def _replace(self, **changes: int) -> Self:
        return type(self)(**self.__dict__ | changes)


class Cost(TupleTime):
    """What a file call takes: `Cost(disk, dos)`."""

    _fields = ("disk", "dos")

    def __init__(self, disk: int = 0, dos: int = 0, **others: int) -> None:
        # One is made for every call of DOS, so this goes the short way round.
        self.__dict__.update(others, disk=disk, dos=dos)

    def plus(self, other: "Cost") -> "Cost":
        return Cost(self.disk + other.disk, self.dos + other.dos)
