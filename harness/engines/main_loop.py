"""The firmware's main loop in Python: boot, unit after unit, and the end. The twin of runtime/main.c."""

from typing import Any

from corpus.units import RECORD_SIZE, REFUSAL_KIND, Unit, encode_table
from firmware import protocol
from firmware.protocol import INPUT_FILE, LEXICON_FILE, OUTPUT_FILE, TABLES_FILE
from harness.toolkit import tables
from harness.toolkit.analyzer import Analyzer
from harness.toolkit.lexicon import pages
from harness.toolkit.meter import BOOT_STAGE, RECORDS_STAGE, FileCall, Meter
from harness.toolkit.runtime import Refusal, Runtime


def boot(run: Runtime, program: str, lexicon: pages.Header, table_file_bytes: int, table: str) -> Meter:
    meter = run.meter = Meter(BOOT_STAGE)
    resident_bytes = table_file_bytes - tables.HEADER.size
    meter.counts.update(
        {f"{program.lower()} booted": 1, "page mapped": lexicon.page_count, "letter entered": len(table)}
    )
    for call in (
        FileCall("load", program),
        FileCall("open", LEXICON_FILE),
        FileCall("read", LEXICON_FILE, pages.HEADER.size),
        FileCall("open", TABLES_FILE),
        FileCall("read", TABLES_FILE, tables.HEADER.size),
        FileCall("read", TABLES_FILE, resident_bytes),
        FileCall("close", TABLES_FILE),
        FileCall("create", OUTPUT_FILE),
        FileCall("open", INPUT_FILE),
    ):
        meter.call(call)
    run.allocate(lexicon.hit_bytes + resident_bytes)
    run.records.reads_blocks = run.memory.spare(protocol.INPUT_BLOCK_BYTES)
    for _ in range(len(encode_table(table)) // RECORD_SIZE):
        run.records.read_record(meter)
        meter.call(FileCall("write", OUTPUT_FILE, RECORD_SIZE))
    run.allocate(protocol.LETTER_BYTES * len(table))
    if run.memory.preload():
        run.count("page preloaded", lexicon.page_count - 1)
        meter.call(FileCall("seek", LEXICON_FILE, lexicon.page_bytes))
        for left in range((lexicon.page_count - 1) * lexicon.page_bytes, 0, -protocol.PRELOAD_CHUNK_BYTES):
            meter.call(FileCall("read", LEXICON_FILE, min(left, protocol.PRELOAD_CHUNK_BYTES)))
    return meter


def process_unit(run: Runtime, analyzer: Analyzer[Any], grammar: Any, unit: Unit) -> None:
    """Leaves the result in `run.rows`, and the work in `run.meter`."""
    run.begin_unit()
    empty_heap = run.heap_mark()
    try:
        _read_unit(run, unit)
        analyzer.analyze(grammar, unit, run)
    except Refusal as refusal:
        run.write(REFUSAL_KIND, str(refusal))
    run.stage(RECORDS_STAGE)
    if not run.rows:
        run.write(protocol.EMPTY_KIND, "")
    run.records.flush(run.meter)
    run.heap_release(empty_heap)


def shut_down() -> Meter:
    meter = Meter(BOOT_STAGE)
    meter.call(FileCall("read", INPUT_FILE, RECORD_SIZE))
    meter.call(FileCall("close", INPUT_FILE))
    meter.call(FileCall("close", OUTPUT_FILE))
    meter.call(FileCall("exit", ""))
    return meter


def _read_unit(run: Runtime, unit: Unit) -> None:
    room = protocol.MOST_UNIT_BYTES
    for row in unit:
        run.records.read_row(row.text, run.meter)
        size = protocol.ROW_OVERHEAD_BYTES + len(row.text.encode())
        run.allocate(min(size, max(room, 0)))
        room -= size
    if room < 0:
        raise Refusal(protocol.LONG_UNIT_REASON)
