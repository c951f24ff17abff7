"""An analyzer as a corpus's subject: a batch goes through both engines."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from corpus.errors import InputError
from corpus.units import Unit
from emu import Settings
from firmware.image import MAP_HEADER, Image
from harness.engines.inputs import read_input
from harness.engines.outcome import Batch, Outcome, Stopped
from harness.engines.prepare import Prepared
from harness.engines.running import BATCH_UNITS, batches, run_firmware, run_reference
from harness.replay.diffs import short_diff
from harness.replay.goldens import reading_lines, row_lines
from harness.replay.results import BatchResult, Difference, RecordResult, Region
from harness.replay.subject import Conditions, LengthRange, Subject
from harness.replay.subjects.hotspots import hotspots
from harness.toolkit.analyzer import Analyzer, OptionValue, unit_text
from harness.toolkit.meter import RECORDS_STAGE
from harness.workers.kit import Kit


class AnalyzerSubject(Subject):
    def __init__(self, prepared: Prepared, input_path: Path, options: Mapping[str, OptionValue]) -> None:
        analyzer = prepared.analyzer
        analyzer.firmware_arguments(options)
        self.prepared = prepared
        self.name = analyzer.name
        self.title = f"{analyzer.name} with the pack {prepared.pack.name}"
        self.result_stages = [stage.name for stage in analyzer.stages]
        self.cost_stages = [*self.result_stages, RECORDS_STAGE]
        self._input = input_path
        self._options = {**analyzer.comparison_options, **options}
        self._kit = Kit.of(prepared)
        # Of the units and not of the bytes, since git and editors change line ends.
        digest, self.records = hashlib.sha256(), 0
        for _, unit in self._units(None):
            digest.update("".join(f"{line}\n" for line in [*row_lines(unit), ""]).encode())
            self.records += 1
        if not self.records:
            raise InputError(f"{input_path}: there is no record in it")
        self.hashes = {
            "input": digest.hexdigest(),
            "pack": self._kit.pack_digest,
            "firmware": self._kit.firmware_digest,
        }

    def jobs(self, conditions: Conditions) -> Iterator["AnalysisJob"]:
        for batch in batches(self._units(conditions.lengths)):
            yield AnalysisJob(self._kit, self._options, conditions, dict(batch))

    def batch_count(self, lengths: LengthRange | None = None) -> int:
        records = self.records if lengths is None else sum(1 for _ in self._units(lengths))
        return -(-records // BATCH_UNITS)

    def _units(self, lengths: LengthRange | None) -> Iterator[tuple[int, Unit]]:
        for number, placed in enumerate(read_input(self._input), 1):
            if lengths is None or lengths.holds(unit_text(placed.unit)):
                yield number, placed.unit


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
            disk_reads=sum(outcome.page_reads or 0 for outcome in reference.outcomes),
            memory_map=_memory_map(prepared, firmware, self.conditions.settings),
            hotspots=hotspots(firmware.run, prepared.firmware.map_path),
            unpriced=frozenset().union(*(outcome.unpriced for outcome in reference.outcomes)),
        )

    def _run_engines(self, prepared: Prepared) -> tuple[Batch, Batch]:
        units, settings = list(self.units.values()), self.conditions.settings
        try:
            if self.conditions.predict_only:
                reference = run_reference(prepared, units, settings, self.options)
                return reference, reference
            # The firmware goes first, so that "does not fit" is something measured.
            firmware = run_firmware(prepared, units, settings, self.options, self.conditions.profile)
            return run_reference(prepared, units, settings, self.options), firmware
        except Stopped as error:
            unfinished = list(self.units)[len(error.finished) :]
            place = f"record {unfinished[0]}: " if error.booted and unfinished else ""
            raise type(error)(f"{place}{error}") from None

    def _record(self, prepared: Prepared, number: int, reference: Outcome, firmware: Outcome) -> RecordResult:
        analyzer, grammar, unit = prepared.analyzer, prepared.grammar, self.units[number]
        text = unit_text(unit)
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
        # Only the reference's rows are shown: those of a faulty firmware might not be readable.
        goldens = {
            stage: row_lines(rows) + reading_lines(analyzer.show(grammar, unit, reference.rows, [stage]))
            for stage, rows in _by_stage(analyzer, reference.rows).items()
        }
        return replace(result, goldens=goldens, shown=analyzer.show(grammar, unit, reference.rows, ()))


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
    image, psp = prepared.firmware, settings.resident_bytes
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
