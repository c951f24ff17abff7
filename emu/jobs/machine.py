"""The whole machine: puts the parts together, and runs one program to its end."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from emu.bios.keyboard import Keyboard
from emu.bios.screen import Screen
from emu.bios.services import Services
from emu.bios.system import System
from emu.bios.timer import Timer
from emu.bios.video import Video
from emu.board import Board, linear
from emu.board.clock import Time
from emu.board.loop import run_to_exit, run_to_halt
from emu.board.memory_map import MemoryMap, Stack
from emu.board.streams import Input, Sink, Source, Streams
from emu.cpu import BusTiming, Cpu
from emu.disk import Cost
from emu.dos.kernel.state import Kernel
from emu.dos.services import startup
from emu.errors import MachineError, NotEnoughMemory
from emu.hardware import Settings, format_size
from emu.jobs.result import Result
from emu.profiler.recorder import Recorder
from emu.profiler.trace import Tracer

_PAGE_BYTES = 4096
_BARE_SEGMENT, _BARE_ENTRY = 0x1000, 0x100


class Machine:
    """Each run starts from power-on. Only the drive's files carry over from one to the next."""

    def __init__(self, settings: Settings | None = None, drive: Path | str = ".") -> None:
        self.settings = settings or Settings()
        self.drive = Path(drive)
        self._port_writers: dict[int, Callable[[int], None]] = {}
        self._board: Board | None = None
        self._final_time = Time()
        self.notices: tuple[str, ...] = ()
        """Those of the last run, even if it ended in an error."""

    @property
    def time(self) -> Time:
        """Of the run so far, or of the last one."""
        return self._board.clock.split() if self._board else self._final_time

    @property
    def cpu(self) -> Cpu:
        """The registers and the memory, for a callback during a run."""
        if self._board is None:
            raise MachineError("the machine has a CPU only while a program runs")
        return self._board.cpu

    def on_port_write(self, port: int, callback: Callable[[int], None]) -> None:
        """A program can mark its phases by writing to a port. The callback may use `time` and `cpu`."""
        self._port_writers[port] = callback

    def run(
        self,
        program: Path | str,
        args: str = "",
        *,
        stdin: bytes | Source | Input = b"",
        stdout: Sink | None = None,
        stderr: Sink | None = None,
        keyboard: Source | None = None,
        env: Mapping[str, str] | None = None,
        profile: bool = False,
        trace: TextIO | None = None,
    ) -> Result:
        """Runs a .COM or .EXE program under DOS. Raises a MachineError if it cannot start or finish."""
        with self._powered(Streams(stdin, stdout, stderr, keyboard), profile, trace) as board:
            services = Services(board, keep_going=self.settings.keep_going)
            screen, timer = Screen(board), Timer(board)
            services.add(System(board), timer, Keyboard(board), Video(board, screen))
            board.port_writers |= self._port_writers
            board.cpu.port_in, board.cpu.port_out = board.read_port, board.write_port
            kernel = Kernel(board, screen, timer, self.drive, self.settings.codepage)
            try:
                startup.install(kernel, services)
                board.cpu.forget_written()
                process = startup.start(kernel, Path(program), args, env or {})
                recorder = None
                if profile:
                    recorder = Recorder(
                        board, lambda: [(each.path, each.psp, each.origin) for each in kernel.processes]
                    )
                    recorder.add_service("loading the program", Cost(board.clock.disk, board.clock.dos))
                    services.observer, kernel.before_code_changes = recorder.add_service, recorder.collect
                run_to_exit(board, timer, lambda: kernel.exit_status is not None)
            finally:
                kernel.volume.release()
            text = screen.text()
            if text and not board.streams.output.size and not board.streams.errors.size:
                board.notice("screen", "the program wrote straight to video memory; --screen shows the text")
            image = range(linear(process.psp), process.image_end)
            return self._result(board, image, recorder, kernel, text)

    def run_bare(
        self, image: Path | str | bytes, *, profile: bool = False, trace: TextIO | None = None
    ) -> Result:
        """Runs a flat image from 1000:0100 to its first HLT, with no BIOS and no DOS."""
        start, ram = linear(_BARE_SEGMENT, _BARE_ENTRY), self.settings.ram
        name = "image" if isinstance(image, bytes) else Path(image).name
        code = image if isinstance(image, bytes) else startup.read_program(Path(image), ram)
        if not code:
            raise MachineError(f"{name}: the file is empty")
        if max(start + len(code), linear(_BARE_SEGMENT) + 0x10000) > ram:
            raise NotEnoughMemory(
                f"{name}: too big for {format_size(ram)} of RAM, as a bare image starts at 64K"
            )
        with self._powered(Streams(b"", None, None), profile, trace) as board:
            cpu, regs = board.cpu, board.regs
            cpu.port_out = lambda port, value: self._port_writers.get(port, lambda _value: None)(value)
            cpu.write(start, code)
            regs.cs = regs.ds = regs.es = regs.ss = _BARE_SEGMENT
            regs.ip, regs.sp = _BARE_ENTRY, 0xFFFE
            recorder = Recorder(board, lambda: [(name, _BARE_SEGMENT, _BARE_SEGMENT)]) if profile else None
            run_to_halt(board)
            return self._result(board, range(start, start + len(code)), recorder)

    @contextmanager
    def _powered(self, streams: Streams, profile: bool, trace: TextIO | None) -> Iterator[Board]:
        settings, spec = self.settings, self.settings.profile.cpu
        timing = BusTiming(
            refresh=settings.refresh,
            io_wait_states=spec.io_wait_states,
            memory_wait_states=spec.memory_wait_states,
        )
        # The CPU maps whole pages. DOS and the BIOS report the exact size.
        ram = -(-settings.ram // _PAGE_BYTES) * _PAGE_BYTES
        tracer = Tracer(trace) if trace else None
        with Cpu(
            ram, timing, strict=settings.strict, profile=profile, trace=tracer.write_line if tracer else None
        ) as cpu:
            board = self._board = Board(cpu, settings, streams)
            if tracer:
                tracer.attach(board)
            try:
                yield board
            finally:
                self._board, self._final_time = None, board.clock.split()
                self.notices = tuple(board.notices.values())
                streams.output.flush()

    def _result(
        self,
        board: Board,
        image: range,
        recorder: Recorder | None,
        kernel: Kernel | None = None,
        screen: bytes = b"",
    ) -> Result:
        cpu = board.cpu
        tops = cpu.highest_sp()
        stacks = tuple(Stack(ss, tops.get(ss, sp), sp) for ss, sp in sorted(cpu.lowest_sp().items()))
        return Result(
            settings=self.settings,
            exit_status=(kernel and kernel.exit_status) or 0,
            stdout=bytes(board.streams.output.kept),
            stderr=bytes(board.streams.errors.kept),
            time=board.clock.split(),
            instructions=cpu.instructions,
            registers=(kernel and kernel.final_registers) or board.regs.as_dict(),
            memory=MemoryMap(cpu.written()[: self.settings.ram], image.start if kernel else 0, image, stacks),
            screen=screen,
            disk_reads=kernel.volume.costs.disk_reads if kernel else 0,
            disk_writes=kernel.volume.costs.disk_writes if kernel else 0,
            notices=tuple(board.notices.values()),
            profile=recorder.finish() if recorder else None,
            bare=kernel is None,
        )
