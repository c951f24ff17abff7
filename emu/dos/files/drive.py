"""A host folder as a drive. This is the only module that turns a guest's name into a host path.

A guest's path is never joined to a host path. It is looked up, part by part, among the entries that
listing the folder gave, so `..` and absolute paths have nothing outside to find. A symbolic link is
followed only while it stays inside. Dot files, pipes and devices are not listed.
"""

import errno
import os
import re
import stat
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from emu.dos.structures.codes import Code, DosError
from emu.dos.structures.names import Names, has_wildcards
from emu.errors import MachineError

HOME_LETTER = "C"
READ_ONLY, HIDDEN, SYSTEM, VOLUME_LABEL, DIRECTORY, ARCHIVE = 1, 2, 4, 8, 16, 32
LONGEST_DIRECTORY_PATH = 63
_REFUSALS = {
    errno.EACCES,
    errno.EPERM,
    errno.EROFS,
    errno.EEXIST,
    errno.ENOTEMPTY,
    errno.EISDIR,
    errno.ENOTDIR,
}


def drive_number(letter: str) -> int:
    """A: is 1."""
    return (ord(letter) - 0x20 * ("a" <= letter <= "z") - 0x40) & 0xFF


class Entry:
    """A file or a directory."""

    def __init__(self, parent: "Entry | None", name: str, host_name: str, *, is_directory: bool) -> None:
        self.parent = parent
        self.name = name
        self.host_name = host_name
        self.is_directory = is_directory
        self.is_link = self.deleted = False
        self.attributes: int | None = None
        """As the guest set them in this run."""
        self.stamp: tuple[int, int] | None = None
        """The date and time words, if set in this run."""
        self.slots: list[Entry] | None = None
        """A directory's entries, once listed. Deleted ones keep their slot, so that a search can go on."""
        self.by_name: dict[str, Entry] = {}

    def lineage(self) -> list["Entry"]:
        """From below the root down to this entry."""
        return [*self.parent.lineage(), self] if self.parent else []

    @property
    def path(self) -> str:
        return "\\".join(entry.name for entry in self.lineage())


@contextmanager
def host_errors(entry: Entry) -> Iterator[None]:
    """A refusal goes to the guest. A failure of the host, such as its own full disk, ends the run."""
    try:
        yield
    except OSError as error:
        if error.errno == errno.ENOENT:
            raise DosError(Code.FILE_NOT_FOUND) from None
        if error.errno in _REFUSALS:
            raise DosError(Code.ACCESS_DENIED) from None
        raise MachineError(f"\\{entry.path}: the host reports: {error.strerror}") from None


