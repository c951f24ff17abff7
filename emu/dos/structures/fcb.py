"""The file control block, in which a program keeps an open file's state."""

from emu.board import Board

EXTENDED = 0xFF
PREFIX_BYTES = 7
NAME, BLOCK, RECORD_SIZE, FILE_SIZE, DATE, NEW_NAME = 0x01, 0x0C, 0x0E, 0x10, 0x14, 0x11
FILE_NUMBER, WRITTEN, RECORD, RANDOM_RECORD = 0x18, 0x1C, 0x20, 0x21
# A search keeps its next slot and its directory where an open file's fields would be.
SEARCH_STATE = 0x0D
RECORDS_A_BLOCK = DEFAULT_RECORD_BYTES = 128


class Fcb:
    """The block at DS:DX."""

    def __init__(self, board: Board) -> None:
        self._board = board
        self.address = board.ds_dx
        self.is_extended = board.read_byte(self.address) == EXTENDED
        self.attributes = 0
        if self.is_extended:
            self.address += PREFIX_BYTES
            self.attributes = board.read_byte(self.address - 1)

    def get(self, layout: str, offset: int) -> int:
        return self._board.unpack(layout, self.address + offset)[0]

    def put(self, layout: str, offset: int, *values: int) -> None:
        self._board.pack(layout, self.address + offset, *values)

    def field(self, offset: int = NAME) -> bytes:
        return self._board.cpu.read(self.address + offset, 11)

    @property
    def record_bytes(self) -> int:
        if not self.get("H", RECORD_SIZE):
            self.put("H", RECORD_SIZE, DEFAULT_RECORD_BYTES)
        return self.get("H", RECORD_SIZE)

    @property
    def record(self) -> int:
        return self.get("H", BLOCK) * RECORDS_A_BLOCK + self.get("B", RECORD)

    @record.setter
    def record(self, number: int) -> None:
        block, record = divmod(number, RECORDS_A_BLOCK)
        self.put("H", BLOCK, block & 0xFFFF)
        self.put("B", RECORD, record)

    @property
    def random_record(self) -> int:
        return int.from_bytes(
            self._board.cpu.read(self.address + RANDOM_RECORD, self._random_bytes), "little"
        )

    @random_record.setter
    def random_record(self, number: int) -> None:
        field = (number & 0xFFFFFFFF).to_bytes(4, "little")
        self._board.cpu.write(self.address + RANDOM_RECORD, field[: self._random_bytes])

    @property
    def _random_bytes(self) -> int:
        """The fourth byte of the default FCB is the command tail's first, so it is used only when needed."""
        return 4 if self.record_bytes < 64 else 3
