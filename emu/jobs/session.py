"""A machine from power-on to power-off: the one place where its parts are wired together."""

from collections.abc import Iterable
from typing import Self, TextIO

from emu.board.loop import run
from emu.board.memory_map import MemoryMap, Stack
from emu.board.ports import Writer
from emu.board.streams import Streams
from emu.board.wiring import new_board
from emu.errors import MachineError
from emu.hardware import Settings, Time
from emu.jobs.phase import Phase
from emu.jobs.result import Result
from emu.jobs.stopwatch import Stopwatch
from emu.profiler.recorder import Recorder
from emu.profiler.trace import Tracer
from emu.systems.bare import Bare
from emu.systems.system import Exit, Step, System
from proper16_base.options import option


class Session:
    """Steps run one after another. Memory, resident programs, the clock and the disk's arm carry over."""

    def __init__(
        self,
        settings: Settings,
        system: System,
        watchers: Iterable[tuple[int, Writer]] = (),
        *,
        profile: bool = False,
        trace: TextIO | None = None,
    ) -> None:
        tracer = Tracer(trace) if trace else None
        self.board = new_board(
            settings, system.devices, profile=profile, trace=tracer.write_line if tracer else None
        )
        self.system = system
        self._profile = profile
        self._screen = b""
        self._step_start = Time()
        self._step_end: Time | None = Time()
        if tracer:
            tracer.attach(self.board)
        try:
            system.boot(self.board)
        except BaseException:
            self.close()
            raise
        for port, callback in watchers:
            self.board.ports.watch(port, callback)

    @property
    def time(self) -> Time:
        """Of the step that is running, or of the last one."""
        return (self._step_end or self.board.clock.split()) - self._step_start

    @property
    def is_timing(self) -> bool:
        """False between steps, while a system may work for the host."""
        return self._step_end is None

    def run(self, step: Step, streams: Streams | None = None, phase: Phase | None = None) -> Result:
        """Raises a MachineError if the program cannot start or finish."""
        board, system = self.board, self.system
        board.streams, board.notices = streams or Streams(b"", None, None), {}
        system.prepare(step)
        board.cpu.forget_written()
        recorder = Recorder(board, system.modules) if self._profile else None
        self._step_start, self._step_end = board.clock.split(), None
        stopwatch = Stopwatch(board, recorder, phase)
        try:
            program = system.start(step, recorder)
            stopwatch.program_loaded(
                program, next(origin for name, _, origin in reversed(system.modules()) if name == program)
            )
            run(board, system.ended, board.settings.max_cycles, self._step_start.total)
            self._step_end = board.clock.split()
            return self._result(stopwatch)
        except MachineError:
            if self._step_end is None:
                self._step_end = board.clock.split()
                system.abandon()
            raise
        finally:
            stopwatch.stop_watching()
            self._step_end = self._step_end or board.clock.split()
            board.streams.output.flush()

    def close(self) -> None:
        try:
            self.system.shut_down()
        finally:
            self.board.cpu.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _result(self, stopwatch: Stopwatch) -> Result:
        board, cpu, streams = self.board, self.board.cpu, self.board.streams
        # Taken before `finish`, in which a system may run code of its own.
        measured = stopwatch.finish()
        written, tops, lowest = cpu.written()[: board.settings.ram], cpu.highest_sp(), cpu.lowest_sp()
        end = self.system.finish()
        self._mention_screen(end)
        stacks = tuple(
            Stack(ss, tops.get(ss, sp), sp) for ss, sp in sorted(lowest.items()) if end.owns(ss * 16 + sp)
        )
        return Result(
            settings=board.settings,
            exit_status=end.status,
            stdout=bytes(streams.output.kept),
            stderr=bytes(streams.errors.kept),
            time=measured.time,
            instructions=measured.instructions,
            registers=end.registers,
            memory=MemoryMap(written, end.load_address, end.image, stacks),
            screen=end.screen,
            disk_reads=end.disk_reads,
            disk_writes=end.disk_writes,
            notices=tuple(board.notices.values()),
            profile=measured.profile,
            phase=measured.phase,
            bare=isinstance(self.system, Bare),
            booted_dos=end.booted_dos,
        )

    def _mention_screen(self, end: Exit) -> None:
        streams = self.board.streams
        if end.screen and not streams.output.size and not streams.errors.size and end.screen != self._screen:
            text = f"the program wrote straight to video memory; {option('screen')} shows the text"
            self.board.notice("screen", text)
        self._screen = end.screen
