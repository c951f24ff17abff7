"""Switches that tell the BIOS the size of the RAM in KB, as a word at port EAh. A design of our own."""

from emu.board import Board, Device
from emu.hardware import KB

_LOW_PORT, _HIGH_PORT = 0xEA, 0xEB


class MemorySwitches(Device):
    def attach(self, board: Board) -> None:
        super().attach(board)
        high, low = divmod(board.settings.ram // KB, 0x100)
        board.ports.claim(_LOW_PORT, self, lambda: low)
        board.ports.claim(_HIGH_PORT, self, lambda: high)
