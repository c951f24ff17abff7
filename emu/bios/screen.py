"""The text screen as the BIOS keeps it: its pages, its cursors, and a teletype that writes on it."""

from emu.board import Board
from emu.devices.display import ROWS, VIDEO_BYTES, VIDEO_MEMORY, screen_text

NORMAL = 0x07

# The BIOS data area, where programs also look.
_MODE = 0x449
_CURSORS = 0x450
_CURSOR_SHAPE = 0x460
_PAGE = 0x462
# Text that DOS printed is drawn only when someone looks, and only the last of it can still be on view.
_MOST_UNDRAWN_BYTES = 16_000


class Screen:
    def __init__(self, board: Board) -> None:
        self._board = board
        self._cpu = board.cpu
        self._undrawn = bytearray()
        self.set_mode(3)

    def set_mode(self, mode: int) -> None:
        self.mode = mode
        self.columns = 40 if mode < 2 else 80
        self._page_bytes = 0x800 if mode < 2 else 0x1000
        self._cpu.write(VIDEO_MEMORY, bytes([0x20, NORMAL]) * (VIDEO_BYTES // 2))
        self._board.pack("BHH", _MODE, mode, self.columns, self._page_bytes)
        self._cpu.write(_CURSORS, bytes(16))
        self._priced_cursor = 0, 0
        self.cursor_shape = 0x0607
        self.show_page(0)
        self._board.pack("H", _PAGE + 1, 0x3D4)

    def show_page(self, page: int) -> None:
        self.page = page % (VIDEO_BYTES // self._page_bytes)
        self._board.pack("H", _MODE + 5, self.page * self._page_bytes)
        self._board.pack("B", _PAGE, self.page)

    @property
    def cursor_shape(self) -> int:
        return self._cpu.read_word(_CURSOR_SHAPE)

    @cursor_shape.setter
    def cursor_shape(self, shape: int) -> None:
        self._cpu.write_word(_CURSOR_SHAPE, shape)

    def cursor(self, page: int) -> tuple[int, int]:
        """Row and column."""
        column, row = self._cpu.read(_CURSORS + page % 8 * 2, 2)
        return row, column

    def move_cursor(self, page: int, row: int, column: int) -> None:
        self._cpu.write(_CURSORS + page % 8 * 2, bytes([column, row]))
        self._priced_cursor = row, column

    def address(self, page: int, row: int, column: int) -> int:
        return VIDEO_MEMORY + (page * self._page_bytes + (row * self.columns + column) * 2) % VIDEO_BYTES

    def put(self, page: int, character: int, attribute: int | None, count: int = 1) -> None:
        """Writes at the cursor, which stays. Without an attribute, the old ones stay too."""
        address = self.address(page, *self.cursor(page))
        count = min(count, (VIDEO_MEMORY + VIDEO_BYTES - address) // 2)
        cells = bytearray(self._cpu.read(address, count * 2))
        cells[::2] = bytes([character]) * count
        if attribute is not None:
            cells[1::2] = bytes([attribute]) * count
        self._cpu.write(address, bytes(cells))

    def scroll(self, rows: range, columns: range, lines_up: int, attribute: int) -> None:
        """Moves a window's text up, or down if negative. Zero lines clears it."""
        addresses = [self.address(self.page, row, columns.start) for row in rows]
        old = [self._cpu.read(address, len(columns) * 2) for address in addresses]
        blank = bytes([0x20, attribute]) * len(columns)
        for index, address in enumerate(addresses):
            kept = lines_up and 0 <= index + lines_up < len(old)
            self._cpu.write(address, old[index + lines_up] if kept else blank)

    def type(self, text: bytes) -> None:
        """Teletype output. Call `draw` before looking at the screen."""
        self._undrawn += text
        del self._undrawn[:-_MOST_UNDRAWN_BYTES]

    def scrolls_for(self, text: bytes) -> int:
        """How often a real screen would scroll for this text. It would not show what is redirected."""
        row, column = self._priced_cursor
        for index, piece in enumerate(text.split(b"\r")):
            wraps, column = divmod(column * (index == 0) + len(piece) - piece.count(b"\n"), self.columns)
            row += wraps + piece.count(b"\n")
        self._priced_cursor = min(row, ROWS - 1), column
        return max(0, row - ROWS + 1)

    def draw(self) -> None:
        if not self._undrawn:
            return
        start, width = self.address(self.page, 0, 0), self.columns
        cells = bytearray(self._cpu.read(start, ROWS * width * 2))
        row, column = self.cursor(self.page)
        row, column = min(row, ROWS - 1), min(column, width - 1)
        for character in self._undrawn:
            if character == 0x0D:
                column = 0
            elif character == 0x0A:
                row += 1
            elif character == 0x08:
                column = max(0, column - 1)
            elif character == 0x09:
                column = (column | 7) + 1
            elif character != 0x07:
                cells[(row * width + column) * 2] = character
                column += 1
            if column >= width:
                row, column = row + 1, 0
            if row == ROWS:
                cells = cells[width * 2 :] + bytes([0x20, NORMAL]) * width
                row -= 1
        self._undrawn.clear()
        self._cpu.write(start, bytes(cells))
        self._cpu.write(_CURSORS + self.page % 8 * 2, bytes([column, row]))

    def text(self) -> bytes:
        """The characters on view, a line for each row, without the blanks at the ends."""
        self.draw()
        return screen_text(self._board, self.page * self._page_bytes, self.columns)
