"""Where jobs run: in this process, in local processes, or on a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, suppress
from importlib import import_module
from multiprocessing.connection import Connection
from typing import Any, Protocol

from corpus.errors import InputError
from harness.engines.sources import code_digest
from harness.toolkit.extras import needs_extra

CONNECT_SECONDS = 10
WORKER_WAIT_SECONDS = 120
Task = Callable[[], Any]


class Pool(Protocol):
    @property
    def window(self) -> int:
        """How many jobs to keep under way. It bounds the memory that waiting results take."""

    def submit(self, task: Task) -> Future[Any]: ...

    def lost_worker(self, error: BaseException) -> bool:
        """Whether a task failed because its worker died, so that it may be submitted again."""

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
            return self._executor.submit(task)
        except BrokenProcessPool:
            self._executor.shutdown()
            self._executor = self._start()
            return self._executor.submit(task)

    def lost_worker(self, error: BaseException) -> bool:
        return isinstance(error, BrokenProcessPool)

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


class DaskCluster:
    def __init__(self, address: str) -> None:
        with needs_extra("dask"):
            distributed: Any = import_module("distributed")

        self._address = address
        self._deaths = (distributed.KilledWorker, distributed.comm.CommClosedError, CancelledError)
        with ExitStack() as opened:
            # Every failure reaches the user as our own message.
            opened.enter_context(distributed.utils.silence_logging_cmgr(logging.CRITICAL))
            try:
                self._client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
            except (OSError, ValueError, RuntimeError) as error:
                raise InputError(f"--scheduler {address}: no Dask scheduler answers there: {error}") from None
            opened.callback(self._client.close)
            self._check_workers()
            self._opened = opened.pop_all()
        self._executor = self._client.get_executor(pure=False)
        self.window = 3 * sum(self._client.nthreads().values())

    def submit(self, task: Task) -> Future[Any]:
        try:
            future: Future[Any] = self._executor.submit(_alone, task)
        except Exception as error:
            raise InputError(
                f"--scheduler {self._address}: the cluster takes no more work: {error}"
            ) from None
        return future

    def lost_worker(self, error: BaseException) -> bool:
        return isinstance(error, self._deaths)

    def close(self) -> None:
        self._opened.close()

    def _check_workers(self) -> None:
        place = f"--scheduler {self._address}"
        try:
            self._client.wait_for_workers(1, timeout=WORKER_WAIT_SECONDS)
        except TimeoutError:
            raise InputError(f"{place}: no worker joined the cluster in {WORKER_WAIT_SECONDS} s") from None
        for worker, digest in self._client.run(_installed_code, on_error="return").items():
            if digest != code_digest():
                raise InputError(
                    f"{place}: the worker {worker} lacks this very version of proper16, so its figures "
                    "could differ; install it there and restart the worker"
                )


def _installed_code() -> str:
    return code_digest()


_one_at_a_time = threading.Lock()


def _alone(task: Task) -> Any:
    """A worker's threads would gain nothing under the interpreter's lock, and they share our caches."""
    with _one_at_a_time:
        return task()


def open_pool(jobs: int = 1, scheduler: str | None = None) -> Pool:
    if scheduler is not None:
        return DaskCluster(scheduler)
    return ThisProcess() if jobs == 1 else LocalProcesses(jobs)
