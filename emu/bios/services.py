"""Connects interrupts to services written in Python.

Every vector points at its own stub in ROM, and a service runs when the CPU reaches the stub. So a
program can read a vector, hook it and chain to the old handler, as on the real machine.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeVar

from emu.board import CARRY, Board, linear
from emu.devices.i8259 import InterruptController
from emu.errors import UnsupportedCall
from emu.hardware import Cost
from proper16_base.options import option

ROM_SEGMENT = 0xF000
_FIRST_STUB = 0xE000
_STUB_BYTES = 16
STUBS = range(linear(ROM_SEGMENT, _FIRST_STUB), linear(ROM_SEGMENT, _FIRST_STUB + 256 * _STUB_BYTES))
IRET = b"\xcf"

_BIOS_VECTORS = range(0x20)
# The BIOS and DOS fill these. Programs look for add-ons by testing the others for zero.
_FILLED_VECTORS = range(0x40)
# After a stub's IRET. STI; HLT; CLI; JMP stub
_WAIT_OFFSET, _WAIT_CODE = 4, bytes.fromhex("FB F4 FA EBF7")
# Calls that do nothing but ask: for a key, the time, the cursor, the mouse, or an add-on.
_QUESTIONS = {0x08, 0x09, 0x11, 0x15, 0x16, 0x1A, 0x1C, 0x28, 0x2A, 0x2F, 0x33}
_QUESTIONS_BY_FUNCTION = {
    0x10: (0x01, 0x02, 0x03, 0x04, 0x08, 0x0F),
    0x21: (0x06, 0x0B, 0x0C, 0x19, 0x25, 0x2A, 0x2C, 0x33, 0x35, 0x44),
}
_INTERRUPT_NAMES = {
    0x05: "print screen",
    0x10: "video",
    0x13: "disk sectors",
    0x14: "serial port",
    0x15: "cassette and AT services",
    0x16: "keyboard",
    0x17: "printer",
    0x18: "ROM BASIC",
    0x19: "reboot",
    0x1A: "clock",
    0x21: "DOS",
    0x25: "absolute disk read",
    0x26: "absolute disk write",
    0x2E: "command interpreter",
    0x67: "expanded memory",
}

_Method = TypeVar("_Method", bound=Callable[..., None])


class NotServed(Exception):
    """A real machine does this, and we cannot. The text, if any, says what."""


class Refused(Exception):
    """A real machine ignores or refuses this too. The text, if any, names the subfunction."""


class Diverted(Exception):
    """The service has sent the CPU elsewhere, and the call will start again or never end."""


class MustWait(Exception):
    """The call starts again after the next interrupt."""


class Service(NamedTuple):
    name: str
    run: Callable[[], None]


def serves(vector: int, *functions: int) -> Callable[[_Method], _Method]:
    """Marks a method as the service for some values of AH, or for all. Profiles show its name."""

    def mark(method: _Method) -> _Method:
        keys = [(vector, function) for function in functions or [None]]
        method.__dict__.setdefault("served", []).extend(keys)
        return method

    return mark


def is_question(vector: int, function: int) -> bool:
    """Whether a program that makes this call may still be doing nothing but wait."""
    return vector in _QUESTIONS or function in _QUESTIONS_BY_FUNCTION.get(vector, ())


def stub_offset(vector: int) -> int:
    return _FIRST_STUB + vector * _STUB_BYTES


def stub_address(vector: int) -> int:
    return linear(ROM_SEGMENT, stub_offset(vector))


class Services:
    def __init__(self, board: Board, *, keep_going: bool, strict_calls: bool) -> None:
        """With `strict_calls`, a function number that no DOS has is taken for a fault."""
        self._strict_calls = strict_calls
        self.around_dos_call: Callable[[Callable[[], None]], None] = lambda service: service()
        self._board = board
        self._interrupts = board.device(InterruptController)
        self._keep_going = keep_going
        self._table: dict[tuple[int, int | None], Service] = {}
        self.observer: Callable[[str, Cost], None] | None = None
        """Told the name and cost of each call."""
        board.stubs = STUBS
        cpu = board.cpu
        cpu.load_rom(STUBS.start, (IRET * _WAIT_OFFSET + _WAIT_CODE).ljust(_STUB_BYTES, IRET) * 256)
        for vector in _FILLED_VECTORS:
            board.pack("HH", vector * 4, stub_offset(vector), ROM_SEGMENT)
            cpu.add_trap(stub_address(vector), partial(self._serve, vector))

    def add(self, *families: Any) -> None:
        """Registers the methods that `serves` marked."""
        for family in families:
            for name, method in vars(type(family)).items():
                for vector, function in getattr(method, "served", ()):
                    title = f"{_call_name(vector, function)} {name.replace('_', ' ')}"
                    self._table[vector, function] = Service(title, getattr(family, name))

    def _serve(self, vector: int) -> None:
        board, clock = self._board, self._board.clock
        board.calls_served += 1
        function = board.regs.ah
        if board.on_dos_call and vector == 0x21:
            board.on_dos_call()
        board.work.function = function if vector == 0x21 else None
        disk, dos = clock.disk, clock.dos
        service = self._table.get((vector, function)) or self._table.get((vector, None))
        prints = (vector, function) == (0x21, 0x06) and board.key_watch and board.regs.dl != 0xFF
        if board.key_watch and (prints or not is_question(vector, function)):
            board.key_watch.worked(on_screen=vector == 0x10)
        try:
            self._carry_out(vector, function, service)
        except MustWait:
            board.regs.ip = stub_offset(vector) + _WAIT_OFFSET
        except Diverted:
            board.charge("other DOS call")
        else:
            if own_price := OWN_PRICES.get((vector, function)):
                board.charge(own_price)
            elif clock.dos == dos:
                board.charge("other BIOS call" if vector in _BIOS_VECTORS else "other DOS call")
        board.work.function = None
        if self.observer:
            name = service.name if service else _call_name(vector, function)
            self.observer(name, Cost(clock.disk - disk, clock.dos - dos))
        if clock.now >= board.next_event:
            # The real service would have run with interrupts enabled.
            board.catch_up()
            self._interrupts.offer_to_host()
        # Time has jumped, so the machine must work out afresh how far the CPU may run.
        board.cpu.stop()

    def _carry_out(self, vector: int, function: int, service: Service | None) -> None:
        try:
            if service is None:
                raise NotServed if vector == 0x21 and self._strict_calls else Refused
            self.around_dos_call(service.run) if vector == 0x21 else service.run()
        except (NotServed, Refused) as lack:
            self._refuse(vector, function, str(lack), as_real=isinstance(lack, Refused))

    def _refuse(self, vector: int, function: int, detail: str, *, as_real: bool) -> None:
        board = self._board
        call = _call_name(vector, function)
        if about := ": ".join(filter(None, [_INTERRUPT_NAMES.get(vector), detail])):
            call += f" ({about})"
        message = f"unsupported call {call} at {board.caller()}"
        if as_real:
            outcome = "refused" if detail else "ignored"
            board.notice(call, f"{call} at {board.caller()} was {outcome}, as on an XT")
        elif self._keep_going:
            board.notice(call, f"{message}, answered with an error")
        else:
            raise UnsupportedCall(f"{message}; {option('keep_going', True)} answers it with an error instead")
        if detail or not as_real:
            board.return_flag(CARRY, True)
        if vector == 0x21:
            # DOS answers an unknown function with AL=0, and an unknown subfunction with error 1.
            board.regs.ax = 1 if detail else function << 8


def _call_name(vector: int, function: int | None) -> str:
    return f"INT {vector:02X}h" + ("" if function is None else f" AH={function:02X}h")


_MEASURED_FUNCTIONS = {
    0x10: (0x02, 0x03, 0x06, 0x08, 0x09, 0x0A, 0x0F),
    0x1A: (0x00,),
    0x21: (
        0x01,
        0x02,
        0x06,
        0x07,
        0x08,
        0x09,
        0x0A,
        0x0B,
        0x1A,
        0x25,
        0x29,
        0x2A,
        0x2C,
        0x35,
        0x44,
        0x45,
        0x47,
        0x48,
        0x49,
        0x4A,
    ),
}
OWN_PRICES = {
    (vector, each): _call_name(vector, each)
    for vector, functions in _MEASURED_FUNCTIONS.items()
    for each in functions
}
"""The calls that have a price of their own, beside that of their operations. The others share one."""
