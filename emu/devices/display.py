"""The colour adapter in its text modes: 16 KB of slow memory, the 6845's registers and the beam's position.

Each byte of memory costs the mean of its wait states, whatever the phase of the adapter's clock.
Left out: graphics, snow, the light pen, and frames other than the standard one.
"""

from emu.board import Board, Device

VIDEO_MEMORY = 0xB8000
VIDEO_BYTES = 0x4000
ROWS = 25
_INDEX_PORT, _DATA_PORT, _MODE_PORT, _COLOUR_PORT, _STATUS_PORT = 0x3D4, 0x3D5, 0x3D8, 0x3D9, 0x3DA
_START_HIGH, _START_LOW, _FIRST_READABLE = 12, 13, 14
_EIGHTY_COLUMNS = 0x01
# The beam, in periods of the 14.318 MHz crystal and in scan lines.
_CRYSTAL_HZ = 14_318_180
_LINE_DOTS, _VISIBLE_DOTS = 912, 640
_FRAME_LINES, _VISIBLE_LINES = 262, 200
_VERTICAL_SYNC = range(224, 240)


class Display(Device):
    saved = ("_registers", "_index", "_mode")

    def __init__(self) -> None:
        self._registers = [0] * 32
        self._index = 0
        self._mode = _EIGHTY_COLUMNS

    def attach(self, board: Board) -> None:
        super().attach(board)
        board.cpu.add_ram(VIDEO_MEMORY, VIDEO_BYTES, board.settings.profile.cpu.display_wait_states)
        board.ports.claim(_INDEX_PORT, self, write=self._select)
        board.ports.claim(_DATA_PORT, self, self._read_register, self._write_register)
        board.ports.claim(_MODE_PORT, self, write=self._set_mode)
        board.ports.claim(_COLOUR_PORT, self)
        board.ports.claim(_STATUS_PORT, self, self._beam_status)

    def text(self) -> bytes:
        start = (self._registers[_START_HIGH] << 8 | self._registers[_START_LOW]) * 2
        return screen_text(self.board, start, 80 if self._mode & _EIGHTY_COLUMNS else 40)

    def _select(self, index: int) -> None:
        self._index = index % len(self._registers)

    def _read_register(self) -> int:
        return self._registers[self._index] if self._index >= _FIRST_READABLE else 0

    def _write_register(self, value: int) -> None:
        self._registers[self._index] = value

    def _set_mode(self, mode: int) -> None:
        self._mode = mode

    def _beam_status(self) -> int:
        """Programs wait for a retrace before they touch video memory."""
        dots = self.board.clock.now * _CRYSTAL_HZ // self.board.settings.clock_hz
        line, dot = divmod(dots % (_LINE_DOTS * _FRAME_LINES), _LINE_DOTS)
        blanked = dot >= _VISIBLE_DOTS or line >= _VISIBLE_LINES
        return 0xF0 | blanked | (line in _VERTICAL_SYNC) << 3


def screen_text(board: Board, start: int, columns: int) -> bytes:
    """The page at an offset in video memory, a line for each row, without the blanks at the ends."""
    characters = (board.cpu.read(VIDEO_MEMORY, VIDEO_BYTES) * 2)[start % VIDEO_BYTES :: 2]
    rows = (characters[row * columns : (row + 1) * columns] for row in range(ROWS))
    visible = (bytes(max(character, 0x20) for character in row).rstrip(b" ") for row in rows)
    return b"\n".join(visible).rstrip(b"\n")
