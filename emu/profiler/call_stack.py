"""Follows a program's stack, from the calls and returns that the processor reports.

A call ends when its return address leaves the stack, however that happens. So `longjmp`, a routine that pops
its return address, and a RET that is used as a jump all leave the stack right.
"""

from collections import defaultdict
from collections.abc import Callable

from emu.board import Board
from emu.cpu.edges import CALL
from emu.profiler.calls import Arc, Callee, Calls, Context, Costs, Place

MOST_CONTEXTS = 200_000
MOST_DEPTH = 120
"""Of the tree of contexts. Deeper calls are counted as ever, but a flame graph shows them as their caller."""
_LONGEST_CALL = 8
_SEGMENT = 0x10000
# The five costs are one number, so that a call takes one subtraction.
_BITS = 64


class _Node:
    __slots__ = ("callees", "cycles")

    def __init__(self) -> None:
        self.cycles = 0
        self.callees: dict[Callee, _Node] = {}


class _Frame:
    __slots__ = ("address", "callee", "node", "segment", "site", "slot", "started")

    def __init__(
        self, site: Callee, address: int, callee: Callee, segment: int, slot: int, started: int
    ) -> None:
        self.site, self.address, self.callee, self.started = site, address, callee, started
        self.segment, self.slot = segment, slot
        """Where its return address lies."""
        self.node: _Node | None = None


class CallStack:
    def __init__(self, board: Board, locate: Callable[[int], Place]) -> None:
        self._clock, self._cpu, self._locate = board.clock, board.cpu, locate
        self._frames: list[_Frame] = []
        self._active: defaultdict[Callee, int] = defaultdict(int)
        self._entries: set[Place] = set()
        self._starts: set[Place] = set()
        self._root: Place | None = None
        self._modelled = self._modelled_costs = 0
        self.restart()

    def restart(self) -> None:
        """Forgets the costs so far. The calls that are under way count from now."""
        self._arcs: dict[tuple[Callee, Callee], list[int]] = {}
        self._tree, self._contexts = _Node(), 0
        self._began = self._now(self._cpu.cycles)
        frames, self._frames = self._frames, []
        self._active.clear()
        for frame in frames:
            frame.started = self._began
            self._push(frame)

    def begin_at(self, address: int, loading: str | None) -> None:
        """`loading` names the service whose modelled time has passed so far, if there is one."""
        self._root = self._locate(address)
        self._starts.add(self._root)
        if loading:
            self._push(_Frame(self._root, -_SEGMENT, loading, -1, 0, self._began))
            self._pop(self._now(self._cpu.cycles))

    def on_edge(self, kind: int, site: int, target: int, ss: int, sp: int, cycles: int) -> None:
        frames, now, sp = self._frames, self._now(cycles), sp or _SEGMENT
        if kind != CALL and frames and frames[-1].segment != ss:
            self._return_across_stacks(target, ss, now)
        # A call's own return address takes the place of any that lay there.
        gone_below = sp + (kind == CALL)
        while frames and frames[-1].segment == ss and frames[-1].slot < gone_below:
            self._pop(now)
        if kind == CALL:
            callee = self._locate(target)
            self._entries.add(callee)
            self._push(_Frame(self._locate(site), site, callee, ss, sp, now))

    def name_service(self, name: str, is_stub: Callable[[Place], bool]) -> None:
        """The call that is under way has reached this service."""
        frame = self._frames[-1] if self._frames else None
        if frame and isinstance(frame.callee, Place) and is_stub(frame.callee):
            self._frames.pop()
            self._active[frame.callee] -= 1
            frame.callee = name
            self._push(frame)

    def start_child(self, entry: int) -> None:
        """EXEC, the call that is under way, is its caller. No stack holds its return address."""
        assert self._root
        caller, now = self._frames[-1].callee if self._frames else self._root, self._now(self._cpu.cycles)
        self._starts.add(self._locate(entry))
        self._push(_Frame(caller, -_SEGMENT, self._locate(entry), -1, 0, now))

    def finish(self) -> Calls:
        now = self._now(self._cpu.cycles)
        while self._frames:
            self._pop(now)
        self._tree.cycles = _costs(now - self._began).cycles
        arcs = tuple(
            Arc(site, callee, calls, _costs(costs)) for (site, callee), (calls, costs) in self._arcs.items()
        )
        assert self._root
        return Calls(
            self._root, arcs, frozenset(self._entries), frozenset(self._starts), _context(self._tree)
        )

    def _now(self, cycles: int) -> int:
        modelled, counters = self._clock.modelled, self._cpu.counters
        if modelled != self._modelled:
            disk, self._modelled = self._clock.disk, modelled
            self._modelled_costs = modelled | disk << 3 * _BITS | modelled - disk << 4 * _BITS
        return self._modelled_costs + (
            cycles | (counters.instructions | counters.queue_wait << _BITS) << _BITS
        )

    def _push(self, frame: _Frame) -> None:
        frames = self._frames
        parent = frames[-1].node if frames else self._tree
        frame.node = parent.callees.get(frame.callee) if parent else None
        if parent and not frame.node and self._contexts < MOST_CONTEXTS and len(frames) < MOST_DEPTH:
            frame.node = parent.callees[frame.callee] = _Node()
            self._contexts += 1
        self._active[frame.callee] += 1
        frames.append(frame)

    def _pop(self, now: int) -> None:
        frame = self._frames.pop()
        spent = now - frame.started
        arc = self._arcs.setdefault((frame.site, frame.callee), [0, 0])
        arc[0] += 1
        self._active[frame.callee] -= 1
        if not self._active[frame.callee]:
            arc[1] += spent
        if frame.node:
            frame.node.cycles += spent & (1 << _BITS) - 1

    def _return_across_stacks(self, target: int, ss: int, now: int) -> None:
        """As when a child ends. DOS also returns within a stack of its own, which must end nothing."""
        for depth in reversed(range(len(self._frames))):
            frame = self._frames[depth]
            if frame.segment == ss and 0 <= target - frame.address <= _LONGEST_CALL:
                while len(self._frames) > depth:
                    self._pop(now)
                return


def _costs(packed: int) -> Costs:
    return Costs(*(packed >> _BITS * index & (1 << _BITS) - 1 for index in range(len(Costs._fields))))


def _context(node: _Node) -> Context:
    return Context(
        node.cycles, {callee: _context(each) for callee, each in node.callees.items() if each.cycles}
    )
