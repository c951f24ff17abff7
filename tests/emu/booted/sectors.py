"""Boots a sector of our own on the ROM, with no DOS."""

from types import SimpleNamespace

from emu import Settings
from emu.bios.rom import install_rom
from emu.board.loop import run
from emu.board.wiring import new_board
from emu.devices.disk_controller import DiskController, Drive
from emu.devices.display import Display
from emu.disk.motion import Motion
from emu.disk.sectors import Disk, Geometry
from emu.systems.booted.power_on import BOOTED_DEVICES
from tests.emu.guest import assemble

REPORT = "\nout 80h, al\n"
"""The test is given the registers and the time at each of these."""


def sector(source):
    code = assemble(f"xor ax, ax\nmov ds, ax\nmov es, ax\n{source}\ncli\nhlt", 0x7C00)
    return code.ljust(510, b"\0") + b"\x55\xaa"


def floppy(source):
    """Each other sector is filled with its number."""
    data = sector(source) + b"".join(bytes([number % 256]) * 512 for number in range(1, 720))
    return Disk(Geometry(40, 2, 9), data, is_fixed=False)


def boot(disks, settings=None, before=lambda board: None):
    settings = settings or Settings()
    disks = {0: floppy(disks)} if isinstance(disks, str) else disks
    board, reports = new_board(settings, BOOTED_DEVICES), []
    install_rom(board)
    board.clock.tell_apart(range(0x7C00, settings.ram))
    for number, disk in disks.items():
        spec = settings.profile.hard if disk.is_fixed else settings.profile.floppy
        motion = Motion(spec, disk.geometry, settings.clock_hz, 0, disk.track_orders)
        board.device(DiskController).drives[number] = Drive(disk, motion)
    board.ports.watch(
        0x80, lambda _: reports.append(SimpleNamespace(**board.regs.as_dict(), time=board.clock.split()))
    )
    before(board)
    assert not run(board, lambda: False, 200_000_000, 0)
    assert not board.notices
    return SimpleNamespace(board=board, reports=reports, screen=board.device(Display).text())
