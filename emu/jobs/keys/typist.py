"""Types a script on the keyboard, each key when the program waits for one."""

from collections import deque
from collections.abc import Callable

from emu.bios.keyboard import KeyBuffer
from emu.board import Board
from emu.devices.i8255 import KEYBOARD_LINE, PeripheralInterface
from emu.devices.i8259 import InterruptController
from emu.devices.keyboard import Keyboard
from emu.errors import InputExhausted
from emu.jobs.keys.script import After, Glimpse, Key, KeyScript, Pause, WaitFor
from emu.jobs.keys.waiting import Evidence, WaitWatch

_LOOK_CYCLES = 1 << 18
# A program that polls may also be watching the clock, and go on by itself.
PATIENCE_SECONDS = 30
_MOST_WAITING_SECONDS = 600


class Typist:
    def __init__(self, board: Board, script: KeyScript, screen: Callable[[], bytes]) -> None:
        self._board, self.script, self._screen = board, script, screen
        self._items = deque(script.items)
        self._keyboard, self._buffer = board.device(Keyboard), KeyBuffer(board)
        self._interface, self._interrupts = (
            board.device(PeripheralInterface),
            board.device(InterruptController),
        )
        self.watch = WaitWatch(board, self._is_key_on_its_way, self._on_wait)
        self._next_look = 0
        self._idle_at_first_wait: int | None = None
        self._begin_afresh()

    @property
    def keys_left(self) -> int:
        return sum(isinstance(item, Key) for item in self._items)

    def look(self) -> None:
        """Called whenever the CPU pauses."""
        now = self._board.clock.now
        if now < self._next_look:
            return
        self._next_look = now + _LOOK_CYCLES
        self._pass_what_is_on_screen()
        elapsed = (now - self._last_step) * 1000 // self._board.settings.clock_hz
        if not self._items:
            self._ask(None, elapsed if self._idle_at_first_wait is None else None)
        if self._items and isinstance(head := self._items[0], After) and elapsed >= head.milliseconds:
            self._items.popleft()
            self._type_next()
        self.watch.look()

    def _on_wait(self, evidence: Evidence) -> None:
        board, items = self._board, self._items
        idle = board.clock.split().idle
        if self._idle_at_first_wait is None:
            self._idle_at_first_wait = idle
        waited = idle - self._idle_at_first_wait
        # The time of a guessed wait is not idle, so no pause would ever end.
        while evidence is Evidence.GUESSED or waited * 1000 >= self._pause * board.settings.clock_hz:
            self._pass_what_is_on_screen()
            if not items:
                self._ask(evidence, None)
            if items and isinstance(head := items[0], Pause):
                self._pause += head.milliseconds
                items.popleft()
                if evidence is Evidence.GUESSED and not items:
                    return
            elif (self._buffer.peek() is None or self.watch.handles_keys_itself) and self._type_next():
                if evidence is Evidence.GUESSED:
                    text = "a key was typed while the program polled and worked; its time counts as work"
                    board.notice("guessed wait", text)
                return
            else:
                self._check_patience(evidence, idle, waited)
                break
        if evidence is Evidence.STUCK:
            board.clock.stay_halted(min(board.next_event, board.clock.now + _LOOK_CYCLES))
            board.cpu.stop()

    def _check_patience(self, evidence: Evidence, idle: int, waited: int) -> None:
        head, seconds = self._items[0] if self._items else None, self._board.settings.seconds
        since_work = min(waited, idle - self.watch.idle_at_last_work)
        is_patient = seconds(since_work) < PATIENCE_SECONDS and seconds(waited) < _MOST_WAITING_SECONDS
        if isinstance(head, After) or (is_patient and (head or evidence is not Evidence.BLOCKED)):
            return
        if isinstance(head, WaitFor):
            raise InputExhausted(
                f"{self.script.name}:{head.line}: the program waits for a key, "
                f"and {head.text!r} is not on the screen"
            )
        cause = "does not take the last one" if head else f"{self.script.name} has no more"
        raise InputExhausted(f"the program waits for a key, but {cause}")

    def _ask(self, evidence: Evidence | None, busy: int | None) -> None:
        glimpse = Glimpse(self._board, self._screen, evidence is not None, evidence is Evidence.BLOCKED, busy)
        self._items.extend(self.script.more(glimpse) if self.script.more else ())

    def _type_next(self) -> bool:
        if not self._items or not isinstance(key := self._items[0], Key):
            return False
        self._items.popleft()
        self._board.announce_key(key.name)
        self._keyboard.send(key.scan_codes)
        self._begin_afresh()
        return True

    def _pass_what_is_on_screen(self) -> None:
        while self._items and isinstance(head := self._items[0], WaitFor):
            shown = self._screen().decode(self._board.settings.codepage)
            if " ".join(head.text.split()) not in " ".join(shown.split()):
                return
            self._items.popleft()
            self._last_step = self._board.clock.now

    def _begin_afresh(self) -> None:
        self._last_step, self._pause = self._board.clock.now, 0
        self._idle_at_first_wait = None

    def _is_key_on_its_way(self) -> bool:
        in_hand = self._interrupts.isr >> KEYBOARD_LINE & 1 or not self._interface.takes_scan_code
        return bool(self._keyboard.is_sending or in_hand)
