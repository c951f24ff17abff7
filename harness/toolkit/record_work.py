"""The work of reading and writing unit records, counted as firmware/runtime does it."""

from collections import Counter
from functools import cache

from corpus.text.mixedcode import mixed_code
from corpus.units import RECORD_SIZE, TEXT_SIZE
from firmware.protocol import BUFFER_RECORDS, INPUT_BLOCK_BYTES, INPUT_FILE, OUTPUT_FILE
from harness.toolkit.meter import FileCall, Meter


class RecordWork:
    def __init__(self, table: str) -> None:
        self._code = mixed_code(table)
        self._kind_of = cache(self._character_kind)
        self._buffered = 0
        self._records_read = 0
        self.reads_blocks = False

    @property
    def block_bytes(self) -> int:
        """How much of the input's block has been written."""
        return min(self._records_read * RECORD_SIZE, INPUT_BLOCK_BYTES) if self.reads_blocks else 0

    def read_record(self, meter: Meter) -> None:
        if not self.reads_blocks:
            meter.call(FileCall("read", INPUT_FILE, RECORD_SIZE))
        elif self._records_read * RECORD_SIZE % INPUT_BLOCK_BYTES == 0:
            meter.call(FileCall("read", INPUT_FILE, INPUT_BLOCK_BYTES))
        self._records_read += 1

    def read_row(self, text: str, meter: Meter) -> None:
        for _ in range(self._count_row(text, "read", meter)):
            self.read_record(meter)

    def write_row(self, text: str, meter: Meter) -> None:
        for _ in range(self._count_row(text, "written", meter)):
            if self._buffered == BUFFER_RECORDS:
                self.flush(meter)
            self._buffered += 1

    def flush(self, meter: Meter) -> None:
        meter.call(FileCall("write", OUTPUT_FILE, self._buffered * RECORD_SIZE))
        self._buffered = 0

    def _count_row(self, text: str, verb: str, meter: Meter) -> int:
        records = len(self._code.split(text, TEXT_SIZE))
        meter.counts[f"record {verb}"] += records
        for kind, times in Counter(map(self._kind_of, text)).items():
            meter.counts[f"{kind} {verb}"] += times
        return records

    def _character_kind(self, character: str) -> str:
        width = self._code.width(character)
        if width == 2:
            return "paired ASCII character" if character.isascii() else "table letter"
        return "six-bit character" if width == 1 else "escaped character"
