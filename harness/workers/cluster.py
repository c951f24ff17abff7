"""Running jobs on a Dask cluster, whose workers may come and go."""

import logging
import pickle
import threading
import time
from concurrent.futures import CancelledError, Future
from contextlib import ExitStack
from importlib import import_module
from typing import Any

from corpus.errors import InputError
from harness.engines.sources import code_digest
from harness.toolkit.extras import needs_extra
from harness.workers.pools import RESUMING, Task, WorkersLost
from harness.workers.progress import tell

CONNECT_SECONDS = 10
WORKER_WAIT_SECONDS = 120
REPLACEMENT_WAIT_SECONDS = 30
_TASKS_PER_THREAD = 3


class DaskCluster:
    def __init__(self, address: str) -> None:
        with needs_extra("dask"):
            distributed: Any = import_module("distributed")

        self._place = f"--scheduler {address}"
        self._closed_connection = distributed.comm.CommClosedError
        self._deaths = (distributed.KilledWorker, self._closed_connection, CancelledError)
        self._trusted: set[str] = set()
        self._deserted_since: float | None = None
        self.window = _TASKS_PER_THREAD
        with ExitStack() as opened:
            # Every failure reaches the user as our own message.
            opened.enter_context(distributed.utils.silence_logging_cmgr(logging.CRITICAL))
            try:
                self._client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
            except (OSError, ValueError, RuntimeError) as error:
                raise InputError(f"{self._place}: no Dask scheduler answers there: {error}") from None
            opened.callback(self._client.close)
            try:
                self._client.wait_for_workers(1, timeout=WORKER_WAIT_SECONDS)
            except TimeoutError:
                cause = f"no worker joined the cluster in {WORKER_WAIT_SECONDS} s"
                raise InputError(f"{self._place}: {cause}") from None
            self.check()
            self._opened = opened.pop_all()
        self._executor = self._client.get_executor(pure=False)

    def submit(self, task: Task) -> Future[Any]:
        # Sealed, so that a worker checks its code before it tries to understand the task.
        sealed = pickle.dumps(task)

        # A local function travels whole. One sent by name would crash a worker that cannot import it.
        def run_there(module: str, *arguments: Any) -> Any:
            return import_module(module)._run_checked(*arguments)

        try:
            future: Future[Any] = self._executor.submit(
                run_there, __name__, code_digest(), self._place, sealed
            )
        except Exception as error:
            raise WorkersLost(
                f"{self._place}: the cluster takes no more work ({error}); {RESUMING}"
            ) from None
        return future

    def lost_worker(self, error: BaseException) -> bool:
        return isinstance(error, self._deaths)

    def check(self) -> None:
        try:
            threads = self._client.nthreads()
            new = [worker for worker in threads if worker not in self._trusted]
            digests = self._client.run(_installed_code, workers=new, on_error="return") if new else {}
        except Exception as error:
            raise WorkersLost(
                f"{self._place}: the scheduler no longer answers ({error}); {RESUMING}"
            ) from None
        for worker, digest in digests.items():
            if digest == code_digest():
                self._trusted.add(worker)
            # One that died just now has not answered at all.
            elif not isinstance(digest, (OSError, self._closed_connection)):
                raise _other_version(self._place, worker)
        if threads:
            self._deserted_since, self.window = None, _TASKS_PER_THREAD * sum(threads.values())
        elif self._deserted_since is None:
            self._deserted_since = time.monotonic()
            tell(f"{self._place}: no worker is left; waiting {REPLACEMENT_WAIT_SECONDS} s for a new one")
        elif time.monotonic() - self._deserted_since > REPLACEMENT_WAIT_SECONDS:
            raise WorkersLost(f"{self._place}: every worker has died; start one, and {RESUMING}")

    def close(self) -> None:
        self._opened.close()


def _other_version(place: str, worker: str) -> WorkersLost:
    return WorkersLost(
        f"{place}: the worker {worker} lacks this very version of proper16, so its figures "
        "could differ; install it there and restart the worker"
    )


def _installed_code() -> str:
    return code_digest()


_one_at_a_time = threading.Lock()


def _run_checked(digest: str, place: str, sealed: bytes) -> Any:
    """A worker may join, take a task and finish it between two looks at the cluster."""
    if digest != code_digest():
        raise _other_version(place, import_module("distributed").get_worker().address)
    # A worker's threads would gain nothing under the interpreter's lock, and they share our caches.
    with _one_at_a_time:
        return pickle.loads(sealed)()
