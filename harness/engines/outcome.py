"""What either engine gives for a batch of units."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from corpus.units import REFUSAL_KIND, Unit
from emu import Settings
from emu.errors import BudgetExceeded, MachineError, MachineTooSmall
from emu.hardware import Time, TupleTime, format_size
from emu.jobs.room import dos_room
from firmware.protocol import Exit
from proper16_base.options import option

if TYPE_CHECKING:
    from emu import Result


class Cost(TupleTime):
    """Cycles. The firmware's `cpu` is executed, the reference's is predicted; the rest are modelled.

    Under a booted DOS, `dos` is executed too, and the total also has `bios`.
    """

    _fields = ("cpu", "refresh", "disk", "dos")

    def parts(self) -> dict[str, int]:
        """They add up to the total."""
        return self._asdict() | {name: cycles for name in ("bios", "idle") if (cycles := getattr(self, name))}


def add_costs(costs: Iterable[Time]) -> Cost:
    return Cost.total_of(costs)


@dataclass(frozen=True)
class Outcome:
    """One unit's result and cost, without booting."""

    rows: Unit
    stages: Mapping[str, Cost]
    """By stage, with `records` for reading the unit and closing its output."""
    page_reads: int | None = None
    """Lexicon pages read from the disk. Like the next two, only the reference gives it."""
    operations: Mapping[str, Mapping[str, int]] = field(default_factory=dict)
    """How often each stage did each operation."""
    unpriced: frozenset[str] = frozenset()
    """Operations that the cost leaves out, because the price list lacks them."""

    @property
    def cost(self) -> Cost:
        return add_costs(self.stages.values())

    @property
    def refusal(self) -> str | None:
        """The limit that the unit passed, if it did."""
        return self.rows[-1].text if self.rows[-1].kind == REFUSAL_KIND else None


@dataclass(frozen=True)
class Batch:
    """The run of one freshly booted machine."""

    output: bytes
    """The unit file that the engine wrote."""
    outcomes: Sequence[Outcome]
    overhead: Outcome
    """Booting and closing down, as the stage `boot`. It has no rows."""
    working_bytes: int
    """Program, tables, stack and heap: what the analysis cannot do without."""
    cache_bytes: int
    stack_bytes: int
    """The part of `working_bytes` that is stack."""
    run: "Result | None" = None
    """The machine's own report, from the firmware."""
    page_reads: int | None = None
    """The firmware's calls of DOS that read the lexicon, after booting."""

    @property
    def peak_bytes(self) -> int:
        return self.working_bytes + self.cache_bytes

    @property
    def cost(self) -> Cost:
        """Of all the units, without the overhead."""
        return add_costs(outcome.cost for outcome in self.outcomes)


class Stopped(MachineError):
    """An engine could not finish its batch. `finished` holds the outcomes before the unit that stopped it."""

    def __init__(self, message: str, finished: Sequence[Outcome] = (), booted: bool = False) -> None:
        super().__init__(message)
        self.finished = finished
        self.booted = booted


class DoesNotFit(Stopped, MachineTooSmall):
    """The analysis needs more memory or disk than the machine has."""


class DidNotEnd(Stopped, BudgetExceeded):
    """The firmware was still at work when its cycles ran out."""


def shortage(cause: Exit, analyzer: str, settings: Settings) -> str:
    """The same words from both engines."""
    if cause is Exit.SEGMENT_FULL:
        return f"{analyzer} ran out of memory: its tables and working data pass the 64K of one 8088 segment"
    if cause is Exit.DISK_FULL:
        size = format_size(settings.disk_spec.capacity)
        advice = f"see {option('disk')}"
        return f"{analyzer} ran out of disk: its pack, input and output do not fit in {size}; {advice}"
    room = dos_room(settings)
    return (
        f"{analyzer} ran out of memory: of {format_size(settings.ram)} of RAM, DOS {room.version} "
        f"leaves it {format_size(room.program_bytes)}, which is too little; raise {option('ram')}"
    )
