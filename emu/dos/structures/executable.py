"""The two formats of program file: the plain image (.COM), and the relocatable one that begins with MZ."""

import struct
from dataclasses import dataclass

from emu.disk.model.costs import Relocatable
from emu.dos.structures.codes import Code, DosError
from emu.dos.structures.psp import PSP_BYTES

# No more of a file can matter: the longest header and relocation table, and all that an 8088 addresses.
MOST_READ_BYTES = 2 * 1024 * 1024
LARGEST_COM_BYTES = 0x10000 - PSP_BYTES - 2
_HEADER = struct.Struct("<2s13H")
_PAGE_BYTES = 512


@dataclass(frozen=True)
class Executable:
    image: bytes
    file_bytes: int
    """How much of the file DOS reads."""
    is_com: bool = True
    paragraphs: int = 0
    """The room for the image, which DOS reckons in whole pages of the file."""
    least_extra: int = 0
    most_extra: int = 0xFFFF
    entry: tuple[int, int] = (0, 0)
    stack: tuple[int, int] = (0, 0)
    relocations: tuple[int, ...] = ()
    parts: Relocatable | None = None

    def relocated(self, segment: int) -> bytes:
        image = bytearray(self.image)
        for place in self.relocations:
            image.extend(bytes(max(0, place + 2 - len(image))))
            struct.pack_into(
                "<H", image, place, (struct.unpack_from("<H", image, place)[0] + segment) & 0xFFFF
            )
        return bytes(image)


def parse_executable(data: bytes) -> Executable:
    """As in DOS, the first two bytes decide the format, whatever the file is called."""
    if data.startswith((b"MZ", b"ZM")):
        return _parse_exe(data)
    if not data:
        raise _damaged("the file is empty")
    if len(data) > LARGEST_COM_BYTES:
        raise _damaged(
            f"it has no EXE header, and a .COM program can have at most {LARGEST_COM_BYTES:,} bytes"
        )
    # The stack starts with a word on it.
    return Executable(data, len(data), paragraphs=_paragraphs(len(data) + 2))


def _parse_exe(data: bytes) -> Executable:
    if len(data) < _HEADER.size:
        raise _damaged(f"truncated EXE: the header needs {_HEADER.size} bytes, and the file has {len(data)}")
    _, last_page, pages, count, header, least, most, ss, sp, _, ip, cs, table, _ = _HEADER.unpack_from(data)
    start, end = header * 16, pages * _PAGE_BYTES
    declared = end - -last_page % _PAGE_BYTES
    if end <= start:
        raise _damaged(f"damaged EXE: a header of {start:,} bytes leaves no program in {max(0, declared):,}")
    # DOS never reads the size of the last page, and Microsoft's EXEFIX spoils it when it limits the
    # memory of a linked program. SORT.EXE was shipped so.
    was_fixed = most != 0xFFFF and start >= _PAGE_BYTES
    if len(data) < min(end - _PAGE_BYTES + 1 if was_fixed else declared, MOST_READ_BYTES):
        raise _damaged(
            f"truncated EXE: the header promises {declared:,} bytes, and the file has {len(data):,}"
        )
    if count and table + count * 4 > len(data):
        raise _damaged(f"truncated EXE: its {count:,} relocations run past the end of the file")
    image = data[start:end]
    paragraphs = _paragraphs(end - start)
    pairs = struct.iter_unpack("<HH", data[table : table + count * 4])
    relocations = tuple((segment * 16 + offset) & 0xFFFFF for offset, segment in pairs)
    for number, place in enumerate(relocations, 1):
        if place + 2 > (paragraphs + least) * 16:
            raise _damaged(f"damaged EXE: relocation {number} points outside the program, at {place:05X}h")
    return Executable(
        image,
        min(len(data), end),
        False,
        paragraphs,
        least,
        most,
        (cs, ip),
        (ss, sp),
        relocations,
        Relocatable(range(start, end), table, count),
    )


def check_entry(program: Executable) -> None:
    """For a program that is to be started; an overlay's entry means nothing."""
    segment, offset = program.entry
    if (segment * 16 + offset + PSP_BYTES) & 0xFFFFF >= len(program.image) + PSP_BYTES:
        raise _damaged(f"damaged EXE: the entry point {segment:04X}:{offset:04X} lies outside the program")


def _paragraphs(size: int) -> int:
    return -(-size // 16)


def _damaged(reason: str) -> DosError:
    return DosError(Code.INVALID_FORMAT, reason)
