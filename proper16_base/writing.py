"""Streams whose failures say which file they were writing, which the operating system's errors do not."""

import errno
import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from proper16_base.errors import WriteError

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def writing(name: os.PathLike[str] | str) -> Iterator[None]:
    """Blames any failure of the block on `name`, as the user knows the file."""
    try:
        yield
    except WriteError:
        raise
    except OSError as error:
        raise WriteError(error.errno, error.strerror or str(error), os.fspath(name)) from error


class NamedFile(io.FileIO):
    """Only whole buffers come through here, so the name costs no time."""

    def __init__(self, file: os.PathLike[str] | str | int, mode: str, name: os.PathLike[str] | str) -> None:
        self._shown = name
        with writing(name):
            super().__init__(file, mode, closefd=not isinstance(file, int))

    def write(self, data: Any, /) -> int:
        with writing(self._shown):
            return super().write(data)


def open_named(
    path: os.PathLike[str] | str, mode: str = "w", name: os.PathLike[str] | str | None = None
) -> io.BufferedWriter:
    return io.BufferedWriter(NamedFile(path, mode, name or path))


def open_named_text(path: os.PathLike[str] | str) -> io.TextIOWrapper:
    return io.TextIOWrapper(open_named(path), encoding="utf-8")


def move(source: Path, target: Path) -> None:
    """Across disks too. `shutil.move` would carry on past a full disk, and give a list of every failure."""
    import shutil

    if source.is_dir() and not source.is_symlink():
        target.mkdir()
        for each in source.iterdir():
            move(each, target / each.name)
        source.rmdir()
    else:
        shutil.move(source, target)
