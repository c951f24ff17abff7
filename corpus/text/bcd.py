"""IBM's six-bit BCD, as the 704 to 7094 had it in storage and on seven-track tape."""

from corpus.text.sixbit import PARITY_BIT, WITH_PARITY

# By storage code, with FORTRAN's symbols. Commercial print chains showed & # @ % for + = ' (.
GLYPHS = "0123456789¢=':>√+ABCDEFGHI?.)[<⯒-JKLMNOPQR!$*];Δ /STUVWXYZ‡,(⌒\\⧻"
# The zeros with a sign punched over them, under the names that they have in ASCII.
SIGNED_ZEROS = {"?": "{", "!": "}"}

_A_BIT, _B_BIT, _TAPE_ZERO = 0o20, 0o40, 0o12


def _on_tape(code: int) -> int:
    """In BCD mode the drive swaps two zones, and moves zero, since even parity would leave it no bits."""
    if code in (0, _TAPE_ZERO):
        return _TAPE_ZERO - code
    return code ^ _B_BIT if code & _A_BIT else code


_TAPE_CODES = bytes(map(_on_tape, range(64)))

STORAGE = "ibm-bcd"
TAPE = "ibm-bcd-tape"
# For each name, the byte of each glyph.
FRAMES = {
    STORAGE: WITH_PARITY[:64],
    TAPE: bytes(WITH_PARITY[code] ^ PARITY_BIT for code in _TAPE_CODES),
    f"{STORAGE}-no-parity": bytes(range(64)),
    f"{TAPE}-no-parity": _TAPE_CODES,
}
