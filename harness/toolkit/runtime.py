"""What a reference analyzer works with: the twin of firmware/runtime/runtime.h, with a meter."""

from collections.abc import Mapping

from corpus.units import Row
from firmware.protocol import LEXICON_FILE
from harness.toolkit.lexicon.query import Hit, Lexicon
from harness.toolkit.memory import Memory, MemoryPlan
from harness.toolkit.meter import FileCall, Meter
from harness.toolkit.record_work import RecordWork

ROOMY = MemoryPlan(heap_start=0, memory_end=2**20)


class Refusal(Exception):
    """The unit is past a stated limit. The rows so far stand, and the reason becomes the last."""


class Runtime:
    def __init__(
        self, lexicon: Lexicon, options: Mapping[str, int], plan: MemoryPlan = ROOMY, table: str = ""
    ) -> None:
        self.options = options
        self.memory = Memory(plan, lexicon.header)
        self.records = RecordWork(table)
        self.recursion_bytes = 0
        self._lexicon = lexicon
        self.begin_unit()

    def begin_unit(self) -> None:
        self.meter = Meter()
        self.rows: list[Row] = []

    def stage(self, name: str) -> None:
        """What follows belongs to this stage. A stage may be entered many times."""
        self.meter.enter(name)
        self.meter.counts[f"{name} stage entered"] += 1

    def count(self, operation: str, times: int = 1) -> None:
        self.meter.counts[operation] += times

    def allocate(self, size: int) -> None:
        """Call this wherever the firmware calls `allocate`, with the size on the 8088."""
        counts = self.meter.counts
        counts["allocation"] += 1
        counts["byte allocated"] += size
        counts["heap grown"] += self.memory.allocate(size)

    def heap_mark(self) -> int:
        return self.memory.heap_top

    def heap_release(self, mark: int) -> None:
        self.memory.heap_top = mark

    def recurse(self, stack_bytes: int) -> None:
        """Notes how much stack a recursion takes at its deepest. Calibration measures the rest."""
        self.recursion_bytes = max(self.recursion_bytes, stack_bytes)

    def prefixes(self, query: bytes) -> list[Hit]:
        """Every lexicon entry whose key begins `query`, shortest first, as (key length, value)."""
        return self._lexicon.prefixes(query, self.meter, self._fetch_page)

    def write(self, kind: str, text: str) -> None:
        """Writes a row. Its characters and records are counted here; the calls that build it are not."""
        self.rows.append(Row(kind, text))
        self.records.write_row(text, self.meter)

    def _fetch_page(self, number: int) -> None:
        if self.memory.is_cached(number):
            return
        self.count("cache miss")
        self.count("cache slot passed", self.memory.admit(number))
        page_bytes = self._lexicon.header.page_bytes
        self.meter.call(FileCall("seek", LEXICON_FILE, number * page_bytes))
        self.meter.call(FileCall("read", LEXICON_FILE, page_bytes))
