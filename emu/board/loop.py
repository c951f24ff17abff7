"""The one run loop: the CPU runs up to the next device's event, the next slice or the end of its budget."""

from collections.abc import Callable

from emu.board.board import INTERRUPTS_ON, NEVER, Board, linear
from emu.cpu import Stop
from emu.errors import BudgetExceeded, Crashed
from proper16_base.options import option

# How often output is flushed and a crash is looked for: about a tick.
_SLICE_CYCLES = 1 << 18
_BYTES_OF_NO_PROGRAM = 512
_NO_PROGRAM = {
    b"\x00" * _BYTES_OF_NO_PROGRAM: "the memory is empty",
    b"\xff" * _BYTES_OF_NO_PROGRAM: "there is no memory",
}


def run(board: Board, is_over: Callable[[], object], budget: int, since: int) -> bool:
    """Runs until `is_over`. False if the CPU halted for good first. `budget` counts from the time `since`."""
    cpu, clock, regs = board.cpu, board.clock, board.regs
    limit = since + budget + 1
    slice_end = 0
    while (now := clock.now) < limit:
        if is_over():
            return True
        if board.next_event <= now:
            board.catch_up()
            # Taking it now, and not in the run, lets the run last up to the next event.
            if cpu.intr and cpu.accept_interrupt():
                continue
        if slice_end <= now:
            slice_end = min(now + _SLICE_CYCLES, limit)
            board.streams.output.flush()
            _check_for_crash(board)
        until = board.next_event if board.next_event < min(now + 2 * _SLICE_CYCLES, limit) else slice_end
        # Exact, so that a program which watches the tick count sees the same whatever executes it.
        if cpu.run(until - clock.modelled, exact=True) == Stop.HALT:
            if (
                board.next_event == NEVER
                or not regs.flags & INTERRUPTS_ON
                or _lack_of_code(board, regs.ip + 1)
            ):
                # Nothing can wake the CPU, or there is nothing to wake up to.
                if clock.now < limit:
                    return False
            else:
                clock.stay_halted(min(board.next_event, limit))
    raise _over_budget(board, budget)


def _lack_of_code(board: Board, offset: int) -> str | None:
    return _NO_PROGRAM.get(board.cpu.read(linear(board.regs.cs, offset), _BYTES_OF_NO_PROGRAM))


def _check_for_crash(board: Board) -> None:
    """The CPU would plough through such bytes until the budget ran out."""
    if what := _lack_of_code(board, board.regs.ip):
        raise Crashed(f"the program has crashed: it runs at {board.place()}, where {what}")


def _over_budget(board: Board, budget: int) -> BudgetExceeded:
    place = board.caller() if linear(board.regs.cs, board.regs.ip) in board.stubs else board.place()
    return BudgetExceeded(
        f"the program was still running at {place} when its budget of {budget:,} cycles "
        f"({board.settings.seconds(budget):,.2f} s) ran out; "
        f"if it is not in an endless loop, raise {option('max_cycles')}"
    )
