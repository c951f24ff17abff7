"""Runs the CPU in slices, between which the timer ticks and the budget is checked."""

from collections.abc import Callable

from emu.bios.services import STUBS
from emu.bios.timer import Timer
from emu.board import INTERRUPTS_ON, Board, linear
from emu.cpu import Stop
from emu.errors import BudgetExceeded, MachineError

# How often output is flushed and a crash is looked for: about a tick.
_SLICE_CYCLES = 1 << 18
_BYTES_OF_NO_PROGRAM = 512
_NO_PROGRAM = {
    b"\x00" * _BYTES_OF_NO_PROGRAM: "the memory is empty",
    b"\xff" * _BYTES_OF_NO_PROGRAM: "there is no memory",
}


def run_to_exit(board: Board, timer: Timer, has_exited: Callable[[], bool]) -> None:
    cpu, clock, regs = board.cpu, board.clock, board.regs
    limit = board.settings.max_cycles + 1
    slice_end = 0
    while (now := clock.now) < limit:
        if has_exited():
            return
        tick = timer.next_tick()
        if tick is not None and tick <= now:
            timer.catch_up()
            tick = timer.next_tick()
        if slice_end <= now:
            slice_end = min(now + _SLICE_CYCLES, limit)
            board.streams.output.flush()
            _check_for_crash(board)
        if cpu.run(min(tick or limit, slice_end) - clock.modelled) == Stop.HALT:
            if tick is None or not regs.flags & INTERRUPTS_ON or _lack_of_code(board, regs.ip + 1):
                # Nothing can wake the CPU, or there is nothing to wake up to.
                return
            clock.idle += max(0, tick - clock.now)
            timer.catch_up()
            if not cpu.pending_interrupts:
                # The tick was counted without an interrupt, which would have ended the HLT.
                regs.ip += 1
    raise _over_budget(board)


def run_to_halt(board: Board) -> None:
    cpu, budget = board.cpu, board.settings.max_cycles
    while cpu.cycles <= budget:
        if cpu.run(min(cpu.cycles + _SLICE_CYCLES, budget + 1)) == Stop.HALT and cpu.cycles <= budget:
            return
        _check_for_crash(board)
    raise _over_budget(board)


def _lack_of_code(board: Board, offset: int) -> str | None:
    return _NO_PROGRAM.get(board.cpu.read(linear(board.regs.cs, offset), _BYTES_OF_NO_PROGRAM))


def _check_for_crash(board: Board) -> None:
    """The CPU would plough through such bytes until the budget ran out."""
    if what := _lack_of_code(board, board.regs.ip):
        raise MachineError(f"the program has crashed: it runs at {board.place()}, where {what}")


def _over_budget(board: Board) -> BudgetExceeded:
    budget = board.settings.max_cycles
    place = board.caller() if linear(board.regs.cs, board.regs.ip) in STUBS else board.place()
    return BudgetExceeded(
        f"the program was still running at {place} when its budget of {budget:,} cycles "
        f"({board.settings.seconds(budget):,.2f} s) ran out; "
        "if it is not in an endless loop, raise --max-cycles"
    )
