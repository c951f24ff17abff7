"""The program segment prefix: the 256 bytes in which DOS keeps a process's state."""

from emu.board import Board, linear

PSP_BYTES = 0x100
PSP_PARAGRAPHS = 0x10
LONGEST_COMMAND_TAIL = 126
HANDLES = 20
NO_FILE = 0xFF

MEMORY_TOP = 0x02
CPM_CALL = 0x05
SAVED_VECTORS = 0x0A
PARENT = 0x16
HANDLE_TABLE = 0x18
ENVIRONMENT = 0x2C
HANDLE_COUNT = 0x32
HANDLE_POINTER = 0x34
DOS_CALL = 0x50
FIRST_FCB = 0x5C
SECOND_FCB = 0x6C
COMMAND_TAIL = 0x80

# The terminate, Ctrl-C and critical error vectors, which a process gives back as it found them.
EXIT_VECTORS = 0x22 * 4
EXIT_VECTOR_BYTES = 12
CPM_ENTRY = 0xC0


def write_psp(board: Board, segment: int, memory_top: int, template: bytes = bytes(PSP_BYTES)) -> None:
    """Fills in what every PSP has."""
    base = linear(segment)
    board.cpu.write(base, template)
    board.pack("2sH", base, b"\xcd\x20", memory_top)
    # CP/M's CALL 5. The far call's offset doubles as the size of the segment, so its segment is
    # chosen to make the address wrap round to the entry.
    paragraphs = min(max(memory_top - segment, PSP_PARAGRAPHS), 0xFFF) - PSP_PARAGRAPHS
    board.pack("BHH", base + CPM_CALL, 0x9A, paragraphs * 16, (CPM_ENTRY // 16 - paragraphs) & 0xFFFF)
    board.cpu.write(base + SAVED_VECTORS, board.cpu.read(EXIT_VECTORS, EXIT_VECTOR_BYTES))
    board.pack("HHH", base + HANDLE_COUNT, HANDLES, HANDLE_TABLE, segment)
    board.cpu.write(base + DOS_CALL, b"\xcd\x21\xcb")
