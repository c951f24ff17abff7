"""Reads the small text files that users hand to the machine: profiles and symbol maps."""

import codecs
from pathlib import Path

from emu.errors import MachineError


def read_text(path: Path, most_bytes: int) -> str:
    """UTF-16 if so marked, else UTF-8, else code page 437, in which DOS tools write."""
    try:
        with path.open("rb") as stream:
            data = stream.read(most_bytes + 1)
    except OSError as error:
        raise MachineError(f"{path}: {error.strerror}") from None
    if len(data) > most_bytes:
        raise MachineError(f"{path}: larger than the limit of {most_bytes // 1024:,} KB")
    marked = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if marked else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp437")
    # DOS editors end a file with Ctrl-Z.
    return text.partition("\x1a")[0].replace("\r\n", "\n").replace("\r", "\n")
