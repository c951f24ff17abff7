"""Who called whom, how often, and what it cost with all that the callee did in turn."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from emu.profiler.calls import Callee, Context
from emu.profiler.profile import Profile
from emu.profiler.symbols import Symbols


class Function(NamedTuple):
    name: str
    inclusive: int
    """Cycles from entering it to leaving it: DOS, BIOS, disk and interrupts too. A recursion counts once."""
    own: int
    calls: int


class Call(NamedTuple):
    caller: str
    callee: str
    calls: int
    inclusive: int
    """Without calls made while the callee was already at work."""


class Flame(NamedTuple):
    name: str
    cycles: int
    callees: Sequence["Flame"]
    modelled: bool = False


class CallGraph:
    def __init__(self, profile: Profile, symbols: Symbols | None = None) -> None:
        assert profile.calls
        self._profile, self._calls, self._symbols = profile, profile.calls, symbols
        self._name = profile.namer(symbols)

    def calls(self) -> list[Call]:
        """Costliest first."""
        times, cycles = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
        for arc in self._calls.arcs:
            pair = self._name(arc.site), self._name(arc.callee)
            times[pair] += arc.calls
            cycles[pair] += arc.inclusive.cycles
        calls = (Call(*pair, times[pair], cycles[pair]) for pair in times)
        return sorted(calls, key=lambda call: (-call.inclusive, call.caller, call.callee))

    def functions(self) -> list[Function]:
        """Costliest first. One that is only jumped to has its own cycles and those of its calls."""
        own = {row.name: row.cycles for row in self._profile.by_function(self._symbols)}
        times, incoming, outgoing = Counter[str](), Counter[str](), Counter[str]()
        for call in self.calls():
            times[call.callee] += call.calls
            incoming[call.callee] += call.inclusive
            outgoing[call.caller] += call.inclusive
        rows = {
            name: Function(
                name,
                incoming[name] if times[name] else own.get(name, 0) + outgoing[name],
                own.get(name, 0),
                times[name],
            )
            for name in {*own, *times, *outgoing}
        }
        root = self._name(self._calls.root)
        rows[root] = Function(root, self._calls.tree.cycles, own.get(root, 0), times[root])
        return sorted(rows.values(), key=lambda row: (-row.inclusive, row.name))

    def flames(self, least_share: float = 0.002) -> Flame:
        """The whole run, with every chain of calls that has at least this share of it."""
        tree = self._calls.tree
        return self._flame(self._calls.root, [tree], tree.cycles * least_share)

    def _flame(self, callee: Callee, contexts: Iterable[Context], least: float) -> Flame:
        places: dict[str, Callee] = {}
        by_name: defaultdict[str, list[Context]] = defaultdict(list)
        for context in (contexts := list(contexts)):
            for inner, each in context.callees.items():
                places[self._name(inner)] = inner
                by_name[self._name(inner)].append(each)
        callees = [
            self._flame(places[name], each, least)
            for name, each in sorted(by_name.items())
            if sum(context.cycles for context in each) >= least
        ]
        return Flame(
            self._name(callee), sum(each.cycles for each in contexts), callees, isinstance(callee, str)
        )
