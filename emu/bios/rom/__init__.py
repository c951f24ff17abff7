"""Our own BIOS, in 8088 assembly. It runs on the emulated CPU, and is counted like any other code."""

from pathlib import Path

from emu.board import Board

ROM_ADDRESS = 0xFE000
RESET_ADDRESS = 0xFFFF0
# In the data area; data.inc describes them.
KEY_HEAD, CURSORS, ACTIVE_PAGE, AWAITING_KEY, EMPTY_POLLS = 0x41A, 0x450, 0x462, 0x4DB, 0x4DC
# The table in start.asm, with the handlers from INT 8 on.
_HANDLERS, _FIRST_HANDLED, _KEY_INTERRUPT = 4, 8, 9
# Below the built-in DOS's stubs, which lie where the ROM would.
_SPARE_SEGMENT = 0xEE00


def install_rom(board: Board) -> None:
    """The CPU is left as a reset leaves it."""
    board.cpu.load_rom(ROM_ADDRESS, _image())
    board.regs.cs, board.regs.ip = 0xFFFF, 0


def video_entry(board: Board) -> int:
    """The address of the ROM's INT 10h, whoever has hooked the vector."""
    return (ROM_ADDRESS & 0xF0000) + board.cpu.read_word(ROM_ADDRESS)


def handler_address(board: Board, vector: int) -> int:
    """Of the ROM's handler, whoever has hooked the vector."""
    return (ROM_ADDRESS & 0xF0000) + board.cpu.read_word(
        ROM_ADDRESS + _HANDLERS + 2 * (vector - _FIRST_HANDLED)
    )


def install_key_handler(board: Board) -> None:
    """For the built-in DOS: a copy of the ROM, of which only INT 9 is used."""
    address = _SPARE_SEGMENT * 16 + (ROM_ADDRESS & 0xFFFF)
    board.cpu.load_rom(address, _image())
    offset = board.cpu.read_word(address + _HANDLERS + 2 * (_KEY_INTERRUPT - _FIRST_HANDLED))
    board.pack("HH", _KEY_INTERRUPT * 4, offset, _SPARE_SEGMENT)


def _image() -> bytes:
    return Path(__file__).with_name("bios.bin").read_bytes()
