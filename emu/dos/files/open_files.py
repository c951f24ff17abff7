"""What a handle or an FCB can stand for: a file on the disk, a device, or one of the host's streams."""

import struct
from collections.abc import Callable
from contextlib import suppress
from datetime import date, time, timedelta

from emu.bios.screen import Screen
from emu.board import Board
from emu.board.streams import Input
from emu.disk.model.streams import StreamCosts
from emu.dos.files.calendar import Calendar
from emu.dos.files.disks import Disk
from emu.dos.files.drive import HOME_LETTER, Entry, drive_number
from emu.dos.files.line_editor import LineEditor
from emu.dos.structures.codes import Code, DosError

# The bits of the device information word.
IS_DEVICE, NOT_AT_END, RAW = 0x80, 0x40, 0x20
_CONSOLE = 0x80D3
_UNWRITTEN_FILE = NOT_AT_END | drive_number(HOME_LETTER) - 1
_LONGEST_CONSOLE_LINE = 127
_END_OF_FILE = b"\x1a"
CTRL_C = 0x03
_FIRST_DAY = date(1980, 1, 1)


class Break(Exception):
    """A call that watches for Ctrl-C has met one."""


class File:
    """As it stands, the device NUL."""

    information = 0x80C4
    entry: Entry | None = None

    def __init__(self, board: Board) -> None:
        self.board = board
        self.readable = self.writable = self.inheritable = True
        self.handles = 0
        self._stamp: tuple[int, int] | None = None

    def read(self, count: int) -> bytes:
        self.board.charge("device call")
        self.information &= ~NOT_AT_END
        return b""

    def write(self, data: bytes) -> int:
        self.board.charge("device call")
        return len(data)

    def read_byte(self) -> int | None:
        """For the character functions. None at the end."""
        data = self.read(1)
        return data[0] if data else None

    def read_key(self) -> int | None:
        """As `read_byte`, for a line that is being typed."""
        return self.read_byte()

    def ready(self) -> bool:
        return False

    def take_break(self) -> bool:
        """Takes a Ctrl-C, if that is what comes next."""
        return False

    def stamp(self) -> tuple[int, int] | None:
        return self._stamp

    def set_stamp(self, date: int, time: int) -> None:
        self.information &= ~NOT_AT_END
        self._stamp = date, time

    def tell(self) -> int:
        return 0

    def seek(self, position: int) -> None:
        """A device has no position."""

    def size(self) -> int:
        return 0

    def close(self) -> None:
        self.board.charge("close begun")


class AbsentDevice(File):
    """A printer or a serial port."""

    information = 0x80C0

    def __init__(self, board: Board, name: str) -> None:
        super().__init__(board)
        self._name = name

    def write(self, data: bytes) -> int:
        self.board.notice(
            self._name, f"what the program sent to {self._name} was dropped: nothing is attached"
        )
        return super().write(data)


