"""The built-in DOS: the host carries out each call of DOS and the BIOS, and charges its modelled price."""

from collections.abc import Mapping, Sequence
from operator import sub
from pathlib import Path
from typing import TYPE_CHECKING

from emu.bios.equipment import Equipment
from emu.bios.keyboard import Keyboard
from emu.bios.screen import Screen
from emu.bios.services import Services
from emu.bios.timer import Timer
from emu.bios.video import Video
from emu.board import Board, linear
from emu.dos.files.drive import HOME_LETTER
from emu.dos.kernel.state import SHELL_SEGMENT, Kernel, Process
from emu.dos.services import startup
from emu.errors import MachineError
from emu.profiler.recorder import Module, Recorder
from emu.systems.system import Exit, Step, System, set_up_call
from proper16_base.options import option

if TYPE_CHECKING:
    from emu.systems.image_folder import ImageFolder

# After the interpreter's PSP: INT 21h; JMP $; the call's arguments; its stack.
_CALL, _CALL_CODE, _CALL_STACK = 0x100, bytes.fromhex("CD21 EBFE"), 0x400


class Hosted(System):
    def __init__(
        self, drives: Mapping[str, Path], save_disk: Path | None = None, *, strict_calls: bool = False
    ) -> None:
        """`drives` has a folder or a disk image for each letter. `save_disk` gets C:'s image afterwards."""
        self._drives, self._save_disk, self._strict_calls = drives, save_disk, strict_calls
        self._images: dict[str, ImageFolder] = {}
        self._process: Process | None = None
        self._requests_before = 0, 0
        self._booted = self._call_has_returned = False

    def boot(self, board: Board) -> None:
        self.board = board
        services = self._services = Services(
            board, keep_going=board.settings.keep_going, strict_calls=self._strict_calls
        )
        screen, timer, self._keyboard = Screen(board), Timer(board), Keyboard(board)
        services.add(Equipment(board, self._drives), timer, self._keyboard, Video(board, screen))
        folders = {letter: self._folder_for(letter, path) for letter, path in self._drives.items()}
        if self._save_disk and HOME_LETTER not in self._images:
            raise MachineError(f"{self._save_disk}: a folder has no sectors to save; give {option('boot')}")
        self.kernel = Kernel(board, screen, timer, folders, board.settings.codepage)
        self._booted = True
        startup.install(self.kernel, services)

    def prepare(self, step: Step) -> None:
        if not self.in_batch:
            startup.prepare(self.kernel)
        self._process, self._requests_before = None, self.disk_requests()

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
        end = self.standing()
        if self.in_batch:
            startup.clear_up(self.kernel)
            startup.lay_out_memory(self.kernel, 0)
            self._services.observer = self._process = None
        else:
            self._keep_images()
        return end

    def standing(self) -> Exit:
        kernel, start = self.kernel, self.board.settings.resident_bytes
        image = (
            range(linear(self._process.psp), self._process.image_end)
            if self._process
            else range(start, start)
        )
        reads, writes = map(sub, self.disk_requests(), self._requests_before)
        registers = kernel.final_registers or self.board.regs.as_dict()
        return Exit(kernel.exit_status or 0, registers, image, image.start, self.screen_text(), reads, writes)

    def abandon(self) -> None:
        if not self.in_batch:
            self._keep_images()

    def screen_text(self) -> bytes:
        return self.kernel.screen.text()

    def disk_requests(self) -> tuple[int, int]:
        costs = {disk.volume.costs for disk in self.kernel.disks}
        return sum(each.disk_reads for each in costs), sum(each.disk_writes for each in costs)

    def plug_in_keyboard(self) -> None:
        self._keyboard.plug_in()

    def begin_batch(self) -> dict[str, str]:
        startup.prepare(self.kernel)
        startup.lay_out_memory(self.kernel, 0)
        self.board.cpu.load_rom(linear(SHELL_SEGMENT, _CALL), _CALL_CODE)
        self.board.cpu.add_trap(linear(SHELL_SEGMENT, _CALL + 2), self._note_return)
        self.in_batch = True
        return dict(startup.DEFAULT_ENVIRONMENT)

    def begin_call(self, values: Mapping[str, int | bytes]) -> None:
        self._call_has_returned = False
        set_up_call(self.board, SHELL_SEGMENT, _CALL, range(_CALL + len(_CALL_CODE), _CALL_STACK), values)

    def call_ended(self) -> bool:
        if self.ended():
            raise MachineError("the job was ended by Ctrl-C")
        return self._call_has_returned

    def end_batch(self) -> None:
        self.in_batch = False
        self._keep_images()

    def modules(self) -> Sequence[Module]:
        return [(each.path, each.psp, each.origin) for each in self.kernel.processes]

    def shut_down(self) -> None:
        for disk in self.kernel.disks if self._booted else ():
            disk.volume.release()
        for image in self._images.values():
            image.close()

    def _note_return(self) -> None:
        self._call_has_returned = True
        self.board.cpu.stop()

    def _folder_for(self, letter: str, path: Path) -> Path:
        if not path.is_file():
            return path
        # Imported late, since most runs have only folders.
        from emu.systems.image_folder import ImageFolder

        self._images[letter] = ImageFolder(path, self.board.settings.codepage)
        return self._images[letter].folder

    def _keep_images(self) -> None:
        for letter, image in self._images.items():
            for name in image.left_out:
                self.board.notice(name, f"{image.image}: {name!r} is no usable name, and was left out")
            if self._save_disk and letter == HOME_LETTER:
                image.save(self.board, self._save_disk)
            elif image.has_changed:
                way = f"; {option('save_disk')} would keep that" * (letter == HOME_LETTER)
                self.board.notice(f"image {letter}", f"the program changed its copy of {image.image}{way}")
