"""An analyzer as a corpus's subject: a batch goes through both engines."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

from corpus.errors import InputError
from corpus.units import Unit
from emu import Settings
from emu.jobs.room import dos_room
from firmware.image import MAP_HEADER, Image
from harness.engines.inputs import Source, field_text, read_source
from harness.engines.outcome import Batch, Outcome, Stopped
from harness.engines.prepare import Prepared
from harness.engines.running import run_firmware, run_reference
from harness.replay.diffs import short_diff
from harness.replay.goldens import reading_lines, row_lines
from harness.replay.manifest import MOST_BATCH, Analysis
from harness.replay.results import BatchResult, Difference, Input, RecordResult, Region
from harness.replay.spool import Spool
from harness.replay.subject import Conditions, LengthRange, Subject
from harness.replay.subjects.hotspots import profiled
from harness.toolkit.analyzer import Analyzer, OptionValue, text_unit, unit_text
from harness.toolkit.meter import RECORDS_STAGE
from harness.workers.kit import Kit
from proper16_base.options import lacking


class AnalyzerSubject(Subject):
    def __init__(self, prepared: Prepared, input_path: Path, work: Analysis, name: str | None = None) -> None:
        """`name` stands for the input in messages."""
        analyzer = prepared.analyzer
        self.prepared = prepared
        self.name = analyzer.name
        self.title = f"{analyzer.name} with the pack {prepared.pack.name}"
        self.executed = prepared.image is not None
        self.result_stages = [stage.name for stage in analyzer.stages]
        self.cost_stages = [*self.result_stages, *([RECORDS_STAGE] if self.executed else [])]
        self._options = {**analyzer.comparison_options, **work.options}
        self._kit = Kit.of(prepared)
        self.notes: list[str] = []
        source = work.source or Source(lines_only=True)
        # Of the units and not of the bytes, since git and editors change line ends.
        digest, self.inputs = hashlib.sha256(), Spool()
        # A stored input is read as its manifest says.
        with lacking("encoding"):
            for placed in read_source(input_path, source, name, self.notes.append):
                kept = tuple((name, field_text(value)) for name, value in placed.kept.items())
                self.inputs.append(Input(unit_text(placed.unit), placed.key, kept, placed.unit))
                beside = [] if placed.key is None and not kept else [ascii((placed.key, kept))]
                digest.update(
                    "".join(f"{line}\n" for line in [*row_lines(placed.unit), *beside, ""]).encode()
                )
        if not self.records:
            raise InputError(f"{name or input_path}: there is no text in it to record")
        self.batch_records = work.batch or MOST_BATCH
        self.hashes = {"input": digest.hexdigest(), "pack": self._kit.pack_digest}
        if self._kit.firmware_digest:
            self.hashes["firmware"] = self._kit.firmware_digest

    def jobs(self, conditions: Conditions) -> Iterator["AnalysisJob"]:
        units = self._units(conditions.lengths)
        while batch := dict(islice(units, conditions.batch or self.batch_records)):
            yield AnalysisJob(self._kit, self._options, conditions, batch)

    def batch_count(self, lengths: LengthRange | None = None, batch: int | None = None) -> int:
        records = self.records if lengths is None else sum(1 for _ in self._units(lengths))
        return -(-records // (batch or self.batch_records))

    def with_inputs(self, inputs: Iterable[Input]) -> "AnalyzerSubject":
        other = copy(self)
        other.inputs = Spool(each._replace(unit=each.unit or text_unit(each.text)) for each in inputs)
        return other

    def reading(self, given: Input, record: RecordResult, stage: str) -> list[str]:
        return reading_lines(self._show(given, record, [stage]))

    def shown(self, given: Input, record: RecordResult) -> str:
        return self._show(given, record, ())

    def _show(self, given: Input, record: RecordResult, stages: Sequence[str]) -> str:
        return self.prepared.analyzer.show(self.prepared.grammar, given.unit, record.rows, stages)

    def _units(self, lengths: LengthRange | None) -> Iterator[tuple[int, Unit]]:
        for number, given in enumerate(self.inputs, 1):
            if lengths is None or lengths.holds(given.text):
                yield number, given.unit


def with_firmware(prepared: Prepared, path: Path) -> Prepared:
    """With a build of the user's own in place of the bundled image."""
    image = Image(path)
    try:
        sound = image.heap_start > 0 and "heap_high" in image.symbols
    except (KeyError, ValueError):
        sound = False
    if not sound:
        raise InputError(f"{image.map_path}: this is not the `{MAP_HEADER}` file of an analyzer's firmware")
    return replace(prepared, image=image)


