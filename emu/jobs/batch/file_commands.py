"""The interpreter's commands for files and directories."""

import re
from collections.abc import Callable
from typing import NamedTuple

from emu.dos.files.drive import DIRECTORY
from emu.dos.structures.names import Names, has_wildcards
from emu.jobs.batch.dos import OUTPUT, CommandFailed, Dos, Listed
from emu.jobs.batch.syntax import inside, split_path, words

_END_OF_TEXT = b"\x1a"
_SWITCH = re.compile("/[^/ ]?")


class _Operand(NamedTuple):
    path: str
    mode: str | None
    """`A` for text, which ends at a Ctrl-Z, or `B` for binary."""


class FileCommands:
    def __init__(self, dos: Dos) -> None:
        self._dos, self._names = dos, Names(dos.codepage)
        self.table: dict[str, Callable[[str], None]] = {
            "COPY": self._copy,
            "TYPE": self._type,
            "DIR": self._list,
        }
        for names, command in (
            (("DEL", "ERASE"), self._delete),
            (("REN", "RENAME"), self._rename),
            (("CD", "CHDIR"), self._change_directory),
            (("MD", "MKDIR"), lambda tail: self._on_path(0x3900, tail, "Unable to create directory")),
            (("RD", "RMDIR"), lambda tail: self._on_path(0x3A00, tail, "Unable to remove directory")),
        ):
            self.table |= dict.fromkeys(names, command)

    def _on_path(self, ax: int, tail: str, complaint: str) -> None:
        (path,) = _operands(tail, 1)
        if not self._dos.call(ax, dx=path):
            raise CommandFailed(f"{complaint}: {path}")

    def _change_directory(self, tail: str) -> None:
        if re.fullmatch("(.:)?", given := tail.strip()):
            self._dos.say(f"{self._dos.full_path(given)}\r\n")
        else:
            self._on_path(0x3B00, tail, "Invalid directory")

    def _matching(self, pattern: str) -> list[str]:
        """A directory stands for all its files."""
        pattern = inside(pattern, "*.*") if self._dos.is_directory(pattern) else pattern
        if paths := [split_path(pattern)[0] + each.name for each in self._dos.find(pattern)]:
            return paths
        raise CommandFailed(f"File not found: {pattern}")

    def _delete(self, tail: str) -> None:
        """Nobody is there to be asked `Are you sure?`."""
        if kept := [
            path for path in self._matching(*_operands(tail, 1)) if not self._dos.call(0x4100, dx=path)
        ]:
            raise CommandFailed(f"Access denied: {kept[0]}")

    def _rename(self, tail: str) -> None:
        pattern, new = _operands(tail, 2)
        if split_path(new)[0] or self._dos.is_directory(pattern):
            raise CommandFailed(f"Invalid parameter: {tail.strip()}")
        for path in self._matching(pattern):
            if not self._dos.call(0x5600, dx=path, di=self._renamed(path, split_path(path)[0] + new)):
                raise CommandFailed(f"Duplicate file name: {new}")

    def _renamed(self, path: str, pattern: str) -> str:
        directory, name = split_path(pattern)
        if not has_wildcards(name):
            return pattern
        pairs = zip(self._names.to_field(name), self._names.to_field(split_path(path)[1]), strict=True)
        return directory + self._names.from_field(bytes(old if new == 0x3F else new for new, old in pairs))

    def _type(self, tail: str) -> None:
        self._dos.write(OUTPUT, self._read(*_operands(tail, 1))[0].partition(_END_OF_TEXT)[0])

    def _read(self, path: str) -> tuple[bytes, dict[str, int] | None]:
        """With its date and time, unless it is a device."""
        dos = self._dos
        if (handle := dos.open(path)) is None:
            raise CommandFailed(f"File not found: {path}")
        stamp = None
        if not dos.is_device(handle) and dos.call(0x5700, bx=handle):
            stamp = {"cx": dos.regs.cx, "dx": dos.regs.dx}
        data = dos.read_all(handle)
        dos.close(handle)
        return data, stamp

    def _copy(self, tail: str) -> None:
        dos = self._dos
        sources, target, joins = _copy_operands(tail)
        into_directory = target is None or dos.is_directory(target.path)
        pattern = (
            inside(target.path if target else "", "*.*") if target is None or into_directory else target.path
        )
        first = sources[0].path
        joins |= not has_wildcards(pattern) and (has_wildcards(first) or dos.is_directory(first))
        paths = [
            _Operand(path, each.mode)
            for each in sources
            for path in self._sources(each.path, may_lack=len(sources) > 1)
        ]
        if not paths:
            raise CommandFailed(f"File not found: {first}")
        groups = [paths] if joins else [[each] for each in paths]
        for group in groups:
            path = self._renamed(group[0].path, pattern)
            if not joins and dos.full_path(path) == dos.full_path(group[0].path):
                raise CommandFailed(f"File cannot be copied onto itself: {path}")
            if len(sources) == 1 and len(group) > 1:
                group = [each for each in group if dos.full_path(each.path) != dos.full_path(path)]
            mode = target.mode if target else sources[-1].mode
            # One file joined to nothing only gets a new date, and must keep every byte.
            is_touched = joins and len(group) == 1 and dos.full_path(path) == dos.full_path(group[0].path)
            self._join(
                [_Operand(path, "B")] if is_touched else group,
                _Operand(path, "B" if is_touched else mode),
                joins,
            )
        dos.say(f"{len(groups):9} File(s) copied\r\n")

    def _sources(self, pattern: str, *, may_lack: bool) -> list[str]:
        if not has_wildcards(pattern) and (handle := self._dos.open(pattern)) is not None:
            self._dos.close(handle)
            return [pattern]
        try:
            return self._matching(pattern)
        except CommandFailed:
            if may_lack:
                return []
            raise

    def _join(self, sources: list[_Operand], target: _Operand, joins: bool) -> None:
        """All is read before the target is emptied, since it may be among the sources."""
        dos, pieces, stamp = self._dos, [], None
        for source in sources:
            data, stamp = self._read(source.path)
            is_text = source.mode == "A" or (source.mode is None and (joins or stamp is None))
            pieces.append(data.partition(_END_OF_TEXT)[0] if is_text else data)
        handle, data = dos.create(target.path), b"".join(pieces)
        if dos.is_device(handle):
            data = data if target.mode == "B" else data.partition(_END_OF_TEXT)[0]
        elif target.mode == "A" or (target.mode is None and joins):
            data += _END_OF_TEXT
        dos.write(handle, data)
        if stamp and not joins:
            dos.call(0x5701, bx=handle, **stamp)
        dos.close(handle)

    def _list(self, tail: str) -> None:
        dos, given = self._dos, "".join(words(_SWITCH.sub(" ", tail))[:1])
        directory, name = (given, "") if dos.is_directory(given) else split_path(given)
        name = ("*" if name[:1] in ("", ".") else "") + name + ("" if "." in name else ".*")
        full = dos.full_path(directory)
        dos.say(f"\r\n Directory of  {full}\r\n\r\n")
        if not (found := dos.find(inside(directory, name), DIRECTORY)):
            raise CommandFailed(f"File not found: {given}")
        dos.say("".join(map(_listing_line, found)))
        dos.call(0x3600, dx=ord(full[0]) - 0x40)
        dos.say(f"{len(found):9} File(s) {dos.regs.ax * dos.regs.bx * dos.regs.cx:9} bytes free\r\n")


