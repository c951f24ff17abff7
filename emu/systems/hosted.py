"""The built-in DOS: the host carries out each call of DOS and the BIOS, and charges its modelled price."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from emu.bios.equipment import Equipment
from emu.bios.keyboard import Keyboard
from emu.bios.screen import Screen
from emu.bios.services import Services
from emu.bios.timer import Timer
from emu.bios.video import Video
from emu.board import Board, linear
from emu.dos.kernel.state import Kernel
from emu.dos.services import startup
from emu.profiler.recorder import Module, Recorder
from emu.systems.system import Exit, Step, System


class Hosted(System):
    def __init__(self, drives: Mapping[str, Path], *, strict_calls: bool = False) -> None:
        """`drives` has a folder for each letter."""
        self._drives, self._strict_calls = drives, strict_calls
        self._booted = False

    def boot(self, board: Board) -> None:
        self.board = board
        services = self._services = Services(
            board, keep_going=board.settings.keep_going, strict_calls=self._strict_calls
        )
        screen, timer = Screen(board), Timer(board)
        services.add(Equipment(board, self._drives), timer, Keyboard(board), Video(board, screen))
        self.kernel = Kernel(board, screen, timer, self._drives, board.settings.codepage)
        self._booted = True
        startup.install(self.kernel, services)

    def prepare(self, step: Step) -> None:
        startup.prepare(self.kernel)
        costs = self.kernel.costs
        self._requests_before = costs.disk_reads, costs.disk_writes

    def start(self, step: Step, recorder: Recorder | None) -> str:
        before = self.board.clock.split()
        self._process = startup.start(self.kernel, Path(step.program), step.arguments, step.env)
        self._services.observer = recorder.add_service if recorder else None
        self.kernel.before_code_changes = recorder.collect if recorder else lambda *_: None
        if recorder:
            recorder.add_service("loading the program", self.board.clock.split() - before)
        return self._process.path

    def ended(self) -> bool:
        return self.kernel.exit_status is not None

    def finish(self) -> Exit:
        kernel, costs = self.kernel, self.kernel.costs
        image = range(linear(self._process.psp), self._process.image_end)
        return Exit(
            status=kernel.exit_status or 0,
            registers=kernel.final_registers or self.board.regs.as_dict(),
            image=image,
            load_address=image.start,
            screen=kernel.screen.text(),
            disk_reads=costs.disk_reads - self._requests_before[0],
            disk_writes=costs.disk_writes - self._requests_before[1],
        )

    def modules(self) -> Sequence[Module]:
        return [(each.path, each.psp, each.origin) for each in self.kernel.processes]

    def shut_down(self) -> None:
        if self._booted:
            for disk in self.kernel.disks:
                disk.volume.release()
