"""The files that a DOS program's corpus gives it: its drives, its keys, and each run's standard input."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from corpus.errors import InputError
from corpus.text.atomic import atomic_write
from emu.errors import MachineError
from emu.jobs.snapshot import DriveSnapshot, Files
from harness.replay.manifest import Program, Run

MOST_INPUT_BYTES = 64 * 2**20


@dataclass(frozen=True)
class ProgramInput:
    work: Program
    folder: Path
    stored: Files
    mend: Callable[[bytes], bytes] = bytes
    notes: Sequence[str] = ()

    @cached_property
    def drive(self) -> Files:
        return {name: data and self.mend(data) for name, data in self.stored.items()}

    @cached_property
    def further_drives(self) -> dict[str, Files | None]:
        """None is C: under another letter."""
        return {
            letter: None if name == self.work.drive else read_drive(self.folder / name)
            for letter, name in self.work.drives.items()
        }

    def stdin(self, run: Run) -> bytes:
        return self.mend(read_whole(self.folder / run.stdin)) if run.stdin else b""

    def store_mended(self) -> None:
        """Writes the inputs back as they were before git changed them."""
        if self.mend is bytes:
            return
        files = {self.folder / run.stdin: self.stdin(run) for run in self.work.runs if run.stdin}
        files |= {
            self.folder / str(self.work.drive) / name: data for name, data in self.drive.items() if data
        }
        for path, data in files.items():
            with atomic_write(path) as stream:
                stream.write(data)

    @cached_property
    def digest(self) -> str:
        given = [(run, _digest(self.stdin(run))) for run in self.work.runs]
        on_drive = [(name, data and _digest(data)) for name, data in sorted(self.drive.items())]
        parts: list[object] = [given, on_drive, sorted(self.work.env.items())]
        # Only where there are some, so that older corpora keep their hashes.
        if self.work.keys:
            parts.append(_digest(read_whole(self.folder / self.work.keys)))
        for letter, files in sorted(self.further_drives.items()):
            parts.append(
                (letter, files and [(name, data and _digest(data)) for name, data in sorted(files.items())])
            )
        return _digest(ascii(parts).encode())


def read_program_input(work: Program, folder: Path, program: str, accepted: str | None) -> ProgramInput:
    """Release 1 did not guard its corpora against git. The `accepted` hash tells how to undo what git did."""
    lost = bool(work.drive) and not (folder / str(work.drive)).exists()
    drive = read_drive(folder / work.drive) if work.drive and not lost else {}
    # The drive's own copy of the program may be an older build.
    copies = {program.upper(), Path(work.program.path).name.upper()}
    found = ProgramInput(
        work, folder, {name: data for name, data in drive.items() if name.upper() not in copies}
    )
    if accepted not in (None, found.digest) and not (folder / ".gitattributes").exists():
        note = "git changed the inputs' line ends, which were put back; `proper16 accept` mends them for good"
        mended = (replace(found, mend=mend, notes=[note]) for mend in (_to_unix, _to_dos))
        found = next((each for each in mended if each.digest == accepted), found)
    if lost and found.digest != accepted:
        raise InputError(f"{folder / str(work.drive)}: the corpus's manifest names this, but it is missing")
    return found


def _to_unix(data: bytes) -> bytes:
    """Git takes a file with a NUL for binary, and leaves it alone."""
    return data if b"\0" in data else data.replace(b"\r\n", b"\n")


def _to_dos(data: bytes) -> bytes:
    return data if b"\0" in data else _to_unix(data).replace(b"\n", b"\r\n")


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def read_whole(path: Path) -> bytes:
    with path.open("rb") as file:
        data = file.read(MOST_INPUT_BYTES + 1)
    if len(data) > MOST_INPUT_BYTES:
        raise InputError(f"{path}: a program's input may hold at most {MOST_INPUT_BYTES // 2**20} MB")
    return data


def read_drive(drive: Path, codepage: str = "cp437") -> Files:
    try:
        return DriveSnapshot.of_drive(drive, codepage).files
    except MachineError as error:
        raise InputError(str(error)) from None


def copy_drives(drives: Mapping[str, Path], corpus: Path, codepage: str) -> dict[str, str]:
    """Returns each letter's folder in the corpus. A drive that is also C: shares its folder."""
    folders = {}
    for letter, drive in drives.items():
        is_home = "C" in drives and drive.resolve() == drives["C"].resolve()
        folders[letter] = "drive" if is_home else f"drive-{letter.lower()}"
        if not (folder := corpus / folders[letter]).exists():
            folder.mkdir()
            DriveSnapshot(read_drive(drive, codepage)).write(folder)
    return folders
