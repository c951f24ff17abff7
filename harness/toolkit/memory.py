"""The firmware's memory, simulated: a heap that grows up, and a page cache that yields to it from the top.

firmware/runtime/heap.asm and cache.c are the twins of this module.
"""

from dataclasses import dataclass

from firmware.image import PARAGRAPH
from harness.toolkit.lexicon.pages import Header

SEGMENT_LIMIT = 0xFFF0
PRELOAD_SPARE_BYTES = 8192
HEAP_REACH_BYTES = 0x11000


class OutOfMemoryError(Exception):
    """The heap reached the cache's last page."""


class SegmentFullError(Exception):
    """The heap reached the end of its segment, so that more RAM would not help."""


@dataclass(frozen=True)
class MemoryPlan:
    """Offsets from the start of the firmware's data segment."""

    heap_start: int
    memory_end: int


def paragraphs_up(size: int) -> int:
    return -(-size // PARAGRAPH) * PARAGRAPH


class Memory:
    def __init__(self, plan: MemoryPlan, lexicon: Header) -> None:
        self.heap_top = self.heap_high = plan.heap_start
        self._page_bytes = lexicon.page_bytes
        self._page_count = lexicon.page_count
        self.map_bytes = paragraphs_up(2 * lexicon.page_count)
        self._cache_end = plan.memory_end - self.map_bytes
        self._slots: list[int] = []
        """The page in each slot, from the highest address down."""
        self._referenced: dict[int, bool] = {}
        self._hand = 0
        self._most_slots = 0
        self._check_room()

    @property
    def cache_bytes(self) -> int:
        """What the cache wrote and the heap did not take over."""
        return self.map_bytes + min(self._most_slots * self._page_bytes, self._cache_end - self.heap_high)

    def room_in_slots(self, spare: int = 0) -> int:
        return (self._cache_end - paragraphs_up(self.heap_high) - spare) // self._page_bytes

    def _check_room(self) -> None:
        if self.heap_high > SEGMENT_LIMIT:
            raise SegmentFullError
        if self.room_in_slots() < 1:
            raise OutOfMemoryError

    def allocate(self, size: int) -> bool:
        """Says whether the heap had to grow."""
        self.heap_top += size
        if self.heap_top <= self.heap_high:
            return False
        self.heap_high = self.heap_top
        self._check_room()
        while len(self._slots) > self.room_in_slots():
            del self._referenced[self._slots.pop()]
        return True

    def spare(self, size: int) -> bool:
        """Takes room from the cache for another use, unless the heap might come to need it."""
        if self._cache_end - paragraphs_up(self.heap_high) < HEAP_REACH_BYTES + size:
            return False
        self._cache_end -= size
        return True

    def preload(self) -> bool:
        """Takes in the whole lexicon, if it fits with room to spare."""
        if self.room_in_slots(PRELOAD_SPARE_BYTES) < self._page_count - 1:
            return False
        self._slots = list(range(self._page_count - 1, 0, -1))
        self._referenced = dict.fromkeys(self._slots, False)
        self._most_slots = len(self._slots)
        return True

    def is_cached(self, page: int) -> bool:
        if page not in self._referenced:
            return False
        self._referenced[page] = True
        return True

    def admit(self, page: int) -> int:
        """Finds the page a slot by the clock algorithm, and returns how many slots the hand passed."""
        self._referenced[page] = False
        if len(self._slots) < self.room_in_slots():
            self._slots.append(page)
            self._most_slots = max(self._most_slots, len(self._slots))
            return 0
        passed = 0
        while True:
            passed += 1
            slot = self._hand if self._hand < len(self._slots) else 0
            self._hand = slot + 1
            owner = self._slots[slot]
            if not self._referenced[owner]:
                del self._referenced[owner]
                self._slots[slot] = page
                return passed
            self._referenced[owner] = False
