"""The six-bit code of the HITAC 3010 and RCA 301: one character a byte, with odd parity in bit 6."""

# By code. The control symbols EI, ED, EF, EB and ISS are shown as the Unicode pictures of the nearest
# ASCII controls, and the four codes with no glyph as circled numbers that give their row of sixteen.
GLYPHS = "0123456789 #@()①&ABCDEFGHI+.;:'②-JKLMNOPQR␙$*␃␜③\"/STUVWXYZ␗,%␟=④"
CONTROL_SYMBOLS = {"EI": "␙", "ED": "␃", "EF": "␜", "EB": "␗", "ISS": "␟"}
CODE_OF = {glyph: code for code, glyph in enumerate(GLYPHS)}
PRINTABLE = "".join(glyph for glyph in GLYPHS if glyph.isascii())

DATA_BITS = 0x3F
PARITY_BIT = 0x40

# Tables for bytes.translate.
WITHOUT_PARITY = bytes(byte & DATA_BITS for byte in range(256))
WITH_PARITY = bytes(code if code.bit_count() % 2 else code | PARITY_BIT for code in WITHOUT_PARITY)
SOUND_BYTES = WITH_PARITY[:64]


def find_bad_parity(data: bytes) -> int | None:
    """The offset of the first byte that is not six bits with odd parity."""
    unsound = data.translate(None, SOUND_BYTES)
    return data.index(unsound[0]) if unsound else None


def count_odd(data: bytes) -> int:
    """How many of the bytes are six bits with odd parity."""
    return len(data) - len(data.translate(None, SOUND_BYTES))


def describe_bad_parity(byte: int) -> str:
    if byte > DATA_BITS | PARITY_BIT:
        return f"bad parity: byte 0x{byte:02X} has its top bit set, so it is no six-bit character"
    return f"bad parity: byte 0x{byte:02X} has an even number of bits set"
