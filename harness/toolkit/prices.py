"""Price lists: the 8088 cycles that each named operation takes, with where they came from."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from itertools import repeat
from operator import mul
from pathlib import Path
from typing import Any

from corpus.errors import InputError
from corpus.text.atomic import write_text
from corpus.text.textio import read_text

PRICES_FORMAT = 1


@dataclass(frozen=True)
class Prices:
    cycles: Mapping[str, float] = field(default_factory=dict)
    """Executed cycles, by operation."""
    refresh_share: float = 0
    """Refresh cycles for each executed cycle."""
    stack_bytes: int = 0
    """The stack that a run writes, apart from recursion that the reference notes."""
    provenance: Mapping[str, Any] = field(default_factory=dict)

    def adding(self, cycles: Mapping[str, float]) -> "Prices":
        """With further or changed prices, for the operations of a variant."""
        return replace(self, cycles={**self.cycles, **cycles})

    def of(self, counts: Mapping[str, int]) -> float:
        return float(sum(map(mul, map(self.cycles.get, counts, repeat(0)), counts.values())))

    def save(self, path: Path) -> None:
        write_text(path, json.dumps({"format": PRICES_FORMAT, **asdict(self)}, indent=1) + "\n")


def load_prices(path: Path | str) -> Prices:
    try:
        stored = json.loads(read_text(path))
        if stored["format"] != PRICES_FORMAT:
            raise InputError(f"{path}: price list format {stored['format']!r}; this reads {PRICES_FORMAT}")
        cycles = {name: _amount(stored["cycles"], name) for name in stored["cycles"]}
        stack_bytes = round(_amount(stored, "stack_bytes"))
        return Prices(cycles, _amount(stored, "refresh_share"), stack_bytes, dict(stored["provenance"]))
    except KeyError as error:
        raise InputError(f"{path}: the price list lacks {error}") from None
    except (ValueError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{path}: not a price list: {error}") from None


def _amount(table: Any, name: str) -> float:
    value = table[name]
    if type(value) not in (int, float) or not 0 <= value < 1e12:
        raise ValueError(f"{name!r} must be a number from 0 to 1e12, not {value!r}")
    return float(value)
