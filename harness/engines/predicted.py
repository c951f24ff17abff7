"""The reference engine under the cost model: results, cycles and memory, without starting the emulator."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from corpus.units import Unit, encode_units
from emu import Cost as FileCost
from emu import FileCosts, Settings
from emu.disk.model.work import Work
from emu.errors import DiskFull
from emu.jobs.room import dos_room
from firmware.image import PSP_BYTES
from firmware.protocol import INPUT_FILE, Exit
from harness.engines import main_loop as program
from harness.engines.outcome import Batch, Cost, DoesNotFit, Outcome, add_costs, shortage
from harness.engines.prepare import Prepared
from harness.engines.reference_only import reference_only_batch
from harness.toolkit.analyzer import OptionValue
from harness.toolkit.memory import MemoryPlan, OutOfMemoryError, SegmentFullError
from harness.toolkit.meter import BOOT_STAGE, FileCall, Meter
from harness.toolkit.prices import Prices
from harness.toolkit.runtime import Runtime

_SHORTAGES = {
    OutOfMemoryError: Exit.OUT_OF_MEMORY,
    SegmentFullError: Exit.SEGMENT_FULL,
    DiskFull: Exit.DISK_FULL,
}


def predict_batch(
    prepared: Prepared,
    units: Sequence[Unit],
    settings: Settings,
    options: Mapping[str, OptionValue],
    prices: Prices,
    on_meter: Callable[[Meter], None] | None = None,
) -> Batch:
    """`on_meter` is shown the work of booting, of each unit and of the end."""
    analyzer, image, table = prepared.analyzer, prepared.image, prepared.table
    if image is None:
        return reference_only_batch(prepared, units, options, prices)
    sizes = {name: len(data) for name, data in prepared.files().items()}
    till = _Till(settings, prices, sizes | {INPUT_FILE: len(encode_units(units, table))}, on_meter)
    plan = MemoryPlan(
        image.heap_start, dos_room(settings, prepared.program_name).program_bytes - image.data_start
    )
    lexicon = prepared.paged_lexicon
    outcomes: list[Outcome] = []
    booting = None
    try:
        run = Runtime(lexicon, analyzer.option_numbers(options), plan, table)
        meter = program.boot(run, prepared.program_name, lexicon.header, len(prepared.tables), table)
        booting = till.charge((), meter)
        for unit in units:
            program.process_unit(run, analyzer, prepared.grammar, unit)
            outcomes.append(till.charge(tuple(run.rows), run.meter))
    except (OutOfMemoryError, SegmentFullError, DiskFull) as error:
        message = shortage(_SHORTAGES[type(error)], analyzer.name, settings)
        raise DoesNotFit(message, outcomes, booted=booting is not None) from None
    overhead = add_costs([booting.cost, till.charge((), program.shut_down()).cost])
    stack_bytes = prices.stack_bytes + run.recursion_bytes
    loaded = max(image.data_start + image.stack_start, PSP_BYTES + len(image.data))
    return Batch(
        output=encode_units((outcome.rows for outcome in outcomes), table),
        outcomes=outcomes,
        overhead=Outcome((), {BOOT_STAGE: overhead}, 0, booting.operations, booting.unpriced),
        working_bytes=loaded + stack_bytes + run.memory.heap_high - plan.heap_start,
        cache_bytes=run.memory.cache_bytes + run.records.block_bytes,
        stack_bytes=stack_bytes,
    )


class _Till:
    """Turns meters into cycles. The disk has a state, so they must come in the order of the run."""

    def __init__(
        self,
        settings: Settings,
        prices: Prices,
        sizes: Mapping[str, int],
        on_meter: Callable[[Meter], None] | None,
    ) -> None:
        self._on_meter = on_meter
        self._prices = prices
        self._refresh_share = prices.refresh_share if settings.refresh else 0
        self._spent = 0
        """All but the CPU's cycles in the present meter."""
        self._done: Sequence[Mapping[str, int]] = ()
        self._files = FileCosts(settings, sizes, work=Work(settings, self._now))
        self._open_files = 0
        self._positions = Counter[str]()

    def charge(self, rows: Unit, meter: Meter) -> Outcome:
        if self._on_meter:
            self._on_meter(meter)
        file_costs = dict.fromkeys(meter.operations, FileCost())
        for (stage, call), self._done in zip(meter.calls, meter.done_before, strict=True):
            cost = self._file_cost(call)
            file_costs[stage] = file_costs[stage].plus(cost)
            self._spent += cost.disk + cost.dos
        operations = {
            stage: {name: times for name, times in counts.items() if times > 0}
            for stage, counts in meter.operations.items()
        }
        stages = {}
        for stage, counts in operations.items():
            cpu = self._prices.of(counts)
            stages[stage] = Cost(round(cpu), round(cpu * self._refresh_share), *file_costs[stage])
            self._spent += stages[stage].cpu + stages[stage].refresh
        done = {operation for counts in operations.values() for operation in counts}
        page_reads = sum(counts.get("cache miss", 0) for counts in operations.values())
        return Outcome(rows, stages, page_reads, operations, frozenset(done - self._prices.cycles.keys()))

    def _now(self) -> int:
        """Asked only when a call reaches the disk."""
        return self._spent + round(sum(map(self._prices.of, self._done)) * (1 + self._refresh_share))

    def _file_cost(self, call: FileCall) -> FileCost:
        action, name, amount = call
        if action == "seek":
            self._positions[name] = amount
            return self._files.seek()
        if action in ("read", "write"):
            transfer = self._files.read if action == "read" else self._files.write
            self._positions[name] += amount
            return transfer(name, self._positions[name] - amount, amount)
        if action == "exit":
            return self._files.exit(self._open_files)
        self._open_files += {"open": 1, "create": 1, "close": -1}.get(action, 0)
        cost: FileCost = getattr(self._files, action)(name)
        return cost
