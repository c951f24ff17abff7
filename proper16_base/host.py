"""The calls that only some operating systems have, each with a fallback that every one has."""

import os
import select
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

O_BINARY: int = getattr(os, "O_BINARY", 0)
"""Without this flag, Windows changes a file's line ends."""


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


def read_at(descriptor: int, count: int, position: int) -> bytes:
    if hasattr(os, "pread"):
        return os.pread(descriptor, count, position)
    os.lseek(descriptor, position, os.SEEK_SET)
    return os.read(descriptor, count)


def write_at(descriptor: int, data: bytes, position: int) -> int:
    if hasattr(os, "pwrite"):
        return os.pwrite(descriptor, data, position)
    os.lseek(descriptor, position, os.SEEK_SET)
    return os.write(descriptor, data)


def can_read(descriptor: int, seconds: float) -> bool:
    """Whether a read would return at once, after waiting so long. Where nothing can tell, it is said to."""
    try:
        return bool(select.select([descriptor], [], [], seconds)[0])
    except (OSError, ValueError):
        # Windows selects only on sockets.
        console = _optional("msvcrt")
    if console is None or not os.isatty(descriptor):
        return True
    end = time.monotonic() + seconds
    while not console.kbhit():
        if time.monotonic() >= end:
            return False
        time.sleep(_POLL_SECONDS / 10)
    return True


@contextmanager
def raw_terminal(descriptor: int, *, signals: bool = True) -> Iterator[Callable[[int], bytes]]:
    """Gives a function that reads keys as they are pressed, without echo. Without `signals`, Ctrl-C is a key.

    Windows gives a special key as a PC does, as a zero byte and a scan code.
    """
    termios, console = _optional("termios"), _optional("msvcrt")
    if termios is None:
        yield (
            (lambda _size: _console_key(console, signals))
            if console
            else lambda size: os.read(descriptor, size)
        )
        return
    saved = termios.tcgetattr(descriptor)
    input_modes, *others, local_modes, speed_in, speed_out, keys = termios.tcgetattr(descriptor)
    input_modes &= ~(termios.ICRNL | (0 if signals else termios.IXON))
    local_modes &= ~(termios.ICANON | termios.ECHO | (0 if signals else termios.ISIG | termios.IEXTEN))
    # Ctrl-Z is DOS's end of file, so it must not suspend us.
    keys[termios.VMIN], keys[termios.VTIME] = 1, 0
    keys[termios.VSUSP] = os.fpathconf(descriptor, "PC_VDISABLE")
    termios.tcsetattr(
        descriptor, termios.TCSANOW, [input_modes, *others, local_modes, speed_in, speed_out, keys]
    )
    try:
        yield lambda size: os.read(descriptor, size)
    finally:
        termios.tcsetattr(descriptor, termios.TCSADRAIN, saved)


def _console_key(console: Any, signals: bool) -> bytes:
    key: str = console.getwch()
    if key == "\x03" and signals:
        raise KeyboardInterrupt
    # The prefix of the grey keys is also a letter, but then nothing follows it.
    if key == "\0" or (key == "\xe0" and console.kbhit()):
        key = "\0" + console.getwch()
    return key.encode()


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Ctrl-C waits until the block ends, and never reaches a process started in it. Not so on Windows."""
    import signal

    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
