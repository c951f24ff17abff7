"""A booted DOS as a machine's system. Its work is executed, and only the drives' motion is modelled."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from operator import sub
from pathlib import Path

from emu.bios.rom import ROM_ADDRESS, install_rom
from emu.board import Board, linear
from emu.board.loop import run
from emu.devices.disk_controller import DiskController, Drive
from emu.devices.display import Display
from emu.disk.fat import FatVolume
from emu.disk.motion import Motion
from emu.disk.sectors import Disk
from emu.dos.files.drive import Drive as HostDrive
from emu.dos.services.startup import find_program, invocation_of
from emu.dos.structures.names import Names
from emu.dos.structures.psp import HANDLES
from emu.errors import MachineError
from emu.profiler.recorder import Module, Recorder
from emu.systems.booted.calls import Calls
from emu.systems.booted.console import Console
from emu.systems.booted.disks import Disks, save_image
from emu.systems.booted.floppies import Floppies
from emu.systems.booted.launcher import Launcher
from emu.systems.booted.loading import Loaded, check_program, interpreter_path, load
from emu.systems.booted.pipes import Pipes
from emu.systems.booted.power_on import BOOTED_DEVICES
from emu.systems.booted.work_disk import FolderDisk
from emu.systems.system import Exit, Step, System
from proper16_base.options import option

_WITH_DRIVE_LETTER = re.compile(r"[A-Za-z]:.+")
_STANDARD_HANDLES = 5
_CYCLES_TO_LEAVE_DOS = 50_000_000


class Booted(System):
    devices = BOOTED_DEVICES

    def __init__(
        self, drive: Path, save_disk: Path | None = None, floppies: Mapping[str, Path] | None = None
    ) -> None:
        """`drive` is a folder, or a disk image, of which the program gets a copy."""
        self._drive, self._save_disk = drive, save_disk
        self._further_drives = floppies or {}
        self._loaded: Loaded | None = None
        self._requests_before = 0, 0
        self._folder_disk: FolderDisk | None = None
        self._modules: list[Module] = []
        self._is_first_step = True
        self._is_running = False

    def boot(self, board: Board) -> None:
        self.board = board
        self._names = Names(board.settings.codepage)
        disks = self._disks = Disks(board.settings, self._drive if self._drive.is_file() else None)
        saved = disks.saved_machine()
        install_rom(board)
        saved.restore(board, disks.boot)
        facts = self.facts = saved.facts
        self._programs = range(facts.free_start, facts.free_end)
        board.clock.tell_apart(self._programs)
        self.controller = board.device(DiskController)
        self.controller.drives = {
            disks.places.boot.number: Drive(disks.boot),
            disks.places.work.number: Drive(disks.work),
        }
        self._floppies = Floppies(board, self._further_drives, disks.places)
        self.controller.drives |= {number: Drive(disk) for number, disk in self._floppies.disks.items()}
        self.work = self.controller.drives[disks.places.work.number]
        self.launcher = Launcher(board, facts.launcher_segment)
        self.console = Console(board, self._programs)
        self._pipes = Pipes(board, self.launcher, disks.places, facts.version)
        self.calls = Calls(board, self.launcher, self.console, self._pipes, self._programs)

    def prepare(self, step: Step) -> None:
        self._path = str(step.program) if self.in_batch else self._put_on_disk(step.program)
        name = self._path.rpartition("\\")[2]
        self._invocation = invocation_of(self._names, name, step.arguments, {**self._variables(), **step.env})
        if not self.in_batch:
            self._connect()
        self.calls.begin_step()
        self._loaded, self._requests_before = None, self.disk_requests()

    def begin_batch(self) -> dict[str, str]:
        self._insert_folder(None)
        self._connect()
        self.in_batch = True
        return self._variables()

    def begin_call(self, values: Mapping[str, int | bytes]) -> None:
        self.launcher.begin(**values)

    def end_batch(self) -> None:
        self.in_batch = False
        # A job that was stopped may have left its standard handles aside.
        for handle in range(_STANDARD_HANDLES, HANDLES):
            self.launcher.call(ax=0x3E00, bx=handle)
        self._bring_back()

    def plug_in_keyboard(self) -> None:
        self.calls.polls.plug_in()

    def screen_text(self) -> bytes:
        return self.board.device(Display).text()

    def disk_requests(self) -> tuple[int, int]:
        drives = [self.work, *(self.controller.drives[number] for number in self._floppies.disks)]
        return sum(each.reads for each in drives), sum(each.writes for each in drives)

    def start(self, step: Step, recorder: Recorder | None) -> str:
        board, name = self.board, self._invocation.path
        self._loaded = load(
            board,
            self.launcher,
            self.facts,
            self._names.encode(self._path),
            self._invocation,
            board.settings.max_cycles,
        )
        self._is_running = True
        self._modules = [(name, self._loaded.psp, self._loaded.origin)]
        return name

    def ended(self) -> bool:
        if self.calls.wants_late_input:
            self.calls.wants_late_input = False
            self._pipes.fetch_late_input()
        if not self.launcher.has_reported:
            self.console.serve_keys()
        return self.launcher.has_reported

    def standing(self) -> Exit:
        start = self._programs.start
        image = self._loaded.image if self._loaded else range(start, start)
        reads, writes = map(sub, self.disk_requests(), self._requests_before)
        registers = self.calls.last_ending if self.launcher.has_reported else self.board.regs.as_dict()
        screen = self.screen_text()
        return Exit(0, registers, image, image.start, screen, reads, writes, self.facts.version, range(start))

    def finish(self) -> Exit:
        end, launcher = self.standing(), self.launcher
        if not launcher.has_reported:
            # The program has halted for good.
            launcher.call(ax=0x4C00)
        launcher.call(ax=0x4D00)
        end = replace(end, status=self.board.regs.al)
        self._bring_back()
        return end

    def abandon(self) -> None:
        """DOS is asked to end the program, so that it closes the files."""
        if not self._is_running:
            return
        board = self.board

        def is_outside_dos() -> bool:
            return linear(board.regs.cs, board.regs.ip) in self._programs or self.launcher.has_reported

        def can_be_called() -> bool:
            return is_outside_dos() or self.console.keys.wants_key()

        if not self.calls.has_overflowed:
            with suppress(MachineError):
                run(board, can_be_called, _CYCLES_TO_LEAVE_DOS, board.clock.now)
        try:
            if not self.launcher.has_reported:
                self.launcher.call(ax=0x4CFF)
            self._bring_back()
        except MachineError:
            board.notice(
                "lost", "the booted DOS could not close the program's files, so the drive is left as it was"
            )

    def modules(self) -> Sequence[Module]:
        rom = ROM_ADDRESS >> 16 << 12
        return [*self._modules, ("DOS", 1, 0), ("DOS", self._programs.stop // 16, 0), ("BIOS", rom, rom)]

    def _variables(self) -> dict[str, str]:
        places = self._disks.places
        interpreter = interpreter_path(self.board, self.launcher, places.boot.letter)
        return {"COMSPEC": interpreter, "PATH": f"{places.work.letter}:\\"}

    def _connect(self) -> None:
        self._pipes.connect()
        if self._is_first_step:
            self._begin_job(self._disks.places.work.letter)
        self.launcher.call(ax=0x0D00)
        if self._is_first_step:
            self._spin_up()
        self._is_first_step = False

    def _put_on_disk(self, program: Path | str) -> str:
        """Returns the program's path as DOS will be given it."""
        letter = self._disks.places.work.letter
        if _WITH_DRIVE_LETTER.fullmatch(str(program)) and not Path(program).exists():
            on_other_disk = str(program)[0].upper() != letter
            if on_other_disk or self._drive.is_file():
                self._insert_folder(None)
                return str(program).upper()
            program = str(program)[2:].lstrip("\\")
        if self._drive.is_file():
            return f"{letter}:\\{self._name_on_image(str(program))}"
        path = find_program(HostDrive(self._drive, self._names), Path(program))
        check_program(path, program)
        return f"{letter}:\\{self._insert_folder(path)}"

    def _name_on_image(self, program: str) -> str:
        names = {
            "\\".join(map(self._names.from_field, fields)) for fields, _ in FatVolume(self.work.disk).walk()
        }
        wanted = self._names.upper(program).replace("/", "\\").lstrip("\\")
        for name in (wanted, f"{wanted}.COM", f"{wanted}.EXE"):
            if name in names:
                return name
        raise MachineError(f"{program}: there is no such program on {self._drive}")

    def _insert_folder(self, program: Path | None) -> str:
        if self._drive.is_file():
            return ""
        if self._folder_disk is None or not self._folder_disk.serves(program):
            self._folder_disk = FolderDisk(self.board, self._drive, self._disks.work_format, program)
            self.work.disk = self._folder_disk.disk
        return self._folder_disk.program

    def _begin_job(self, letter: str) -> None:
        call, date = self.launcher.call, self.board.settings.date
        # A fresh screen, without what booting printed.
        self.console.clear()
        call(ax=0x0E00, dx=ord(letter) - ord("A"))
        call(ax=0x2B00, cx=date.year, dx=date.month << 8 | date.day)
        call(ax=0x2D00, cx=date.hour << 8 | date.minute, dx=date.second << 8 | date.microsecond // 10_000)

    def _spin_up(self) -> None:
        """From here on the disks take time."""
        places = self._disks.places
        for number in (places.boot.number, places.work.number, *self._floppies.disks):
            drive = self.controller.drives[number]
            drive.motion = self._motion(drive.disk)

    def _motion(self, disk: Disk) -> Motion | None:
        settings = self.board.settings
        spec = settings.profile.hard if disk.is_fixed else settings.profile.floppy
        if settings.disk == "none":
            return None
        return Motion(spec, disk.geometry, settings.clock_hz, self.board.clock.now, disk.track_orders)

    def _bring_back(self) -> None:
        self._is_running = False
        if self.in_batch:
            return
        self._pipes.disconnect()
        self._floppies.bring_back()
        if self._save_disk:
            save_image(self.work.disk, self._save_disk)
        if self._folder_disk:
            self._folder_disk.bring_back()
        elif self.work.disk.changed and not self._save_disk:
            text = f"the program changed its copy of {self._drive}; {option('save_disk')} would keep that"
            self.board.notice("image", text)
