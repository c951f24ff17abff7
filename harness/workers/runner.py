"""Runs jobs on any number of workers, and gives their results in order, in bounded memory."""

import gc
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass
from functools import partial
from itertools import count, islice
from typing import Any, Protocol, TypeVar

from harness.workers.checkpoints import Checkpoints
from harness.workers.cluster import DaskCluster
from harness.workers.kit import FilesNeeded, Parcel
from harness.workers.pools import RESUMING, LocalProcesses, Pool, ThisProcess, WorkersLost
from harness.workers.progress import progress, tell
from proper16_base.options import flag_spelling, spelled_as_flags

MOST_DEATHS = 3
_JOBS_BETWEEN_FULL_COLLECTIONS = 20
_jobs_run = count(1)
_SECONDS_BETWEEN_LOOKS = 1

Result_co = TypeVar("Result_co", covariant=True)
Result = TypeVar("Result")


class Verdict(Exception):
    """Ends a run early with its answer, so that there is nothing to resume."""


class Job(Protocol[Result_co]):
    """One batch on a fresh machine. It can be pickled, and its `repr` holds all that decides its result."""

    def run(self) -> Result_co: ...


@dataclass
class _Ticket:
    job: Job[Any]
    key: str
    result: Any = None
    error: BaseException | None = None
    future: Future[Any] | None = None
    """None once the job has its result or its error."""
    deaths: int = 0


class Runner:
    """A context manager. Leaving it before a verdict keeps the finished batches for the next run."""

    def __init__(self, jobs: int = 1, scheduler: str | None = None) -> None:
        self._checkpoints = Checkpoints()
        self._pool = _open_pool(jobs, scheduler)
        self._keeping = False
        self.resumed = 0
        """How many batches came from an interrupted run."""

    def __enter__(self) -> "Runner":
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        self._pool.close()
        if (error is None or isinstance(error, Verdict)) and not self._keeping:
            self._checkpoints.clear()
        elif isinstance(error, KeyboardInterrupt):
            error.add_note(RESUMING)

    def keep_batches(self) -> None:
        """For a run that ended, but will have to be repeated."""
        self._keeping = True

    def map(self, jobs: Iterable[Job[Result]], label: str, total: int) -> Iterator[Result]:
        """`label` and `total` are for the progress display. A job's error is raised in its turn."""
        waiting = iter(jobs)
        tickets: deque[_Ticket] = deque()
        resumed_before = self.resumed
        with progress(label, total) as advance:
            while True:
                tickets.extend(map(self._start, islice(waiting, max(0, self._pool.window - len(tickets)))))
                if not tickets:
                    break
                while tickets[0].future is not None:
                    self._collect(tickets)
                ticket = tickets.popleft()
                if ticket.error is not None:
                    raise ticket.error
                advance()
                yield ticket.result
        if self.resumed > resumed_before:
            tell(
                f"{label}: resumed, with {self.resumed - resumed_before:,} of {total:,} batches already done"
            )

    def _start(self, job: Job[Any]) -> _Ticket:
        ticket = _Ticket(job, self._checkpoints.key(job))
        from_this_run = self._checkpoints.was_used(ticket.key)
        ticket.result = self._checkpoints.load(ticket.key)
        if ticket.result is None:
            ticket.future = self._pool.submit(partial(_run, job, spelled_as_flags()))
        elif not from_this_run:
            self.resumed += 1
        return ticket

    def _collect(self, tickets: Iterable[_Ticket]) -> None:
        """Saves each batch as it finishes, even while an earlier one is still under way."""
        running = {ticket.future: ticket for ticket in tickets if ticket.future is not None}
        finished = wait(running, _SECONDS_BETWEEN_LOOKS, FIRST_COMPLETED).done
        if not finished:
            self._pool.check()
        # The sound ones first, so that they are saved before another ends the run.
        for future in sorted(finished, key=lambda each: each.cancelled() or each.exception() is not None):
            ticket = running[future]
            ticket.future = None
            if future.cancelled():
                raise WorkersLost(f"the cluster dropped a batch; {RESUMING}")
            error = future.exception()
            if error is None:
                ticket.result = future.result()
                self._checkpoints.save(ticket.key, ticket.result)
            elif isinstance(error, FilesNeeded):
                ticket.future = self._pool.submit(
                    partial(_run, ticket.job, spelled_as_flags(), error.kit.parcel())
                )
            elif isinstance(error, WorkersLost):
                raise error
            elif not self._pool.lost_worker(error):
                # A worker with other code may fail in any way, and that is no fault of the batch.
                self._pool.check()
                ticket.error = error
            elif ticket.deaths + 1 < MOST_DEATHS:
                ticket.deaths += 1
                ticket.future = self._pool.submit(partial(_run, ticket.job, spelled_as_flags()))
            else:
                raise WorkersLost(f"workers died {MOST_DEATHS} times during one batch; {RESUMING}")


def _open_pool(jobs: int, scheduler: str | None) -> Pool:
    if scheduler is not None:
        return DaskCluster(scheduler)
    return ThisProcess() if jobs == 1 else LocalProcesses(jobs)


def _run(job: Job[Result], flags: bool, parcel: Parcel | None = None) -> Result:
    if parcel:
        parcel.unpack()
    try:
        with flag_spelling(flags):
            return job.run()
    finally:
        # A finished machine is a few objects in a cycle that hold megabytes, which the collector cannot tell.
        # It is as a rule young, and looking at the old ones too would take a fifth of a batch's time.
        gc.collect(1 if next(_jobs_run) % _JOBS_BETWEEN_FULL_COLLECTIONS else 2)
