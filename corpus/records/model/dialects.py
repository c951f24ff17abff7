"""Where COBOL compilers differ in the bytes of a field."""

from typing import NamedTuple


class Dialect(NamedTuple):
    # The sizes that a binary field can have.
    binary_sizes: tuple[int, ...]
    # Of COMP-5 and IEEE floats.
    byte_order: str
    floats: str
    # The widest boundary that SYNCHRONIZED puts a binary field on, and a float.
    binary_boundary: int
    float_boundary: int
    # How a digit carries a sign in ASCII.
    sign: str


IBM = "ibm"
GNUCOBOL = "gnucobol"
FUJITSU = "fujitsu"
_WORDS = (2, 4, 8)

DIALECTS = {
    GNUCOBOL: Dialect((1, *_WORDS), "little", "ieee", 8, 8, GNUCOBOL),
    # Micro Focus under its IBMCOMP directive, and OpenCOBOL set up as a mainframe.
    "ibmcomp": Dialect(_WORDS, "little", "ieee", 8, 8, GNUCOBOL),
    IBM: Dialect(_WORDS, "big", "hex", 4, 8, IBM),
    "microfocus": Dialect(tuple(range(1, 9)), "little", "ieee", 1, 1, GNUCOBOL),
    FUJITSU: Dialect(_WORDS, "little", "ieee", 4, 8, FUJITSU),
}
