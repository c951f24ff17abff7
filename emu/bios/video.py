"""INT 10h in text modes, and the colour adapter's ports.

Characters written through the BIOS also go to standard output, laid out as lines as far as a stream
allows. Those that a program stores straight into video memory are only on the screen.
"""

from emu.bios.screen import Screen
from emu.bios.services import NotServed, serves
from emu.board import Board, linear
from emu.devices.display import ROWS, VIDEO_BYTES

_TEXT_MODES = range(4)
_MONOCHROME_MODE = 7


def cursor_move(start: tuple[int, int], end: tuple[int, int]) -> bytes:
    """What stands in a stream for a move from one row and column to another."""
    (last_row, last_column), (row, column) = start, end
    if row != last_row:
        return b"\r\n" * max(1, row - last_row) + b" " * column
    return b" " * (column - last_column) + b"\b" * (last_column - column)


class Video:
    def __init__(self, board: Board, screen: Screen) -> None:
        self._board = board
        self._regs = board.regs
        self._screen = screen
        # Where on the screen the stream's next character would fall, and the stream's size then.
        self._streamed_to = (0, 0)
        self._stream_size = 0

    @serves(0x10, 0x00)
    def set_video_mode(self) -> None:
        mode = self._regs.al & 0x7F
        if mode not in _TEXT_MODES and mode != _MONOCHROME_MODE:
            raise NotServed(f"graphics mode {mode:02X}h")
        self._drawn().set_mode(mode if mode in _TEXT_MODES else 2)
        self._board.charge("screen cell written", VIDEO_BYTES // 2)

    @serves(0x10, 0x01)
    def set_cursor_shape(self) -> None:
        self._screen.cursor_shape = self._regs.cx

    @serves(0x10, 0x02)
    def move_cursor(self) -> None:
        self._drawn().move_cursor(self._regs.bh, self._regs.dh, self._regs.dl)

    @serves(0x10, 0x03)
    def read_cursor(self) -> None:
        self._regs.dh, self._regs.dl = self._drawn().cursor(self._regs.bh)
        self._regs.cx = self._screen.cursor_shape

    @serves(0x10, 0x04)
    def read_light_pen(self) -> None:
        self._regs.ah = 0

    @serves(0x10, 0x05)
    def show_page(self) -> None:
        self._drawn().show_page(self._regs.al)

    @serves(0x10, 0x06, 0x07)
    def scroll_window(self) -> None:
        regs, screen = self._regs, self._drawn()
        rows = range(regs.ch, min(regs.dh + 1, ROWS))
        columns = range(regs.cl, min(regs.dl + 1, screen.columns))
        lines_up = regs.al if regs.ah == 0x06 else -regs.al
        screen.scroll(rows, columns, lines_up, regs.bh)
        moved_rows = max(0, len(rows) - regs.al) if regs.al else 0
        self._board.charge("screen cell moved", moved_rows * len(columns))
        self._board.charge("screen cell written", (len(rows) - moved_rows) * len(columns))
        row, column = self._streamed_to
        if row in rows:
            self._streamed_to = (row - lines_up, column)

    @serves(0x10, 0x08)
    def read_character(self) -> None:
        screen, page = self._drawn(), self._regs.bh
        self._regs.ax = self._board.cpu.read_word(screen.address(page, *screen.cursor(page)))

    @serves(0x10, 0x09, 0x0A)
    def write_character(self) -> None:
        regs, screen = self._regs, self._drawn()
        count = min(regs.cx, ROWS * screen.columns)
        screen.put(regs.bh, regs.al, regs.bl if regs.ah == 0x09 else None, count)
        self._board.charge("screen cell written", count)
        # A run of blanks erases, which a stream cannot.
        if count == 1 or regs.al != 0x20:
            self._stream(bytes([regs.al]) * count, screen.cursor(regs.bh))

    @serves(0x10, 0x0B)
    def set_palette(self) -> None:
        """In a text mode this colours the border, which has no text."""

    @serves(0x10, 0x0E)
    def teletype(self) -> None:
        self._type(bytes([self._regs.al]))

    @serves(0x10, 0x0F)
    def read_video_mode(self) -> None:
        self._regs.ax = self._screen.columns << 8 | self._screen.mode
        self._regs.bh = self._screen.page

    @serves(0x10, 0x11, 0x12, 0x1A, 0x1B, 0xEF, 0xFE, 0xFF)
    def probe_for_later_adapter(self) -> None:
        """Programs learn that there is no EGA, VGA, Hercules driver or TopView from unchanged registers."""

    @serves(0x10, 0x13)
    def write_string(self) -> None:
        regs, screen = self._regs, self._drawn()
        stride = 2 if regs.al & 2 else 1
        text = self._board.cpu.read(linear(regs.es, regs.bp), regs.cx * stride)[::stride]
        before = screen.cursor(screen.page)
        screen.move_cursor(screen.page, regs.dh, regs.dl)
        self._type(text)
        if not regs.al & 1:
            screen.move_cursor(screen.page, *before)

    def _drawn(self) -> Screen:
        """The screen, with what DOS has printed since the last call."""
        screen = self._screen
        screen.draw()
        if self._stream_size != self._board.streams.output.size:
            self._stream_size = self._board.streams.output.size
            self._streamed_to = screen.cursor(screen.page)
        return screen

    def _type(self, text: bytes) -> None:
        screen = self._drawn()
        self._stream(text, screen.cursor(screen.page))
        self._board.work.do("screen scrolled", screen.scrolls_for(text))
        screen.type(text)
        screen.draw()
        self._streamed_to = screen.cursor(screen.page)
        self._board.charge("teletype character", len(text))

    def _stream(self, text: bytes, place: tuple[int, int]) -> None:
        row, column = place
        output = self._board.streams.output
        output.write(cursor_move(self._streamed_to, place) + text)
        self._streamed_to, self._stream_size = (row, column + len(text)), output.size