class Drive:
    def __init__(self, folder: Path, names: Names, letter: str = HOME_LETTER) -> None:
        if not folder.is_dir():
            raise MachineError(f"{folder}: the drive must be a folder that exists")
        self.folder = Path(os.path.realpath(folder))
        self.names = names
        self.letter = letter
        self.walks_paths = False
        """DOS 2 looks up each part, dots included, and the root has none. Later ones cancel them first."""
        self.root = self.current = Entry(None, "", "", is_directory=True)

    @property
    def number(self) -> int:
        return drive_number(self.letter)

    def host_path(self, entry: Entry) -> Path:
        lineage = entry.lineage()
        path = self.folder.joinpath(*(each.host_name for each in lineage))
        # Checked at each use: moving a relative link changes where it leads.
        escapes = any(each.is_link for each in lineage) and not self._is_inside(path)
        if escapes or any(each.deleted for each in lineage):
            raise DosError(Code.ACCESS_DENIED)
        return path

    def status(self, entry: Entry) -> os.stat_result:
        with host_errors(entry):
            return self.host_path(entry).stat()

    def slots(self, directory: Entry) -> list[Entry]:
        if directory.slots is None:
            directory.slots = []
            self._list(directory)
        return directory.slots

    def child(self, directory: Entry, name: str) -> Entry | None:
        self.slots(directory)
        return directory.by_name.get(name)

    def walk(self) -> Iterator[Entry]:
        """Every entry that a path can reach, the shallow ones first."""
        directories = [self.root]
        for directory in directories:
            for entry in self.slots(directory):
                yield entry
                if entry.is_directory and not entry.is_link and len(entry.path) <= LONGEST_DIRECTORY_PATH:
                    directories.append(entry)

    def parts(self, path: str) -> list[str]:
        """A guest's path as names from the root down. The last may hold wildcards."""
        if path[1:2] == ":":
            if path[0].upper() != self.letter:
                raise DosError(Code.PATH_NOT_FOUND)
            path = path[2:]
        parts = [] if path.startswith(("\\", "/")) else [entry.name for entry in self.current.lineage()]
        words = [word for word in re.split(r"[\\/]", path) if word]
        if self.walks_paths and re.search(r"[\\/]{2}", path):
            raise DosError(Code.PATH_NOT_FOUND)
        for index, word in enumerate(words, 1):
            if self.walks_paths and word in (".", "..") and self.directory(parts) is self.root:
                raise DosError(Code.PATH_NOT_FOUND)
            if word == ".":
                continue
            if word == ".." and parts:
                parts.pop()
            elif name := self.names.shorten(word):
                parts.append(name)
            else:
                is_file_name = index == len(words) and word != ".."
                raise DosError(Code.FILE_NOT_FOUND if is_file_name else Code.PATH_NOT_FOUND)
        return parts

    def full_name(self, path: str) -> str | None:
        """From the root down, whether or not it exists. None if it is no path."""
        try:
            return "\\".join(self.parts(path))
        except DosError:
            return None

    def directory(self, parts: list[str]) -> Entry:
        directory = self.root
        for name in parts:
            entry = self.child(directory, name)
            if entry is None or not entry.is_directory:
                raise DosError(Code.PATH_NOT_FOUND)
            directory = entry
        if len(directory.path) > LONGEST_DIRECTORY_PATH:
            raise DosError(Code.PATH_NOT_FOUND)
        return directory

    def leads_to_directory(self, path: str) -> bool:
        try:
            return self.directory(self.parts(path)).is_directory
        except DosError:
            return False

    def locate(self, path: str) -> tuple[Entry, str]:
        """The directory that a path leads to, and the name within it."""
        parts = self.parts(path)
        if not parts or not path or path.endswith(("\\", "/", ":")):
            raise DosError(Code.PATH_NOT_FOUND)
        return self.directory(parts[:-1]), parts[-1]

    def find(self, path: str) -> Entry:
        if re.fullmatch(r"(.*[\\/:])?\.\.?|(.:)?[\\/]", path) and self.leads_to_directory(path):
            return self.directory(self.parts(path))
        entry = self.child(*self.locate(path))
        if entry is None:
            raise DosError(Code.FILE_NOT_FOUND)
        return entry

    def entry_at(self, host_path: Path) -> Entry | None:
        """The entry for a host file, if it is on the drive."""
        path = Path(os.path.realpath(host_path.parent), host_path.name)
        if not path.is_relative_to(self.folder):
            return None
        entry: Entry | None = self.root
        for host_name in path.relative_to(self.folder).parts:
            entry = entry and next((each for each in self.slots(entry) if each.host_name == host_name), None)
        return entry

    def add(self, directory: Entry, name: str, *, is_directory: bool) -> Entry:
        entry = Entry(directory, name, name, is_directory=is_directory)
        path = self._unused_path(directory, name)
        with host_errors(entry):
            if is_directory:
                path.mkdir()
            else:
                path.touch(exist_ok=False)
        self._enter(directory, entry)
        return entry

    def remove(self, entry: Entry) -> None:
        path = self.host_path(entry)
        if entry.parent is None or (entry.is_directory and entry.is_link):
            raise DosError(Code.ACCESS_DENIED)
        with host_errors(entry):
            path.rmdir() if entry.is_directory else path.unlink()
        del entry.parent.by_name[entry.name]
        entry.deleted = True

    def move(self, entry: Entry, directory: Entry, name: str, *, anew: bool = False) -> None:
        """`anew` gives it another slot even in its own directory, as function 56h of DOS 2 does."""
        old_directory = entry.parent
        # DOS renames a directory but does not move one.
        if old_directory is None or (entry.is_directory and directory is not old_directory):
            raise DosError(Code.ACCESS_DENIED)
        with host_errors(entry):
            self.host_path(entry).rename(self._unused_path(directory, name))
        del old_directory.by_name[entry.name]
        entry.parent, entry.name, entry.host_name = directory, name, name
        if directory is old_directory and not anew:
            directory.by_name[name] = entry
        else:
            gap = Entry(old_directory, "", "", is_directory=False)
            gap.deleted = True
            slots = self.slots(old_directory)
            old_slot = slots.index(entry)
            self._enter(directory, entry)
            slots[old_slot] = gap

    def _unused_path(self, directory: Entry, name: str) -> Path:
        if has_wildcards(name) or self.names.shorten(name) != name:
            raise DosError(Code.PATH_NOT_FOUND)
        path = self.host_path(directory) / name
        # Something unlisted may have the name, such as a link that leads outside.
        if self.child(directory, name) or os.path.lexists(path):
            raise DosError(Code.ACCESS_DENIED)
        return path

    def _enter(self, directory: Entry, entry: Entry) -> None:
        slots = self.slots(directory)
        free = next((index for index, each in enumerate(slots) if each.deleted), len(slots))
        slots[free : free + 1] = [entry]
        directory.by_name[entry.name] = entry

    def _list(self, directory: Entry) -> None:
        try:
            with os.scandir(self.host_path(directory)) as listing:
                found = [each for each in listing if self._is_visible(each)]
        except (OSError, DosError):
            return
        # macOS stores accents apart from their letters.
        spelt = [(unicodedata.normalize("NFC", each.name), each) for each in found]
        # Names that DOS can spell get themselves, before any long name is cut to the same.
        spelt.sort(key=lambda pair: (self.names.alias(pair[0], ()) != pair[0].upper(), pair[0]))
        for host_name, each in spelt:
            name = self.names.alias(host_name, directory.by_name)
            entry = directory.by_name[name] = Entry(directory, name, each.name, is_directory=each.is_dir())
            entry.is_link = each.is_symlink()
        directory.slots = [directory.by_name[name] for name in sorted(directory.by_name)]

    def _is_visible(self, found: os.DirEntry[str]) -> bool:
        if found.name.startswith("."):
            return False
        if not found.is_symlink():
            return found.is_file() or found.is_dir()
        try:
            mode = found.stat().st_mode
        except OSError:
            return False
        return self._is_inside(Path(found.path)) and (stat.S_ISREG(mode) or stat.S_ISDIR(mode))

    def _is_inside(self, path: Path) -> bool:
        return Path(os.path.realpath(path)).is_relative_to(self.folder)
