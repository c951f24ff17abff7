"""A batch file as one job: its programs are the steps, and their figures are summed."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from emu.board.streams import Streams
from emu.dos.services.startup import read_program
from emu.errors import MachineError
from emu.jobs.batch.dos import Dos
from emu.jobs.batch.interpreter import Interpreter
from emu.jobs.batch.syntax import MOST_BATCH_BYTES, batch_lines, split_path
from emu.jobs.result import Result, StepFigures
from emu.jobs.session import Session
from emu.jobs.timeline import Moment
from emu.systems.system import Step

_PROGRAM_WAS_MISSING = 1


class BatchJob:
    def __init__(self, session: Session) -> None:
        self._session, self._board = session, session.board
        self._steps: list[StepFigures] = []
        self._largest: Result | None = None
        self._last: Result | None = None
        self._timeline: list[Moment] = []

    def run(self, program: Path, arguments: str, env: Mapping[str, str], streams: Streams) -> Result:
        """`program` is a host path, or a name on the drive."""
        session, board = self._session, self._board
        variables = session.begin_batch(streams)
        dos = Dos(board, session.call_dos)
        start, instructions = board.clock.split(), board.cpu.instructions
        data = self._read(dos, program)
        batch_lines(data, str(program), dos.codepage)
        interpreter, stop = Interpreter(dos, {**variables, **env}, self._run_step), None
        try:
            interpreter.run(split_path(program.name)[1].upper(), data, arguments)
        except MachineError as error:
            stop = error
            error.args = (f"{interpreter.place}: {error}",)
        time, instructions = board.clock.split() - start, board.cpu.instructions - instructions
        whole = session.end_batch(stop)
        largest, last = self._largest or whole, self._last or whole
        result = replace(
            whole,
            exit_status=whole.exit_status
            if stop
            else interpreter.error_level or _PROGRAM_WAS_MISSING * interpreter.lacked_program,
            time=time,
            instructions=instructions,
            registers=last.registers,
            memory=largest.memory,
            profile=max(self._steps, key=lambda step: step.time.total).profile if self._steps else None,
            steps=tuple(self._steps),
            timeline=tuple(self._timeline),
        )
        if stop:
            stop.result = result
            raise stop
        return result

    def _read(self, dos: Dos, program: Path) -> bytes:
        """Not through DOS if that can be avoided, so that it costs the same wherever it lies."""
        if program.exists():
            return read_program(program, MOST_BATCH_BYTES + 1)
        if (handle := dos.open(str(program).replace("/", "\\"))) is None:
            raise MachineError(f"{program}: No such file or directory")
        data = dos.read_all(handle, MOST_BATCH_BYTES)
        dos.close(handle)
        return data

    def _run_step(self, step: Step) -> int:
        try:
            result = self._session.run(step, self._board.streams)
        except MachineError as error:
            if error.result:
                self._note(step, error.result)
            raise
        self._note(step, result)
        return result.exit_status

    def _note(self, step: Step, result: Result) -> None:
        self._steps.append(StepFigures.of(str(step.program), step.arguments, result))
        self._last = result
        self._timeline += result.timeline
        if self._largest is None or result.peak_bytes > self._largest.peak_bytes:
            self._largest = result
