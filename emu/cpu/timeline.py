"""Recipes played on the bus model, with the results kept. `native/timeline.c` caches the same."""

import threading
from functools import cache, lru_cache
from typing import NamedTuple, TypeVar

from emu.cpu import bus
from emu.cpu.bus import Bus, BusTiming

# A recipe's number is its index here, and its steps are indexes into `bus.STEPS`.
RECIPES: list[bytes] = []
NO_RECIPE = -1
_STEP_NUMBERS = bytes.maketrans(bus.STEPS.encode(), bytes(range(len(bus.STEPS))))
_TAKE_BYTE = bus.STEPS.index("q")
_numbering = threading.Lock()
Item = TypeVar("Item")


def append_numbered(items: list[Item], item: Item) -> int:
    """Machines in different threads share these lists."""
    with _numbering:
        items.append(item)
        return len(items) - 1


@cache
def recipe_number(steps: str) -> int:
    return append_numbered(RECIPES, steps.encode().translate(_STEP_NUMBERS))


class Outcome(NamedTuple):
    state: int
    phase: int
    cycles: int
    queue_wait: int


class Timeline:
    """The bus and the refresh controller of one kind of board, as an automaton with numbered states.

    A phase is the number of clocks since refresh was last due. It stays 0 on a board without refresh.
    """

    def __init__(self, timing: BusTiming) -> None:
        self.period = bus.REFRESH_PERIOD if timing.refresh else 0
        self._states: list[tuple[Bus, int]] = []
        self._state_number = cache(lambda state, refresh: append_numbered(self._states, (state, refresh)))
        self._clock = cache(lambda state, step, held: bus.clock(state, bus.STEPS[step], held, timing))
        self._transition = cache(self.transition)
        self.play = lru_cache(1 << 18)(self._play)

    def start(self, queue_full: bool) -> tuple[int, int]:
        """The state and phase in which a run begins."""
        state = self._state_number(bus.AFTER_FULL_QUEUE if queue_full else bus.AFTER_JUMP, 0)
        return state, self.period and self.period - bus.FIRST_REFRESH

    def transition(self, state: int, step: int, due: bool) -> int:
        """One clock: twice the next state's number, plus one if the step is over."""
        before, refresh = self._states[state]
        refresh, held = bus.refresh_clock(refresh, before.t_state, due)
        after, done = self._clock(before, step, held)
        return 2 * self._state_number(after, refresh) + done

    def prefetched(self, state: int, phase: int, steps: str) -> int:
        """How many bytes past an instruction have been fetched by its last store, or else by its end."""
        stores = max(steps.rfind("w"), steps.rfind("W")) + 1
        # A register is written in the clock that takes the next opcode.
        until = steps[:stores] or steps[:-1] + "."
        after, _ = self._states[self.play(state, phase, recipe_number(until)).state]
        return after.queued + (after.running == bus.FETCH)

    def _play(self, state: int, phase: int, recipe: int) -> Outcome:
        cycles = queue_wait = 0
        for step in RECIPES[recipe]:
            done = 0
            while not done:
                phase += self.period > 0
                due = phase == self.period > 0
                state, done = divmod(self._transition(state, step, due), 2)
                phase *= not due
                cycles += 1
                queue_wait += step == _TAKE_BYTE and not done
        return Outcome(state, phase, cycles, queue_wait)


@cache
def timeline_for(timing: BusTiming) -> Timeline:
    """Machines of one kind share what has been worked out."""
    return Timeline(timing)