def _operands(tail: str, count: int) -> list[str]:
    if len(found := words(_SWITCH.sub(" ", tail))) != count:
        raise CommandFailed("Invalid number of parameters")
    return found


def _copy_operands(tail: str) -> tuple[list[_Operand], _Operand | None, bool]:
    """The sources, the target, and whether there was a plus. A switch holds from the name before it on."""
    operands: list[_Operand] = []
    mode, sources, joins, after_plus = None, 0, False, True
    for token in re.findall(r"/[^/ ]?|\+|,,|[^ \t,;=+/]+", tail):
        if token.upper() in ("/A", "/B"):
            mode = token[1].upper()
            operands[-1:] = [each._replace(mode=mode) for each in operands[-1:]]
        elif token in ("+", ",,"):
            after_plus = token == "+" and sources == len(operands)
            joins |= token == "+"
        elif token[0] != "/":
            operands.append(_Operand(token, mode))
            sources, after_plus = sources + after_plus, False
    if not sources or len(operands) > sources + 1:
        raise CommandFailed("Invalid number of parameters")
    return operands[:sources], operands[sources] if len(operands) > sources else None, joins


def _listing_line(file: Listed) -> str:
    stem, _, extension = (file.name, "", "") if file.name[0] == "." else file.name.partition(".")
    hour, size = file.time >> 11, " <DIR>   " if file.is_directory else file.size
    day = f"{file.date >> 5 & 15:2}-{file.date & 31:02}-{((file.date >> 9) + 80) % 100:02}"
    clock = f"{hour % 12 or 12:2}:{file.time >> 5 & 63:02}{'ap'[hour >= 12]}"
    return f"{stem:8} {extension:3}{size:9}  {day}  {clock}\r\n"
