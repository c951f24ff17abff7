"""The calls that only some operating systems have, each with a fallback that every one has."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from proper16_base.errors import Proper16Error

LOCK_FOLDER = ".lock"
LOCK_WAIT_SECONDS = 600
_POLL_SECONDS = 0.05


def _optional(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        return None


@contextmanager
def locked(folder: Path, shared: bool = False, waiting: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Holds a folder against other processes. `waiting` is called once if somebody else has it."""
    with ExitStack() as held:
        if not _lock_by_kernel(folder, shared, waiting, held):
            _lock_by_folder(folder / LOCK_FOLDER, waiting, held)
        yield


def _lock_by_kernel(folder: Path, shared: bool, waiting: Callable[[], None], held: ExitStack) -> bool:
    """Such a lock leaves no file, and ends with its process."""
    fcntl = _optional("fcntl")
    if fcntl is None:
        return False
    descriptor = os.open(folder, os.O_RDONLY)
    held.callback(os.close, descriptor)
    kind = fcntl.LOCK_SH if shared else fcntl.LOCK_EX
    try:
        fcntl.flock(descriptor, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        waiting()
        fcntl.flock(descriptor, kind)
    except OSError:
        # Some network file systems cannot lock a folder.
        return False
    return True


def _lock_by_folder(lock: Path, waiting: Callable[[], None], held: ExitStack) -> None:
    for attempt in range(round(LOCK_WAIT_SECONDS / _POLL_SECONDS)):
        try:
            lock.mkdir()
        except FileExistsError:
            if not attempt:
                waiting()
            time.sleep(_POLL_SECONDS)
            continue
        except OSError:
            # Nobody can be changing a folder that cannot be written.
            return
        held.callback(lock.rmdir)
        return
    raise Proper16Error(f"{lock}: another process holds this lock; if none is running, delete it")


def children_cpu_seconds() -> float:
    """Of the child processes that have ended. Where nobody counts that, the time on the wall stands in."""
    resource = _optional("resource")
    if resource is None:
        return time.perf_counter()
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return float(used.ru_utime + used.ru_stime)
