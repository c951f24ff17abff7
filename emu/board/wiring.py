"""Builds a board: the one place where a CPU, its memory and the devices are put together."""

from collections.abc import Callable, Iterable

from emu.board.board import Board, Device
from emu.board.streams import Streams
from emu.cpu import BusTiming, Cpu
from emu.hardware import Settings

_PAGE_BYTES = 4096


def new_board(
    settings: Settings,
    devices: Iterable[type[Device]],
    *,
    profile: bool = False,
    trace: Callable[[], None] | None = None,
) -> Board:
    """Its `cpu` is to be closed after use."""
    spec = settings.profile.cpu
    timing = BusTiming(settings.refresh, spec.io_wait_states, spec.memory_wait_states)
    # The CPU maps whole pages. DOS and the BIOS report the exact size.
    ram = -(-settings.ram // _PAGE_BYTES) * _PAGE_BYTES
    cpu = Cpu(ram, timing, profile=profile, trace=trace)
    board = Board(cpu, settings, Streams(b"", None, None))
    for kind in devices:
        board.attach(kind())
    return board
