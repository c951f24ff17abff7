"""Compiled packs, kept between runs. Anything here may be deleted, and is then made again."""

import os
import zipfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

from corpus.errors import InputError
from corpus.text.atomic import atomic_write

ENTRIES_KEPT = 64


def cache_folder() -> Path:
    return Path(os.environ.get("PROPER16_CACHE") or user_cache_path("proper16"))


def remembered(key: str, make: Callable[[], Sequence[bytes]]) -> Sequence[bytes]:
    folder = cache_folder()
    path = folder / f"{key}.compiled"
    # A zip file, for its checksums.
    with suppress(OSError, EOFError, ValueError, NotImplementedError, zipfile.BadZipFile):
        with zipfile.ZipFile(path) as archive:
            parts: Sequence[bytes] = [archive.read(name) for name in archive.namelist()]
        path.touch()
        return parts
    parts = make()
    # A read-only home costs time, and nothing else.
    with suppress(OSError, InputError):
        folder.mkdir(parents=True, exist_ok=True)
        with atomic_write(path) as stream, zipfile.ZipFile(stream, "w") as archive:
            for number, part in enumerate(parts):
                archive.writestr(str(number), part)
        for old in sorted(folder.glob("*.compiled"), key=os.path.getmtime)[:-ENTRIES_KEPT]:
            old.unlink()
    return parts