class ClockDevice(File):
    """CLOCK$: the days since 1980, and then the minutes, hours, hundredths and seconds."""

    information = 0x80C8
    _LAYOUT = struct.Struct("<H4B")

    def __init__(self, board: Board, calendar: Calendar) -> None:
        super().__init__(board)
        self._calendar = calendar

    def read(self, count: int) -> bytes:
        self.board.charge("device call")
        now = self._calendar.now()
        days = (now.date() - _FIRST_DAY).days & 0xFFFF
        return self._LAYOUT.pack(days, now.minute, now.hour, now.microsecond // 10_000, now.second)[:count]

    def write(self, data: bytes) -> int:
        with suppress(struct.error, ValueError):
            days, minute, hour, hundredths, second = self._LAYOUT.unpack_from(data)
            self._calendar.set_time(time(hour, minute, second, hundredths * 10_000))
            self._calendar.set_date(_FIRST_DAY + timedelta(days))
        return super().write(data)


class Console(File):
    """CON, and the three standard streams. One that is redirected costs what a file does."""

    def __init__(
        self,
        board: Board,
        screen: Screen,
        costs: StreamCosts,
        send: Callable[[bytes], None],
        *,
        redirected: bool,
    ) -> None:
        super().__init__(board)
        self._screen = screen
        self._costs = costs
        self._send = send
        self._line = self._last_line = b""
        self._editor = LineEditor()
        self.information = _UNWRITTEN_FILE if redirected else _CONSOLE

    @property
    def _input(self) -> Input:
        return self.board.streams.console if self.information & IS_DEVICE else self.board.streams.input

    def read(self, count: int) -> bytes:
        position = self._input.position
        if self.information & IS_DEVICE and not self.information & RAW:
            data = self._read_typed(count)
        else:
            data = self._input.read(count)
        self._charge_read(position, len(data), count)
        if count and not data:
            self.board.found_no_input()
        return data

    def write(self, data: bytes) -> int:
        self._send(data)
        self._screen.type(data)
        if self.information & IS_DEVICE:
            shown = data if self.information & RAW else data.expandtabs()
            self._costs.write_console(
                len(shown), self._screen.scrolls_for(shown), raw=bool(self.information & RAW)
            )
        else:
            self._costs.write(len(data))
        self.board.charge()
        return len(data)

    def read_byte(self) -> int | None:
        position, data = self._input.position, self._input.read(1)
        self._charge_read(position, len(data), 1)
        return data[0] if data else None

    def read_key(self) -> int | None:
        position, key = self._input.position, self._input.read_key()
        self._charge_read(position, self._input.position - position, max(1, self._input.position - position))
        return key

    def ready(self) -> bool:
        self._costs.look_ahead()
        self.board.charge()
        return self._input.ready()

    def take_break(self) -> bool:
        return self._input.next_byte() == CTRL_C and self._input.read_key() is not None

    def _charge_read(self, position: int, count: int, wanted: int) -> None:
        if self.information & IS_DEVICE:
            self.board.work.do("character read", count)
            self.board.work.do("device call")
        else:
            self._costs.read(position, count, wanted)
        self.board.charge()

    def _read_typed(self, count: int) -> bytes:
        """A line at a time, ending in CR LF. One that begins with Ctrl-Z marks the end."""
        if count and not self._line:
            line = self._editor.edit(self._read_line_key, self._echo, _LONGEST_CONSOLE_LINE, self._last_line)
            if line is not None:
                self._echo(b"\n")
                self._line, self._last_line = b"" if line.startswith(_END_OF_FILE) else line + b"\r\n", line
        data, self._line = self._line[:count], self._line[count:]
        return data

    def _read_line_key(self) -> int | None:
        if (key := self._input.read_key()) == CTRL_C:
            self._editor.cancel()
            raise Break
        return key

    def _echo(self, text: bytes) -> None:
        if self._input.is_typed:
            self.board.streams.output.write(text)
            self._screen.type(text)
        elif self._input.is_terminal:
            self.board.streams.write_error(text)


class RedirectedInput(Console):
    def tell(self) -> int:
        return self._input.position

    def seek(self, position: int) -> None:
        self._input.position = position

    def size(self) -> int:
        return self._input.size()


class RedirectedOutput(Console):
    """It can only be appended to."""

    def tell(self) -> int:
        return self.board.streams.output.size

    def size(self) -> int:
        return self.tell()

    def close(self) -> None:
        self._costs.close_output()
        self.board.charge()


class DiskFile(File):
    entry: Entry

    def __init__(self, board: Board, disk: Disk, entry: Entry) -> None:
        super().__init__(board)
        self.volume = disk.volume
        self.entry = entry
        self.information = NOT_AT_END | disk.drive.number - 1
        self._position = 0

    def read(self, count: int) -> bytes:
        data = self.volume.read(self.entry, self._position, count)
        self._position += len(data)
        return data

    def write(self, data: bytes) -> int:
        """Writing nothing makes the file end at the position."""
        if not self.writable:
            raise DosError(Code.ACCESS_DENIED)
        self.information &= ~NOT_AT_END
        if not data:
            self.volume.set_size(self.entry, self._position)
            return 0
        count = self.volume.write(self.entry, self._position, data)
        self._position += count
        return count

    def ready(self) -> bool:
        return self._position < self.size()

    def stamp(self) -> tuple[int, int]:
        return self.volume.stamp(self.entry)

    def set_stamp(self, date: int, time: int) -> None:
        self.information &= ~NOT_AT_END
        self.volume.mark_changed(self.entry, (date, time))

    def tell(self) -> int:
        return self._position

    def seek(self, position: int) -> None:
        self._position = position

    def size(self) -> int:
        return self.volume.size(self.entry)

    def close(self) -> None:
        self.volume.close(self.entry)
