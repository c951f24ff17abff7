"""The tables that `proper16 run` prints about a run."""

from collections.abc import Sequence
from dataclasses import asdict

from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from emu import Result
from emu.hardware import LEAST_RAM, format_size
from emu.profiler import CallGraph, Row

# A file or a pipe has no width, and a row should not be folded to fit one.
_UNLIMITED_WIDTH = 200
_PART_NAMES = {
    "cpu": "CPU",
    "refresh": "refresh",
    "disk": "disk",
    "dos": "DOS",
    "idle": "idle",
    "bios": "BIOS",
}


class Report:
    def __init__(self, result: Result, *, to_stderr: bool) -> None:
        self._result = result
        self._console = Console(stderr=to_stderr, markup=False, highlight=False, emoji=False)
        if not self._console.is_terminal:
            self._console.width = _UNLIMITED_WIDTH

    def summary(self, program: str) -> None:
        result, settings = self._result, self._result.settings
        bare = f"a bare 8088 at {settings.clock_hz / 1e6:.2f} MHz"
        self._heading(f"{program} on {bare if result.bare else settings.describe()}")
        if phase := result.phase:
            end = (
                phase.end
                if phase.ended
                else f"the end, since {phase.end} never came"
                if phase.end
                else "the end"
            )
            self._console.print(
                f"From {phase.start or 'the start'} to {end}; the run took {phase.whole_cycles:,} cycles"
            )
        basis = result.basis()
        rows = [
            [_PART_NAMES[part], *self._time(cycles), basis[part]]
            for part, cycles in asdict(result.time).items()
            if cycles
        ]
        self._table(
            ["time", ">cycles", ">seconds", ">share", "basis"], rows, ["total", *self._time(result.cycles)]
        )
        self._console.print(
            f"{result.instructions:,} instructions; {result.peak_bytes:,} bytes of memory used; "
            + ("stopped" if result.stopped else f"exit status {result.exit_status}")
        )
        if result.booted_dos:
            self._console.print(f"DOS {result.booted_dos} took {result.resident_bytes:,} bytes, as measured")
        if result.bare:
            self._console.print(
                " ".join(f"{name.upper()}={value:04X}" for name, value in result.registers.items())
            )

    def steps(self, *, profiled: bool) -> None:
        result = self._result
        if not result.steps:
            return
        self._heading("Steps")
        rows = [
            [
                f"{step.program} {step.arguments}",
                *self._time(step.time.total),
                f"{step.peak_bytes:,}",
                "stopped" if step.stopped else str(step.exit_status),
            ]
            for step in result.steps
        ]
        rest = result.cycles - sum(step.time.total for step in result.steps)
        rows.append(["the batch file's own commands", *self._time(rest)])
        headings = ["step", ">cycles", ">seconds", ">share", ">bytes used", ">status"]
        self._table(headings, rows, ["total", *self._time(result.cycles)])
        if profiled and result.profile:
            self._console.print(f"The profile is that of the longest step, {result.profile.program}.")

    def profile(self, kind: str, rows: Sequence[Row], most: int) -> None:
        """The rest is summed in one row, so that what is shown still adds up to the total."""
        self._heading(f"Cycles by {kind}")
        shown = [self._profile_row(row) for row in rows[:most]]
        if rest := rows[most:]:
            shown.append([f"{len(rest):,} more", *self._time(sum(row.cycles for row in rest))])
        headings = [kind, ">cycles", ">seconds", ">share", ">count", ">queue wait", "basis"]
        self._table(headings, shown, ["total", *self._time(sum(row.cycles for row in rows))])

    def call_graph(self, graph: CallGraph, most: int) -> None:
        self._heading("Cycles by function, with all that it called")
        # The costliest caller comes first, and so is the one that stays.
        callers = {call.callee: call.caller for call in reversed(graph.calls())}
        rows = [
            [row.name, *self._time(row.inclusive), f"{row.calls:,}", callers.get(row.name, "")]
            for row in graph.functions()[:most]
        ]
        self._table(["function", ">cycles", ">seconds", ">share", ">calls", "mostly from"], rows, [])

    def memory_map(self) -> None:
        memory = self._result.memory
        self._heading("Memory loaded or written")
        rows = [
            [
                f"{region.start:05X}",
                f"{region.end - 1:05X}",
                f"{region.used_bytes:,}",
                ", ".join(region.holds),
            ]
            for region in memory.regions()
        ]
        self._table(["from", "to", ">bytes", "holds"], rows, ["total", "", f"{memory.used_bytes:,}"])
        top, base = memory.high_water, memory.load_address
        self._console.print(f"High-water mark: {top:05X}h, {top - base:,} bytes above {base:05X}h")
        for stack in memory.stacks:
            self._console.print(
                f"Stack depth {stack.depth:,} bytes, to {stack.segment:04X}:{stack.lowest:04X}"
            )

    def screen(self) -> None:
        self._heading("The screen at the end")
        self._console.print(self._result.screen.decode(self._result.settings.codepage), soft_wrap=True)

    def least_ram(self, least: Result) -> None:
        settings = least.settings
        floor = ", the smallest machine" if settings.ram == LEAST_RAM else ""
        self._heading(f"Least RAM for the same output: {format_size(settings.ram)}{floor}")
        self._console.print(
            f"DOS {least.dos_name} takes {format_size(least.resident_bytes)} of it. "
            f"The run then takes {least.cycles:,} cycles, {least.seconds:,.3f} s."
        )

    def _profile_row(self, row: Row) -> list[str]:
        wait = f"{row.queue_wait:,}" if row.basis == "executed" else ""
        return [row.name, *self._time(row.cycles), f"{row.executions:,}", wait, row.basis]

    def _time(self, cycles: int) -> list[str]:
        seconds = self._result.settings.seconds(cycles)
        return [f"{cycles:,}", f"{seconds:,.4f}", f"{cycles / (self._result.cycles or 1):.1%}"]

    def _heading(self, text: str) -> None:
        self._console.print(Text(f"\n{text}", style="bold"), soft_wrap=True)

    def _table(self, headings: Sequence[str], rows: Sequence[Sequence[str]], total: Sequence[str]) -> None:
        """A heading that begins with `>` is that of a number."""
        columns = [
            Column(heading[1:], justify="right", no_wrap=True)
            if heading[0] == ">"
            else Column(heading, overflow="fold")
            for heading in headings
        ]
        table = Table(*columns, box=None, pad_edge=False)
        for row in rows:
            table.add_row(*row)
        if total:
            table.add_row(*total, style="bold")
        # rich pads every line to the table's width.
        for line in self._console.render_lines(table, pad=False):
            text = Text.assemble(*((segment.text, segment.style or "") for segment in line))
            text.rstrip()
            self._console.print(text, soft_wrap=True)
