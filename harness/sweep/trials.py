"""The jobs of a sweep, for which a machine that is too small is a result."""

from contextlib import suppress
from dataclasses import dataclass, replace

from emu import Settings
from emu.errors import BudgetExceeded, MachineError, MachineTooSmall, UnsupportedCall
from emu.hardware import format_size
from emu.jobs.least_ram import least_machine
from emu.jobs.room import dos_room
from emu.jobs.trial import Answer
from harness.replay.results import BatchResult
from harness.replay.subject import BatchJob


@dataclass(frozen=True)
class Trial:
    job: BatchJob
    answer: Answer | None = None
    """What a DOS program did on its recorded machine. Such a program has its own way to fail for want of
    memory, so it fits where it does the same."""

    def run(self) -> BatchResult | str:
        """Text says why the batch does not fit. A failure that says nothing of size is raised."""
        try:
            batch = self.job.run()
        except MachineError as error:
            may_be_size = self.answer and not isinstance(error, UnsupportedCall)
            if may_be_size or isinstance(error, MachineTooSmall | BudgetExceeded):
                return str(error)
            error.args = (f"with {format_size(self.job.conditions.settings.ram)} of RAM: {error}",)
            raise
        if self.answer and batch.answer and batch.answer.digest != self.answer.digest:
            record = batch.records[0]
            return (
                f"run {record.number}: the program does not do what it did on the recorded machine "
                f"(exit status {record.goldens['status'][0]})"
            )
        return batch


@dataclass(frozen=True)
class LeastRam:
    """Finds the least RAM in which one batch fits."""

    trial: Trial
    too_little: int
    """Room for the program. Known from the swept sizes, like the next, to spare some runs."""
    enough: int | None

    def run(self) -> tuple[int, str] | None:
        """With that machine's DOS."""
        least = least_machine(self.trial.job.conditions.settings, self._fits, self.too_little, self.enough)
        return (least.ram, dos_room(least).version) if least else None

    def _fits(self, settings: Settings) -> bool:
        job, answer = self.trial.job, self.trial.answer
        if answer:
            settings = replace(settings, max_cycles=answer.budget(settings))
        # At sizes that nobody asked for, a program that runs wild for want of memory must not end the sweep.
        with suppress(UnsupportedCall):
            return not isinstance(
                Trial(
                    job.under(replace(job.conditions, settings=settings, executed_only=True)), answer
                ).run(),
                str,
            )
        return False
