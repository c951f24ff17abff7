"""The 8237 DMA controller, as the CPU feels it: by the bus cycles that it takes.

Refresh, on channel 0, is part of the CPU's bus model. Left out: the registers, since the one device that
makes transfers names its own address.
"""

from emu.board import Device

# Four clocks of the 8237, and the XT's wait state.
CYCLES_A_BYTE = 5


class DmaController(Device):
    def steal(self, size: int, share_running: float) -> None:
        """For a transfer during which a program ran for this share of the time. A halt loses nothing."""
        self.board.clock.stolen += round(size * CYCLES_A_BYTE * share_running)
