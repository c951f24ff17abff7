"""What devices and services work with: the CPU, its memory, the ports, the clock and the host's streams."""

import struct
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar, Protocol, TypeVar

from emu.board.clock import Clock
from emu.board.ports import Ports
from emu.board.streams import Streams
from emu.disk.model.work import Work
from emu.errors import InputExhausted, MachineError
from emu.hardware import Settings

if TYPE_CHECKING:
    from emu.cpu import Cpu

CARRY = 0x0001
ZERO = 0x0040
INTERRUPTS_ON = 0x0200

NEVER = 1 << 62
MOST_NOTICES = 20
# More than any 16-bit loop counts, with too little between two checks to be work.
_CHECKS_OF_A_WAIT = 70_000
_INSTRUCTIONS_OF_A_CHECK = 100


def linear(segment: int, offset: int = 0) -> int:
    return ((segment & 0xFFFF) * 16 + (offset & 0xFFFF)) & 0xFFFFF


class Device:
    """A part that plugs into the board. Times are the clock's cycles."""

    saved: ClassVar[tuple[str, ...]] = ()
    """The attributes that a saved machine keeps. Their values must suit JSON."""

    def attach(self, board: "Board") -> None:
        """Claims ports, and finds the devices that were attached earlier."""
        self.board = board

    def next_event(self) -> int | None:
        """When it next acts by itself. After changing its plan, a device calls `Board.reschedule`."""
        return None

    def advance(self, now: int) -> None:
        """Does what has fallen due. It is also called when nothing has."""

    def save(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.saved}

    def restore(self, state: dict[str, Any]) -> None:
        """Into a new machine, whose clock is at zero."""
        for name in self.saved:
            setattr(self, name, state[name])


class KeyWatch(Protocol):
    """A system tells it what the program does, so that it can tell when the program waits for a key."""

    def worked(self, *, on_screen: bool = False) -> None:
        """The program has printed, used a file, or the like."""

    def polled(self, *, idle: bool = False) -> None:
        """It has asked for a key and found none, or with `idle` has said that it has nothing to do."""

    def blocked(self) -> None:
        """It is in a call that cannot end without a key."""


_Kind = TypeVar("_Kind", bound=Device)


