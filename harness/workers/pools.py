"""Where jobs run, and the two pools on this machine: this process, and local ones."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, Protocol

from corpus.errors import InputError
from proper16_base.host import interrupts_held

RESUMING = "run the same command again to resume"
Task = Callable[[], Any]


class WorkersLost(InputError):
    """The run cannot go on, through no fault of the corpus."""


class Pool(Protocol):
    @property
    def window(self) -> int:
        """How many jobs to keep under way. It bounds the memory that waiting results take."""

    def submit(self, task: Task) -> Future[Any]: ...

    def lost_worker(self, error: BaseException) -> bool:
        """Whether a task failed because its worker died, so that it may be submitted again."""

    def check(self) -> None:
        """Raises WorkersLost if waiting is of no use, or if a worker cannot be trusted."""

    def close(self) -> None: ...


class ThisProcess:
    window = 1

    def submit(self, task: Task) -> Future[Any]:
        future: Future[Any] = Future()
        try:
            future.set_result(task())
        except Exception as error:
            future.set_exception(error)
        return future

    def lost_worker(self, error: BaseException) -> bool:
        return False

    def check(self) -> None:
        pass

    def close(self) -> None:
        pass


class LocalProcesses:
    def __init__(self, count: int) -> None:
        self.window = 3 * count
        self._count = count
        self._worker_end, self._lifeline = multiprocessing.Pipe(duplex=False)
        self._executor = self._start()

    def submit(self, task: Task) -> Future[Any]:
        try:
            return self._submit(task)
        except BrokenProcessPool:
            self._executor.shutdown()
            self._executor = self._start()
            return self._submit(task)

    def _submit(self, task: Task) -> Future[Any]:
        # This may start a worker, and Ctrl-C reaches that too, before it has had the time to ignore it.
        with interrupts_held():
            return self._executor.submit(task)

    def lost_worker(self, error: BaseException) -> bool:
        return isinstance(error, BrokenProcessPool)

    def check(self) -> None:
        pass

    def close(self) -> None:
        self._lifeline.close()
        self._executor.shutdown()
        self._worker_end.close()

    def _start(self) -> ProcessPoolExecutor:
        # A fork would copy the progress display's locks, and the lifeline.
        spawn = multiprocessing.get_context("spawn")
        return ProcessPoolExecutor(self._count, spawn, _follow_parent, (self._worker_end,))


def _follow_parent(lifeline: Connection) -> None:
    """A worker ends the moment that its parent lets go of the pipe, even if the parent was killed."""

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
