"""Finished batches, kept on disk until their run ends, so that an interrupted run can resume."""

import hashlib
import pickle
import time
from contextlib import suppress
from typing import Any

from corpus.errors import InputError
from corpus.text.atomic import atomic_write
from harness.engines.cache import cache_folder
from harness.engines.sources import code_digest

KEPT_SECONDS = 14 * 24 * 3600
_CHECKSUM_BYTES = 32


class Checkpoints:
    """A job's `repr` says everything that decides its result, so with the code it is the key.

    A folder that cannot be written costs the ability to resume, and nothing else.
    """

    def __init__(self) -> None:
        self._folder = cache_folder() / "unfinished"
        self._used: set[str] = set()

    def key(self, job: object) -> str:
        return hashlib.sha256(f"{code_digest()} {job!r}".encode(errors="backslashreplace")).hexdigest()

    def load(self, key: str) -> Any | None:
        try:
            stored = (self._folder / key).read_bytes()
        except OSError:
            return None
        checksum, data = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        if hashlib.sha256(data).digest() != checksum:
            return None
        self._used.add(key)
        return pickle.loads(data)

    def save(self, key: str, result: object) -> None:
        data = pickle.dumps(result)
        with suppress(OSError, InputError):
            # Results hold the user's text.
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            with atomic_write(self._folder / key) as stream:
                stream.write(hashlib.sha256(data).digest() + data)
            self._used.add(key)

    def was_used(self, key: str) -> bool:
        """By this run, as opposed to an earlier one."""
        return key in self._used

    def clear(self) -> None:
        """Drops this run's, so that the next replay executes everything anew, and long-abandoned ones."""
        with suppress(OSError):
            for path in self._folder.iterdir():
                with suppress(OSError):
                    if path.name in self._used or path.stat().st_mtime < time.time() - KEPT_SECONDS:
                        path.unlink()
