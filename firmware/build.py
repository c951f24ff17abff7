"""Builds the firmware: `python -m firmware.build [NAME]...` needs bcc, bin86 and nasm.

An analyzer is a folder of C and assembly. Each assembly file has a C twin in the folder's host/, so that the
same program also builds for the host, with sanitizers.
"""

import shutil
import struct
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from firmware.image import IMAGES, LEAN, MAP_HEADER, PARAGRAPH, PSP_BYTES, Image

SOURCES = Path(__file__).parent
RUNTIME = SOURCES / "runtime"
LIBRARIES = (SOURCES / "forest", SOURCES / "heads")
HEADS_SOURCE = "heads.c"
NO_HEADS = SOURCES / "heads" / "absent" / "absent.c"
TOOLS = ("bcc", "ld86", "ar86", "nasm")
HOST_FLAGS = (
    *("-std=gnu11", "-g", "-O1", "-Wall", "-Wextra", "-funsigned-char", "-fno-strict-aliasing"),
    *("-fsanitize=address,undefined", "-fno-sanitize=alignment", "-fno-sanitize-recover=all"),
)

_LINKER_HEADER = struct.Struct("<8x2I16x")
_SEGMENT_KINDS = {"0": "code", "3": "data"}
# DOS loads a .COM file into one segment, with the PSP and a little stack.
_MOST_IMAGE_BYTES = 0x10000 - 2 * PSP_BYTES


class BuildError(Exception):
    """A tool is missing or refused the source."""


def build_image(folder: Path, out: Path = IMAGES, lean: bool = False) -> Image:
    if missing := [tool for tool in TOOLS if not shutil.which(tool)]:
        raise BuildError(f"{', '.join(missing)} not found; install the packages bcc, bin86 and nasm")
    with TemporaryDirectory() as scratch:
        work = Path(scratch)
        entry = RUNTIME / "start.asm"
        sources = [entry, *(each for each in _sources(RUNTIME) if each != entry), *_sources(folder)]
        sources = [NO_HEADS if lean and each == folder / HEADS_SOURCE else each for each in sources]
        objects = [_compile(source, folder, work) for source in sources]
        # From an archive, the linker takes only what this analyzer calls.
        libraries = LIBRARIES[:1] if lean else LIBRARIES
        optional = [_compile(source, folder, work) for each in libraries for source in _sources(each)]
        _run(work, "ar86", "rc", "library.a", *optional)
        listing = _run(work, "ld86", "-i", "-M", "-T", hex(PSP_BYTES), "-o", "linked", *objects, "library.a")
        program = _as_com((work / "linked").read_bytes())
    if len(program) > _MOST_IMAGE_BYTES:
        raise BuildError(f"{folder.name}: {len(program):,} bytes do not fit a .COM file")
    image = Image(out / f"{folder.name}{LEAN * lean}.com")
    image.path.write_bytes(program)
    image.map_path.write_text(_symbol_map(listing))
    return image


def build_for_host(folder: Path, out: Path) -> Path:
    # firmware/heads calls back into the analyzer's heads.c.
    libraries = LIBRARIES if (folder / HEADS_SOURCE).exists() else LIBRARIES[:1]
    sources = [each for part in (RUNTIME, *libraries, folder) for each in sorted(part.glob("**/*.c"))]
    sources = [each for each in sources if each != NO_HEADS]
    program = out / folder.name
    _run(out, "gcc", *HOST_FLAGS, *_includes(folder), "-o", program, *sources)
    return program


def analyzer_folders() -> list[Path]:
    folders = {source.parent for source in SOURCES.glob("*/*.c")}
    return sorted(folders - {RUNTIME, *LIBRARIES})


def _sources(folder: Path) -> list[Path]:
    return sorted([*folder.glob("*.asm"), *folder.glob("*.c")])


def _includes(folder: Path) -> list[str]:
    return [f"-I{each.resolve()}/" for each in (RUNTIME, *LIBRARIES, folder)]


def _compile(source: Path, folder: Path, work: Path) -> str:
    # An archive keeps only a short name for each member.
    name = f"{len(list(work.iterdir()))}.o"
    if source.suffix == ".asm":
        _run(work, "nasm", "-f", "as86", "-Werror", *_includes(folder), "-o", name, source.resolve())
    else:
        _run(
            work,
            "bcc",
            "-ansi",
            "-Dconst=",
            "-O",
            "-0",
            *_includes(folder),
            "-c",
            "-o",
            name,
            source.resolve(),
        )
    return name


def _run(work: Path, *command: str | Path) -> str:
    done = subprocess.run(command, cwd=work, capture_output=True, text=True, errors="replace", check=False)
    if done.returncode:
        # The linker's complaints are mixed with its map.
        said = [line for line in (done.stdout + done.stderr).splitlines() if not _map_entry(line)]
        raise BuildError("\n".join([f"{command[0]} failed on {Path(command[-1]).name}:", *said]))
    sys.stderr.write(done.stderr)
    return done.stdout


def _as_com(linked: bytes) -> bytes:
    """The code, and from the next paragraph the data, which start.asm gives a segment of its own."""
    code_bytes, data_bytes = _LINKER_HEADER.unpack_from(linked)
    body = linked[_LINKER_HEADER.size :]
    return body[:code_bytes] + bytes(-code_bytes % PARAGRAPH) + body[code_bytes : code_bytes + data_bytes]


def _map_entry(line: str) -> tuple[str, str, int, str] | None:
    match line.split():
        case [_, name, segment, offset, flag, *_] if len(offset) == 8 and flag in ("r", "R", "a", "A"):
            return name, segment, int(offset, 16), flag.lower()
    return None


def _symbol_map(listing: str) -> str:
    symbols = sorted(
        {
            (_SEGMENT_KINDS[segment], offset, name.removeprefix("_"))
            for name, segment, offset, flag in filter(None, map(_map_entry, listing.splitlines()))
            if flag == "r" and "." not in name
        }
    )
    return "".join([MAP_HEADER, "\n", *(f"{offset:04X} {kind} {name}\n" for kind, offset, name in symbols)])


def main(names: list[str]) -> None:
    try:
        for folder in [SOURCES / name for name in names] or analyzer_folders():
            for lean in (False, True) if (folder / HEADS_SOURCE).exists() else (False,):
                image = build_image(folder, lean=lean)
                code, variables = image.data_start - PSP_BYTES, image.stack_start
                print(
                    f"{image.path.name}: code {code:,}, data {variables:,}, stack {image.stack_bytes:,} bytes"
                )
    except BuildError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main(sys.argv[1:])
