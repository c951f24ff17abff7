"""What a handle or an FCB can stand for: a file on the disk, a device, or one of the host's streams."""

from collections.abc import Callable

from emu.bios.screen import Screen
from emu.board import Board
from emu.board.streams import Input
from emu.disk.model.streams import StreamCosts
from emu.dos.files.drive import DRIVE_NUMBER, Entry
from emu.dos.files.line_editor import edit_line
from emu.dos.files.volume import Volume
from emu.dos.structures.codes import Code, DosError

# The bits of the device information word.
IS_DEVICE, NOT_AT_END, RAW = 0x80, 0x40, 0x20
_CONSOLE = 0x80D3
_UNWRITTEN_FILE = 0x40 | DRIVE_NUMBER - 1
_LONGEST_CONSOLE_LINE = 127
_END_OF_FILE = b"\x1a"


class File:
    """As it stands, the device NUL."""

    information = 0x80C4
    entry: Entry | None = None

    def __init__(self, board: Board) -> None:
        self.board = board
        self.readable = self.writable = self.inheritable = True
        self.handles = 0

    def read(self, count: int) -> bytes:
        self.board.charge("device call")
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
        self._line = b""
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

    def _charge_read(self, position: int, count: int, wanted: int) -> None:
        if self.information & IS_DEVICE:
            self.board.work.do("character read", count)
            self.board.work.do("device call")
        else:
            self._costs.read(position, count, wanted)
        self.board.charge()

    def _read_typed(self, count: int) -> bytes:
        """A line at a time, ending in CR LF. Ctrl-Z marks the end."""
        if count and not self._line:
            echo = self.board.streams.write_error if self._input.is_terminal else lambda _text: None
            line = edit_line(self._input.read_key, echo, _LONGEST_CONSOLE_LINE)
            if line is not None:
                echo(b"\n")
                self._line = (line + b"\r\n").partition(_END_OF_FILE)[0]
        data, self._line = self._line[:count], self._line[count:]
        return data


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

    def __init__(self, board: Board, volume: Volume, entry: Entry) -> None:
        super().__init__(board)
        self._volume = volume
        self.entry = entry
        self.information = _UNWRITTEN_FILE
        self._position = 0

    def read(self, count: int) -> bytes:
        if not self.readable:
            raise DosError(Code.ACCESS_DENIED)
        data = self._volume.read(self.entry, self._position, count)
        self._position += len(data)
        return data

    def write(self, data: bytes) -> int:
        """Writing nothing makes the file end at the position."""
        if not self.writable:
            raise DosError(Code.ACCESS_DENIED)
        self.information &= ~NOT_AT_END
        if not data:
            self._volume.set_size(self.entry, self._position)
            return 0
        count = self._volume.write(self.entry, self._position, data)
        self._position += count
        return count

    def ready(self) -> bool:
        return self._position < self.size()

    def tell(self) -> int:
        return self._position

    def seek(self, position: int) -> None:
        self._position = position

    def size(self) -> int:
        return self._volume.size(self.entry)

    def close(self) -> None:
        self._volume.close(self.entry)
