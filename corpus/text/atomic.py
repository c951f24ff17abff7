"""Writing a file or a folder so that a failure leaves the old one whole."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from corpus.errors import InputError
from proper16_base.errors import WriteError, os_error_text
from proper16_base.writing import NO_ROOM, open_named, writing


@contextmanager
def atomic_write(path: Path | str) -> Iterator[BinaryIO]:
    """Gives a binary stream whose bytes take the place of `path` only if the block ends without an error."""
    given = Path(path)
    if given.is_dir():
        raise InputError(f"{path}: cannot write a file here, because it is a folder")
    if given.exists() and not given.is_file():
        # A pipe or a device has no old contents to keep, and must not be renamed over.
        with _blaming(path), open_named(path) as device:
            yield device
        return
    target = given.resolve()
    draft = _beside(target, "new")
    try:
        with _blaming(path), _filling(path):
            with open_named(draft, "x", path) as stream:
                yield stream
                with writing(path):
                    stream.flush()
                    os.fsync(stream.fileno())
            with writing(path):
                if target.exists():
                    shutil.copymode(target, draft)
                draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def write_text(path: Path | str, text: str) -> None:
    """Writes UTF-8 text, whole or not at all."""
    with atomic_write(path) as stream:
        stream.write(text.encode())


@contextmanager
def atomic_folder(path: Path | str) -> Iterator[Path]:
    """Gives an empty folder that takes the place of `path` only if the block ends without an error.

    Whatever `path` held is then deleted, so the caller decides first whether it may be replaced.
    """
    target = Path(path).resolve()
    if target.exists() and not target.is_dir():
        raise InputError(f"{path}: cannot make a folder here, because it is a file")
    draft = _beside(target, "new")
    try:
        with _blaming(path):
            with writing(path):
                draft.mkdir(parents=True)
            with _filling(path):
                yield draft
            with writing(path):
                _swap(draft, target)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _swap(draft: Path, target: Path) -> None:
    if not target.exists():
        draft.rename(target)
        return
    old = target.rename(_beside(target, "old"))
    try:
        draft.rename(target)
    except BaseException:
        old.rename(target)
        raise
    shutil.rmtree(old)


def _beside(target: Path, suffix: str) -> Path:
    """A fresh name in the same folder, since a rename is atomic only within one file system."""
    return target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.{suffix}")


@contextmanager
def _filling(path: Path | str) -> Iterator[None]:
    """Blames a lack of room on `path`, unless the error says that it was another's."""
    try:
        yield
    except OSError as error:
        if isinstance(error, WriteError) or error.errno not in NO_ROOM:
            raise
        raise WriteError(error.errno, error.strerror, os.fspath(path)) from error


@contextmanager
def _blaming(path: Path | str) -> Iterator[None]:
    """Any other error is the caller's own, about another file."""
    try:
        yield
    except WriteError as error:
        if error.filename != os.fspath(path):
            raise
        raise InputError(os_error_text(error)) from error
