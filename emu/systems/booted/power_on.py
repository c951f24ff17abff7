"""Boots a machine from its reset to the launcher, and saves it there."""

from collections.abc import Mapping

from emu.bios.rom import KEY_HEAD, install_rom
from emu.board import Board, Device, linear
from emu.board.loop import run
from emu.board.wiring import new_board
from emu.devices import XT_DEVICES
from emu.devices.disk_controller import DiskController, Drive
from emu.devices.display import Display
from emu.devices.keyboard import strokes_for
from emu.devices.memory_switches import MemorySwitches
from emu.disk.sectors import Disk
from emu.errors import BootFailed, BudgetExceeded, Crashed, MachineError
from emu.hardware import Settings
from emu.systems.booted.boot_disk import launcher_command
from emu.systems.booted.key_wait import KeyWait
from emu.systems.booted.launcher import Launcher
from emu.systems.booted.saved import DosFacts, SavedMachine

BOOTED_DEVICES: tuple[type[Device], ...] = (*XT_DEVICES, MemorySwitches, DiskController)
# Two minutes of an XT, with disks that take no time.
BOOT_BUDGET = 600_000_000
# DATE, TIME and PAUSE are common in an AUTOEXEC.BAT.
_MOST_ENTERS = 6
_POLLS_OF_A_PROMPT = 10_000
_SHOWN_LINES = 4
_CTRL_C, _CRITICAL_ERROR = 0x23, 0x24


def boot(settings: Settings, disks: Mapping[int, Disk], boot_number: int) -> SavedMachine:
    board = new_board(settings, BOOTED_DEVICES)
    with board.cpu:
        install_rom(board)
        board.device(DiskController).drives = {number: Drive(disk) for number, disk in disks.items()}
        # To the watch for a key, all that runs now is DOS.
        board.clock.tell_apart(range(0))
        launcher = Launcher(board)
        try:
            _run_to_launcher(board, launcher, launcher_command(disks[boot_number]))
            facts = _settle(board, launcher)
        except MachineError as error:
            raise BootFailed(f"{settings.boot}: {error}{_screen_note(board)}") from None
        return SavedMachine.of(board, disks[boot_number], facts)


def _run_to_launcher(board: Board, launcher: Launcher, command: bytes) -> None:
    keys = KeyWait(board)
    board.device(DiskController).on_request = lambda _request: keys.note_work()
    # The command is for a start-up file that ends before its last line, as by running another.
    answers = [b"\r"] * _MOST_ENTERS + [command.replace(b"\n", b"") + b"\r"]
    typing = bytearray()

    def is_over() -> bool:
        if keys.wants_key() and (typing or keys.is_halted or keys.idle_polls >= _POLLS_OF_A_PROMPT):
            if not typing and not answers:
                raise BootFailed("not bootable, or its start-up waits for a key other than Enter")
            typing.extend(b"" if typing else answers.pop(0))
            keys.keyboard.send(strokes_for(typing.pop(0)))
            keys.idle_polls = 0
        return launcher.has_reported

    try:
        came_up = run(board, is_over, BOOT_BUDGET, 0)
    except BudgetExceeded:
        raise BootFailed(
            f"the boot hangs: after {BOOT_BUDGET:,} cycles it is at {board.place()}, and no DOS has come up"
        ) from None
    except Crashed:
        raise BootFailed(f"not bootable: its code runs into empty memory at {board.place()}") from None
    if not came_up:
        raise BootFailed(f"not bootable: it halted at {board.place()}, and no DOS has come up")


def _settle(board: Board, launcher: Launcher) -> DosFacts:
    """Gives back the memory that the launcher does not need, and finds what that leaves a program."""
    regs, table = board.regs, launcher.table
    launcher.call(ax=0x3000)
    if regs.al < 2:
        raise BootFailed(
            "this is DOS 1, which cannot start one program from another; DOS 2 or later is needed"
        )
    version = f"{regs.al}.{regs.ah:02}"
    launcher.require("resize a block of memory", ax=0x4A00, bx=launcher.paragraphs)
    for vector, handler in ((_CTRL_C, table.ctrl_c), (_CRITICAL_ERROR, table.critical_error)):
        launcher.call(ax=0x2500 | vector, dx=handler)
    launcher.call(ax=0x4800, bx=0xFFFF)
    paragraphs = regs.bx
    first = launcher.require("allocate memory", ax=0x4800, bx=paragraphs)
    launcher.require("free memory", ax=0x4900, es=first)
    # A DOS that only looked for a key, as for F5, leaves the Enter that it was given.
    board.cpu.write(KEY_HEAD, board.cpu.read(KEY_HEAD + 2, 2))
    return DosFacts(version, launcher.segment, linear(first), linear(first) + paragraphs * 16)


def _screen_note(board: Board) -> str:
    lines = [line.strip() for line in board.device(Display).text().decode("cp437").splitlines()]
    shown = list(dict.fromkeys(filter(None, lines)))[-_SHOWN_LINES:]
    return f"; the screen says: {' / '.join(shown)}" if shown else ""
