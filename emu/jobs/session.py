"""A machine from power-on to power-off: the one place where its parts are wired together."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Self, TextIO

from emu.bios.keyboard import TypedInput
from emu.board.loop import run
from emu.board.memory_map import MemoryMap, Stack
from emu.board.ports import Writer
from emu.board.streams import Streams
from emu.board.wiring import new_board
from emu.errors import MachineError, MachineTooSmall
from emu.hardware import Settings, Time
from emu.jobs.phase import Phase
from emu.jobs.result import Result
from emu.jobs.stopwatch import Measured, Stopwatch
from emu.jobs.timeline import Timeline
from emu.profiler.recorder import Recorder
from emu.profiler.trace import Tracer
from emu.systems.bare import Bare
from emu.systems.system import Exit, Step, System
from proper16_base.options import option

if TYPE_CHECKING:
    from emu.jobs.keys.script import KeyScript
    from emu.jobs.keys.typist import Typist

STOPPED_STATUS = 2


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
        keys: "KeyScript | None" = None,
    ) -> None:
        tracer = Tracer(trace) if trace else None
        self.board = new_board(
            settings, system.devices, profile=profile, trace=tracer.write_line if tracer else None
        )
        self.system = system
        self._profile = profile
        self._screen = b""
        self._typist: Typist | None = None
        self._batch_start = 0
        self._step_start = Time()
        self._step_end: Time | None = Time()
        if tracer:
            tracer.attach(self.board)
        try:
            system.boot(self.board)
            if keys:
                self._plug_in(keys)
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
        if not system.in_batch:
            self._connect(streams or Streams(b"", None, None))
        system.prepare(step)
        board.cpu.forget_written()
        recorder = Recorder(board, system.modules) if self._profile else None
        self._step_start, self._step_end = board.clock.split(), None
        stopwatch, program = Stopwatch(board, recorder, phase), None
        start = self._batch_start if system.in_batch else self._step_start.total
        requests = self._batch_requests if system.in_batch else system.disk_requests()
        timeline = Timeline(system, start, requests) if self._profile else None
        try:
            program = system.start(step, recorder)
            stopwatch.program_loaded(
                program, next(origin for name, _, origin in reversed(system.modules()) if name == program)
            )
            self._run_until((timeline or system).ended, start)
            self._step_end = board.clock.split()
            moments = timeline.finish() if timeline else ()
            return replace(self._result(stopwatch.finish(), system.finish), timeline=moments)
        except MachineError as error:
            if self._step_end is None:
                self._step_end = board.clock.split()
                if program or isinstance(error, MachineTooSmall):
                    error.result = self._result(stopwatch.so_far(), self._abandon, error)
                else:
                    system.abandon()
            raise
        finally:
            stopwatch.stop_watching()
            self._step_end = self._step_end or board.clock.split()
            board.streams.output.flush()

    def begin_batch(self, streams: Streams) -> dict[str, str]:
        """The steps up to `end_batch` share these streams and one budget. Returns DOS's first variables."""
        self._connect(streams)
        variables = self.system.begin_batch()
        self._batch_start, self._batch_requests = self.board.clock.now, self.system.disk_requests()
        return variables

    def call_dos(self, values: Mapping[str, int | bytes]) -> None:
        """Between the steps of a batch. The answer is in the registers."""
        self.system.begin_call(values)
        if not self._run_until(self.system.call_ended, self._batch_start):
            raise MachineError(f"DOS has halted at {self.board.place()}")

    def end_batch(self, stop: MachineError | None) -> Result:
        """The output, the screen and the disk's requests of the whole job."""

        def end() -> Exit:
            (reads, writes), (first_read, first_write) = self.system.disk_requests(), self._batch_requests
            standing = replace(
                self.system.standing(), disk_reads=reads - first_read, disk_writes=writes - first_write
            )
            self.system.end_batch()
            return standing

        try:
            return self._result(Measured(Time(), 0, None, None), end, stop)
        finally:
            self.board.streams.output.flush()

    def close(self) -> None:
        try:
            self.system.shut_down()
        finally:
            self.board.cpu.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _plug_in(self, keys: "KeyScript") -> None:
        # Imported late, since most runs have no keys.
        from emu.jobs.keys.typist import Typist

        self.system.plug_in_keyboard()
        self._typist = Typist(self.board, keys, self.system.screen_text)

    def _connect(self, streams: Streams) -> None:
        """With keys, standard input is the keyboard unless something has been piped in."""
        self.board.streams, self.board.notices = streams, {}
        if self._typist:
            streams.keyboard = TypedInput(self.board)
            streams.output.is_terminal |= self._typist.script.on_screen
            if streams.input.is_terminal or not streams.input.ready():
                streams.input = streams.keyboard

    def _run_until(self, is_over: Callable[[], bool], since: int) -> bool:
        board, typist = self.board, self._typist
        if typist is None:
            return run(board, is_over, board.settings.max_cycles, since)

        def look() -> bool:
            if not (over := is_over()):
                typist.look()
            return over

        board.key_watch = typist.watch
        typist.watch.worked()
        try:
            return run(board, look, board.settings.max_cycles, since)
        finally:
            board.key_watch = None

    def _abandon(self) -> Exit:
        end = self.system.standing()
        self.system.abandon()
        return end

    def _result(
        self, measured: Measured, finish: Callable[[], Exit], stop: MachineError | None = None
    ) -> Result:
        board, cpu, streams = self.board, self.board.cpu, self.board.streams
        # Taken before `finish`, in which a system may run code of its own.
        written, tops, lowest = cpu.written()[: board.settings.ram], cpu.highest_sp(), cpu.lowest_sp()
        end = finish()
        if not self.system.in_batch:
            self._mention_screen(end)
            if self._typist and (left := self._typist.keys_left) and not stop:
                board.notice("keys left", f"the run ended with {left:,} of the script's keys not typed")
        stacks = tuple(
            Stack(ss, tops.get(ss, sp), sp) for ss, sp in sorted(lowest.items()) if end.owns(ss * 16 + sp)
        )
        return Result(
            settings=board.settings,
            exit_status=STOPPED_STATUS if stop else end.status,
            stopped=str(stop) if stop else None,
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