@dataclass(frozen=True)
class AnalysisJob:
    kit: Kit
    options: Mapping[str, OptionValue]
    conditions: Conditions
    units: Mapping[int, Unit]
    """By record number."""

    def under(self, conditions: Conditions) -> "AnalysisJob":
        return replace(self, conditions=conditions)

    def run(self) -> BatchResult:
        prepared = self.kit.load(self.conditions.lexicon_entries)
        reference, firmware = self._run_engines(prepared)
        outcomes = zip(self.units, reference.outcomes, firmware.outcomes, strict=True)
        records = [self._record(prepared, *each) for each in outcomes]
        if reference.output != firmware.output and not any(each.disagreement for each in records):
            what = "the engines write this batch's rows alike, but not as the same bytes"
            unequal = Difference(records[0].number, records[0].text, RECORDS_STAGE, what, ())
            records[0] = replace(records[0], disagreement=unequal)
        return BatchResult(
            records,
            boot_cycles=firmware.overhead.cost.total,
            working_bytes=firmware.working_bytes,
            cache_bytes=firmware.cache_bytes,
            predicted_working_bytes=reference.working_bytes,
            disk_reads=sum(outcome.page_reads or 0 for outcome in reference.outcomes)
            if firmware.page_reads is None
            else firmware.page_reads,
            memory_map=_memory_map(prepared, firmware, self.conditions.settings) if prepared.image else (),
            profile=profiled(firmware.run, prepared.image.map_path if prepared.image else None),
            unpriced=frozenset().union(*(outcome.unpriced for outcome in reference.outcomes)),
        )

    def _run_engines(self, prepared: Prepared) -> tuple[Batch, Batch]:
        units, settings = list(self.units.values()), self.conditions.settings
        try:
            if self.conditions.predict_only or prepared.image is None:
                reference = run_reference(prepared, units, settings, self.options)
                return reference, reference
            # The firmware goes first, so that "does not fit" is something measured.
            firmware = run_firmware(prepared, units, settings, self.options, self.conditions.profile)
            if self.conditions.executed_only:
                return firmware, firmware
            return run_reference(prepared, units, settings, self.options), firmware
        except Stopped as error:
            unfinished = list(self.units)[len(error.finished) :]
            place = f"record {unfinished[0]}: " if error.booted and unfinished else ""
            raise type(error)(f"{place}{error}") from None

    def _record(self, prepared: Prepared, number: int, reference: Outcome, firmware: Outcome) -> RecordResult:
        analyzer, text = prepared.analyzer, unit_text(self.units[number])
        result = RecordResult(
            number,
            text,
            firmware.cost,
            {name: cost.total for name, cost in firmware.stages.items()},
            predicted=reference.cost.total,
            refusal=reference.refusal,
            disagreement=_disagreement(analyzer, number, text, reference.rows, firmware.rows),
        )
        if self.conditions.costs_only:
            return result
        # Only the reference's rows are kept: those of a faulty firmware might not be readable.
        goldens = {stage: row_lines(rows) for stage, rows in _by_stage(analyzer, reference.rows).items()}
        return replace(result, goldens=goldens, rows=reference.rows)


def _by_stage(analyzer: Analyzer[Any], rows: Unit) -> dict[str, Unit]:
    """A row of no stage, such as a refusal, goes with the last."""
    owners = {kind: stage.name for stage in analyzer.stages for kind in stage.kinds}
    names = [stage.name for stage in analyzer.stages]
    return {name: tuple(row for row in rows if owners.get(row.kind, names[-1]) == name) for name in names}


def _disagreement(
    analyzer: Analyzer[Any], number: int, text: str, reference: Unit, firmware: Unit
) -> Difference | None:
    if reference == firmware:
        return None
    what = "the firmware (+) differs from the reference (-)"
    found = _by_stage(analyzer, firmware)
    for stage, rows in _by_stage(analyzer, reference).items():
        if rows != found[stage]:
            return Difference(number, text, stage, what, short_diff(row_lines(rows), row_lines(found[stage])))
    return Difference(
        number, text, RECORDS_STAGE, what, short_diff(row_lines(reference), row_lines(firmware))
    )


def _memory_map(prepared: Prepared, batch: Batch, settings: Settings) -> Sequence[Region]:
    image, psp = prepared.firmware, dos_room(settings, prepared.program_name).resident_bytes
    data = psp + image.data_start
    heap, tables = data + image.heap_start, len(prepared.tables)
    heap_bytes = batch.working_bytes - image.data_start - image.stack_start - batch.stack_bytes
    return [
        Region("DOS", 0, psp),
        Region("code", psp, image.data_start),
        Region("variables", data, image.stack_start),
        Region("stack", heap - batch.stack_bytes, batch.stack_bytes),
        Region("pack tables", heap, tables),
        Region("heap", heap + tables, max(0, heap_bytes - tables)),
        Region("lexicon cache", settings.ram - batch.cache_bytes, batch.cache_bytes),
    ]
