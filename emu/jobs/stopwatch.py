"""What is measured of a step: all of it, or one phase."""

from typing import NamedTuple

from emu.board import Board
from emu.hardware import Time
from emu.jobs.phase import Mark, Phase, PhaseTimes
from emu.profiler.profile import Profile
from emu.profiler.recorder import Recorder


class Measured(NamedTuple):
    time: Time
    instructions: int
    profile: Profile | None
    phase: PhaseTimes | None


class Stopwatch:
    """It starts when it is made, before the program is loaded."""

    def __init__(self, board: Board, recorder: Recorder | None, phase: Phase | None) -> None:
        self._board, self._recorder, self._phase = board, recorder, phase
        self._step_start = self._start = board.clock.split()
        self._instructions = board.cpu.instructions
        self._start_mark: Mark | None = None
        self._end_mark: Mark | None = None
        self._measured: Measured | None = None
        self._program = ""

    def program_loaded(self, program: str, origin: int) -> None:
        self._program, phase = program, self._phase or Phase()
        if self._recorder:
            self._recorder.follow_calls()
        self._start_mark, self._end_mark = (
            None if text is None else Mark(text, self._board, origin, phase.symbols)
            for text in (phase.start, phase.end)
        )
        if self._start_mark:
            self._start_mark.watch(self._begin)
        elif self._end_mark:
            self._end_mark.watch(self._end)

    def finish(self) -> Measured:
        self.stop_watching()
        if self._start_mark:
            raise self._start_mark.never_came()
        ended = self._measured is not None
        measured = self._measured or self._measure()
        if self._phase is None:
            return measured
        before, whole = ((each - self._step_start).total for each in (self._start, self._board.clock.split()))
        return measured._replace(phase=PhaseTimes(self._phase.start, self._phase.end, before, whole, ended))

    def so_far(self) -> Measured:
        """Of a run that has been stopped. If its phase never began, of all of it."""
        self.stop_watching()
        if not self._program:
            self._recorder = None
        return self._measure() if self._start_mark or not self._program else self.finish()

    def stop_watching(self) -> None:
        for mark in filter(None, [self._start_mark, self._end_mark]):
            mark.stop_watching()

    def _begin(self) -> None:
        self._start_mark = None
        self._start, self._instructions = self._board.clock.split(), self._board.cpu.instructions
        if self._recorder:
            self._recorder.restart()
        if self._end_mark:
            self._end_mark.watch(self._end, under_way=True)

    def _end(self) -> None:
        self._measured = self._measure()

    def _measure(self) -> Measured:
        time, instructions = (
            self._board.clock.split() - self._start,
            self._board.cpu.instructions - self._instructions,
        )
        return Measured(
            time, instructions, self._recorder.finish(self._program) if self._recorder else None, None
        )
