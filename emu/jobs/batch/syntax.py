"""Reading a batch file, and taking its lines apart."""

import codecs
import re
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from emu.errors import MachineError

MOST_BATCH_BYTES = 256 * 1024
LONGEST_LINE = 1024
BLANKS = " \t,;="
_PERCENT = re.compile(r"%(?:(%)|([0-9])|([^%]+)%)?")
_PIECE = re.compile(r'"[^"]*"|(>>|>|<)[ \t]*([^ \t,;=<>|]*)|\||.')
_COMMAND = re.compile(r'([^ \t,;=/+"\[\]]*)(.*)')


class Stage(NamedTuple):
    """One command of a pipeline."""

    text: str
    source: str | None = None
    target: str | None = None
    appends: bool = False


def batch_lines(data: bytes, name: str, codepage: str) -> list[str]:
    """As DOS wrote it, or as an editor of today saves it."""
    if len(data) > MOST_BATCH_BYTES:
        raise MachineError(f"{name}: a batch file may have at most {MOST_BATCH_BYTES // 1024} KB")
    text = data.decode(codepage)
    with suppress(UnicodeDecodeError):
        is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = data.decode("utf-16" if is_wide else "utf-8-sig")
        text = unicodedata.normalize("NFC", text).replace("\N{NO-BREAK SPACE}", " ")
    text = text.partition("\x1a")[0].rstrip("\0")
    if "\0" in text:
        raise MachineError(f"{name}: this is not a batch file: it is not text")
    return re.split("\r\n|\r|\n", text)


def expanded(line: str, parameters: Sequence[str], variables: Mapping[str, str]) -> str:
    def value(match: re.Match[str]) -> str:
        percent, digit, name = match.groups()
        if digit:
            return "".join(parameters[int(digit) : int(digit) + 1])
        return percent or variables.get((name or "").upper(), "")

    return _PERCENT.sub(value, line)


def words(text: str) -> list[str]:
    return re.findall(f"[^{BLANKS}]+", text)


def stages(line: str) -> list[Stage]:
    found = [Stage("")]
    for piece in _PIECE.finditer(line):
        stage, (sign, path) = found[-1], piece.groups()
        if piece[0] == "|":
            found.append(Stage(""))
        elif sign == "<":
            found[-1] = stage._replace(source=path)
        elif sign:
            found[-1] = stage._replace(target=path, appends=sign == ">>")
        else:
            found[-1] = stage._replace(text=stage.text + piece[0])
    return found


def command_and_tail(text: str) -> tuple[str, str]:
    match = _COMMAND.match(text.lstrip(BLANKS))
    assert match
    return match[1], match[2]


def split_path(path: str) -> tuple[str, str]:
    """The drive and directories with their last separator, and the name."""
    cut = max(path.rfind("\\"), path.rfind(":")) + 1
    return path[:cut], path[cut:]


def inside(directory: str, name: str) -> str:
    return directory + name if not directory or directory.endswith(("\\", ":")) else f"{directory}\\{name}"
