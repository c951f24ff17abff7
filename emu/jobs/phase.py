"""One part of a run, timed alone: from one event to another."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import NamedTuple

from emu.board import Board, linear
from emu.errors import MachineError
from emu.profiler.symbols import Symbols
from proper16_base.options import option

_MARK = re.compile(r"(?:(key|open):)?(.+?)(?:#([1-9][0-9]{0,8}))?", re.DOTALL)
_ADDRESS = re.compile(r"(?:([0-9A-F]{1,4}):([0-9A-F]{1,4})|0X([0-9A-F]{1,5})|([0-9][0-9A-F]{0,5})H)")
_OPENS_BY_PATH, _OPENS_BY_FCB = (0x3C, 0x3D, 0x4B, 0x5B), (0x0F, 0x16)
_LONGEST_PATH, _EXTENDED_FCB = 128, 0xFF


@dataclass(frozen=True)
class Phase:
    """Each end is a symbol, an address, `key:NAME` or `open:FILE`, and may add `#N` for its Nth time."""

    start: str | None = None
    end: str | None = None
    """Looked for only once the phase has started."""
    symbols: Symbols | None = None


class PhaseTimes(NamedTuple):
    start: str | None
    end: str | None
    started_at: int
    """The run's cycles until then."""
    whole_cycles: int
    ended: bool
    """False if the program ended first."""


class Mark:
    """Calls back once, when its event has come the wanted number of times."""

    def __init__(self, text: str, board: Board, origin: int, symbols: Symbols | None) -> None:
        """`origin` is the segment from which the program's offsets count."""
        found = _MARK.fullmatch(text)
        if not found:
            raise MachineError("a phase cannot begin or end at nothing")
        self._board, self._kind, self._what, self._wanted = board, found[1], found[2], int(found[3] or 1)
        self.text, self.seen = text, 0
        self._address = None if self._kind else _address(self._what, origin, symbols)
        self._undo: Callable[[], None] = lambda: None

    def watch(self, reached: Callable[[], None], under_way: bool = False) -> None:
        """If the program is at the mark's address already, that counts only at the program's start."""
        board, self._reached = self._board, reached
        if self._address is not None:
            self._watch_address(self._address, under_way)
        elif self._kind == "key":
            board.key_listeners.append(self._on_key)
            self._undo = lambda: setattr(
                board, "key_listeners", [each for each in board.key_listeners if each != self._on_key]
            )
        else:
            before = board.on_dos_call
            board.on_dos_call = lambda: self._on_dos_call(before)
            self._undo = lambda: setattr(board, "on_dos_call", before)

    def stop_watching(self) -> None:
        undo, self._undo = self._undo, lambda: None
        undo()

    def never_came(self) -> MachineError:
        how = f"came {self.seen:,} times" if self.seen else "never came"
        return MachineError(f"{option('start', self.text, flag='--from')}: the program ended, and this {how}")

    def _watch_address(self, address: int, under_way: bool) -> None:
        cpu = self._board.cpu
        served, passing = cpu.trap_at(address), cpu.instructions if under_way else None

        def trap() -> None:
            if cpu.instructions != passing:
                self._count()
            if served:
                served()

        cpu.add_trap(address, trap)
        self._undo = lambda: cpu.add_trap(address, served) if served else cpu.remove_trap(address)

    def _count(self) -> None:
        self.seen += 1
        if self.seen == self._wanted:
            self.stop_watching()
            self._reached()

    def _on_key(self, name: str) -> None:
        if self._what == "*" or _plain_key(name) == _plain_key(self._what):
            self._count()

    def _on_dos_call(self, before: Callable[[], None] | None) -> None:
        if before:
            before()
        name = _opened_name(self._board)
        wanted = self._what.upper().replace("/", "\\")
        if name and (fnmatchcase(name, wanted) or fnmatchcase(re.split(r"[\\:]", name)[-1], wanted)):
            self._count()


def _plain_key(name: str) -> str:
    return name if len(name) == 1 else name.strip("<>").lower()


def _opened_name(board: Board) -> str | None:
    function, place = board.regs.ah, board.ds_dx
    if function in _OPENS_BY_PATH:
        name = board.cpu.read(place, _LONGEST_PATH).partition(b"\0")[0].replace(b"/", b"\\")
    elif function in _OPENS_BY_FCB:
        field = board.cpu.read(place + (8 if board.read_byte(place) == _EXTENDED_FCB else 1), 11)
        name = (field[:8].rstrip() + b"." + field[8:].rstrip()).rstrip(b".")
    else:
        return None
    return name.decode(board.settings.codepage, "replace").upper()


def _address(text: str, origin: int, symbols: Symbols | None) -> int:
    """An offset as the profile shows it, SEGMENT:OFFSET as a trace does, or a symbol."""
    if symbols and (offset := symbols.offset_of(text)) is not None:
        return linear(origin) + offset
    if found := _ADDRESS.fullmatch(text.upper()):
        address = (
            linear(int(found[1], 16), int(found[2], 16))
            if found[1]
            else linear(origin) + int(found[3] or found[4], 16)
        )
        return address % (1 << 20)
    if found := re.fullmatch("(?:sub_|(?=[0-9]))([0-9A-Fa-f]{3,5})", text):
        return (linear(origin) + int(found[1], 16)) % (1 << 20)
    lack = (
        "the map has no such symbol"
        if symbols
        else f"there is no map to find a symbol in; see {option('symbols', flag='--map')}"
    )
    forms = "An address is written 0x1A3 or 1000:01A3, and an event key:<F9> or open:DATA.TXT"
    raise MachineError(f"{text}: {lack}. {forms}")
