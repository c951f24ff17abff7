"""Which memory a run used, as the machine saw it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

# Written bytes with a smaller gap between them are shown as one region.
_LEAST_GAP = 256


class Stack(NamedTuple):
    segment: int
    top: int
    lowest: int

    @property
    def depth(self) -> int:
        return self.top - self.lowest


class Region(NamedTuple):
    start: int
    end: int
    used_bytes: int
    holds: tuple[str, ...]


@dataclass(frozen=True)
class MemoryMap:
    written: bytes
    """A byte for each address of the RAM: 1 if it was loaded or written, else 0."""
    load_address: int
    """Where the first program's memory starts."""
    image: range
    """The addresses of its PSP and image."""
    stacks: tuple[Stack, ...]

    @property
    def used_bytes(self) -> int:
        return self.written.count(1, self.load_address)

    @property
    def high_water(self) -> int:
        """The address after the highest byte used."""
        return self.written.rfind(1) + 1

    @property
    def stack_depth(self) -> int:
        """Of the deepest stack."""
        return max((stack.depth for stack in self.stacks), default=0)

    def regions(self) -> list[Region]:
        regions, end = [], self.load_address
        while (start := self.written.find(1, end)) >= 0:
            gap = self.written.find(bytes(_LEAST_GAP), start)
            end = self.high_water if gap < 0 else gap
            regions.append(Region(start, end, self.written.count(1, start, end), self._holds(start, end)))
        return regions

    def to_json(self) -> dict[str, Any]:
        return {
            "load_address": self.load_address,
            "high_water": self.high_water,
            "stack_depth": self.stack_depth,
            "stacks": [stack._asdict() | {"depth": stack.depth} for stack in self.stacks],
            "regions": [region._asdict() for region in self.regions()],
        }

    def _holds(self, start: int, end: int) -> tuple[str, ...]:
        spans = [("program", self.image.start, self.image.stop)]
        spans += [
            ("stack", each.segment * 16 + each.lowest, each.segment * 16 + each.top) for each in self.stacks
        ]
        inside = [
            (name, max(low, start), min(high, end)) for name, low, high in spans if low < end and start < high
        ]
        explained = sum(high - low for _, low, high in inside)
        names = [name for name, _, _ in inside] + ["data"] * (explained < end - start)
        return tuple(dict.fromkeys(names))