class Board:
    def __init__(self, cpu: "Cpu", settings: Settings, streams: Streams) -> None:
        self.cpu = cpu
        self.regs = cpu.regs
        self.settings = settings
        self.streams = streams
        self.clock = Clock(cpu)
        self.work = Work(settings, lambda: self.clock.now)
        """Of the service that the host is carrying out."""
        self.notices: dict[str, str] = {}
        self.ports = Ports(self._mention_empty_port)
        cpu.port_in, cpu.port_out = self.ports.read, self.ports.write
        self.devices: list[Device] = []
        self._timed: list[Device] = []
        self.next_event = NEVER
        self.caught_up_at = -1
        self.stubs = range(0)
        """The addresses at which the host serves calls."""
        self.on_dos_call: Callable[[], None] | None = None
        """Called as a program enters INT 21h, whichever DOS it runs on."""
        self.calls_served = 0
        self.key_watch: KeyWatch | None = None
        """There is one while keys come through the keyboard."""
        self.key_listeners: list[Callable[[str], None]] = []
        self._empty_checks = self._last_empty_check = self._instructions_at_first_check = 0

    def charge(self, operation: str | None = None, times: int = 1) -> None:
        """Moves the clock on by the work so far, and by this operation."""
        if operation:
            self.work.do(operation, times)
        self.clock.charge(self.work.take())

    def announce_key(self, name: str) -> None:
        """A key of the script is about to be typed. `name` is as the script spells it."""
        for listener in self.key_listeners:
            listener(name)

    def notice(self, topic: str, text: str) -> None:
        """Something the user should know, said once for each topic."""
        if len(self.notices) < MOST_NOTICES:
            self.notices.setdefault(topic, text)

    def attach(self, device: _Kind) -> _Kind:
        device.attach(self)
        self.devices.append(device)
        if (type(device).advance, type(device).next_event) != (Device.advance, Device.next_event):
            self._timed.append(device)
        self.reschedule()
        return device

    def device(self, kind: type[_Kind]) -> _Kind:
        for device in self.devices:
            if isinstance(device, kind):
                return device
        raise MachineError(f"the machine has no {kind.__name__}")

    def catch_up(self) -> None:
        """Brings every device up to the present."""
        now = self.caught_up_at = self.clock.now
        for device in self._timed:
            device.advance(now)
        self.reschedule()

    def reschedule(self) -> None:
        earliest = NEVER
        for device in self._timed:
            if (event := device.next_event()) is not None and event < earliest:
                earliest = event
        if earliest < self.next_event:
            # The CPU was told to run further than that.
            self.cpu.stop()
        self.next_event = earliest

    def _mention_empty_port(self, port: int, use: str) -> None:
        outcome = " and gave FFh" if use == "read" else ""
        self.notice(f"{use} {port}", f"port {port:02X}h, {use} near {self.place()}, has no device{outcome}")

    def place(self) -> str:
        return f"{self.regs.cs:04X}:{self.regs.ip:04X}"

    def unpack(self, layout: str, address: int) -> tuple[int, ...]:
        """Little-endian numbers, laid out as for `struct`."""
        return struct.unpack("<" + layout, self.cpu.read(address, struct.calcsize("<" + layout)))

    def pack(self, layout: str, address: int, *values: int | bytes) -> None:
        self.cpu.write(address, struct.pack("<" + layout, *values))

    def read_byte(self, address: int) -> int:
        return self.cpu.read(address, 1)[0]

    def read_pointer(self, address: int) -> int:
        """The linear address that a far pointer holds."""
        offset, segment = self.unpack("HH", address)
        return linear(segment, offset)

    def read_string(self, address: int, end: bytes, most: int) -> bytes | None:
        """The bytes before `end`, or None if it is not among the first `most`."""
        for size in (min(most, 256), most):
            text, found, _ = self.cpu.read(address, size).partition(end)
            if found:
                return text
        return None

    @property
    def ds_dx(self) -> int:
        return linear(self.regs.ds, self.regs.dx)

    # The rest is for use during a service, when the stack holds the caller's IP, CS and flags.

    def return_address(self) -> tuple[int, int]:
        stack, top = self.regs.ss, self.regs.sp
        return self.cpu.read_word(linear(stack, top + 2)), self.cpu.read_word(linear(stack, top))

    def caller(self) -> str:
        """CS:IP of the INT instruction."""
        segment, offset = self.return_address()
        return f"{segment:04X}:{(offset - 2) & 0xFFFF:04X}"

    def caller_registers(self) -> dict[str, int]:
        """The registers as they would be after the return."""
        segment, offset = self.return_address()
        flags = self.cpu.read_word(linear(self.regs.ss, self.regs.sp + 4))
        returned = {"cs": segment, "ip": offset, "flags": flags, "sp": (self.regs.sp + 6) & 0xFFFF}
        return self.regs.as_dict() | returned

    def return_flag(self, flag: int, value: bool) -> None:
        address = linear(self.regs.ss, self.regs.sp + 4)
        flags = self.cpu.read_word(address)
        if bool(flags & flag) != value:
            self.cpu.write_word(address, flags ^ flag)

    def no_more_input(self) -> InputExhausted:
        return InputExhausted(f"the program waits for input at {self.caller()}, but the input has ended")

    def found_no_input(self) -> None:
        """A program that does nothing but check for input is waiting for it."""
        if self.key_watch:
            self.key_watch.polled()
            return
        if self._last_empty_check != self.calls_served - 1 or not self._empty_checks:
            self._empty_checks, self._instructions_at_first_check = 0, self.cpu.instructions
        self._last_empty_check = self.calls_served
        self._empty_checks += 1
        if self._empty_checks == _CHECKS_OF_A_WAIT:
            self._empty_checks = 0
            work = self.cpu.instructions - self._instructions_at_first_check
            if work < _CHECKS_OF_A_WAIT * _INSTRUCTIONS_OF_A_CHECK and not self.streams.input.wait():
                raise self.no_more_input()
