"""Our own BIOS, in 8088 assembly. It runs on the emulated CPU, and is counted like any other code."""

from pathlib import Path

from emu.board import Board

ROM_ADDRESS = 0xFE000
RESET_ADDRESS = 0xFFFF0
# In the data area; data.inc describes them.
KEY_HEAD, CURSORS, ACTIVE_PAGE, AWAITING_KEY, EMPTY_POLLS = 0x41A, 0x450, 0x462, 0x4DB, 0x4DC


def install_rom(board: Board) -> None:
    """The CPU is left as a reset leaves it."""
    board.cpu.load_rom(ROM_ADDRESS, Path(__file__).with_name("bios.bin").read_bytes())
    board.regs.cs, board.regs.ip = 0xFFFF, 0


def video_entry(board: Board) -> int:
    """The address of the ROM's INT 10h, whoever has hooked the vector."""
    return (ROM_ADDRESS & 0xF0000) + board.cpu.read_word(ROM_ADDRESS)
