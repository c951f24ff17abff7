"""The configurations of a sweep."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product
from math import prod
from typing import NamedTuple

from corpus.errors import InputError
from emu import Settings
from emu.hardware import KB, MOST_RAM, format_size
from harness.replay.subject import Conditions, LengthRange

USUAL_RAM = tuple(size * KB for size in (64, 96, 128, 192, 256, 384, 512, 640))
MOST_POINTS = 5000
MOST_LEXICON_ENTRIES = 1_000_000


class Series(NamedTuple):
    """Everything but the RAM."""

    lexicon_entries: int | None
    """What the lexicon is padded to, if it is."""
    lengths: LengthRange | None
    disk: str
    clock_hz: int
    buffers: int | None = None
    dos: str | None = None
    """None lets the RAM choose, unless a DOS is booted."""
    fragmentation: int | None = None
    batch: int | None = None
    """None keeps the corpus's."""

    def settings(self, base: Settings, ram: int) -> Settings:
        clock = base.clock if self.clock_hz == base.clock_hz else self.clock_hz
        return replace(
            base,
            ram=ram,
            disk=self.disk,
            clock=clock,
            buffers=self.buffers,
            dos=self.dos,
            fragmentation=self.fragmentation,
        )

    def conditions(self, base: Settings, ram: int) -> Conditions:
        settings = self.settings(base, ram)
        return Conditions(settings, self.lexicon_entries, self.lengths, costs_only=True, batch=self.batch)


@dataclass(frozen=True)
class Grid:
    """Every combination is run. An empty axis keeps the corpus's own value."""

    ram: Sequence[int] = ()
    disks: Sequence[str] = ()
    clocks: Sequence[int] = ()
    lexicons: Sequence[int | None] = ()
    lengths: Sequence[LengthRange | None] = ()
    buffers: Sequence[int | None] = ()
    doses: Sequence[str | None] = ()
    """Versions of the built-in DOS. None is the newest that suits each RAM."""
    fragmentations: Sequence[int] = ()
    batches: Sequence[int] = ()

    def __post_init__(self) -> None:
        for ram in self.ram:
            if not 0 < ram <= MOST_RAM or ram % KB:
                raise InputError(f"--ram: {format_size(ram)} is not a whole number of KB from 1K to 640K")
        for clock in self.clocks:
            Settings(clock=clock)
        for count in self.buffers:
            Settings(buffers=count)
        for percent in self.fragmentations:
            Settings(fragmentation=percent)
        for version in self.doses:
            Settings(dos=version)
        if any(entries and entries > MOST_LEXICON_ENTRIES for entries in self.lexicons):
            raise InputError(f"--lexicon: a lexicon is padded to at most {MOST_LEXICON_ENTRIES:,} entries")
        points = prod(len(set(axis)) or 1 for axis in vars(self).values())
        if points > MOST_POINTS:
            raise InputError(f"a sweep may have {MOST_POINTS:,} configurations, and this has {points:,}")

    def ram_sizes(self, base: Settings) -> list[int]:
        return sorted(set(self.ram)) or [base.ram]

    def series(self, base: Settings) -> list[Series]:
        # The lexicon changes least often, because padding one takes a while.
        combinations = product(
            self.lexicons or [None],
            self.lengths or [None],
            self.disks or [base.disk],
            self.clocks or [base.clock_hz],
            [*self.buffers] or [base.buffers],
            [*self.doses] or [base.dos],
            [each or None for each in self.fragmentations] or [base.fragmentation],
            [*self.batches, *[None] * (not self.batches)],
        )
        return list(dict.fromkeys(Series(*each) for each in combinations))


def length_ranges(limits: Sequence[int], unit: str = "characters") -> list[LengthRange]:
    """Up to each limit from the one before, and then all that are longer."""
    if not limits:
        return []
    edges = [0, *sorted(set(limits))]
    ranges = [LengthRange(below + 1, most, unit) for below, most in pairwise(edges)]
    return [*ranges, LengthRange(edges[-1] + 1, None, unit)]
