"""The system board: memory, the port bus, the clock, the scheduler and the one run loop."""

from emu.board.board import CARRY, INTERRUPTS_ON, ZERO, Board, Device, linear

__all__ = ["CARRY", "INTERRUPTS_ON", "ZERO", "Board", "Device", "linear"]
