"""Two latches whose effect no program can see: port 80h, the customary I/O delay, and the NMI mask."""

from emu.board import Board, Device

_POST_CODE, _NMI_MASK = 0x80, 0xA0


class Latches(Device):
    def attach(self, board: Board) -> None:
        super().attach(board)
        for port in (_POST_CODE, _NMI_MASK):
            board.ports.claim(port, self)
