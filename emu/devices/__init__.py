"""The XT's chips and adapters, one to a file."""

from emu.board import Device
from emu.devices.display import Display
from emu.devices.i8237 import DmaController
from emu.devices.i8253 import IntervalTimer
from emu.devices.i8255 import PeripheralInterface
from emu.devices.i8259 import InterruptController
from emu.devices.keyboard import Keyboard
from emu.devices.latches import Latches

XT_DEVICES: tuple[type[Device], ...] = (
    InterruptController,
    IntervalTimer,
    DmaController,
    PeripheralInterface,
    Keyboard,
    Display,
    Latches,
)
"""What every machine but a bare one has, in the order of attaching."""
