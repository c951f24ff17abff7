"""A profile in the Callgrind format, which KCachegrind reads."""

from collections import defaultdict
from functools import reduce

from emu.profiler.calls import Callee, Costs, Place
from emu.profiler.profile import Profile
from emu.profiler.symbols import Symbols

_EVENTS = {
    "Cycles": "All cycles",
    "Instructions": "Instructions executed",
    "QueueWait": "Cycles waiting for the prefetch queue",
    "Disk": "Disk cycles (modelled)",
    "Dos": "DOS, BIOS and idle cycles (modelled)",
}
_SERVICES = "services"


def callgrind(profile: Profile, symbols: Symbols | None = None) -> str:
    lines = [
        "# callgrind format",
        "version: 1",
        "creator: proper16",
        f"cmd: {profile.program}",
        "positions: instr line",
    ]
    lines += [f"event: {name} : {meaning}" for name, meaning in _EVENTS.items()]
    lines.append(f"events: {' '.join(_EVENTS)}")
    name_of = profile.namer(symbols)

    def source(place: Callee) -> tuple[str, str, str]:
        """The program, the source file or else the program again, and the position."""
        if isinstance(place, str):
            return _SERVICES, _SERVICES, "0x0 0"
        line = symbols.line(place.offset) if symbols and place.module == profile.program else None
        file, number = line or (place.module, 0)
        # Code in the PSP of an EXE lies before offset zero, and the format has no negative addresses.
        return place.module, file, f"{place.offset & 0xFFFFF:#x} {number}"

    own: list[tuple[Callee, Costs]] = [
        (Place(each.module, each.offset), Costs(each.cycles, each.executions, each.queue_wait))
        for each in profile.instructions
    ]
    own += [
        (row.name, Costs(row.cycles, disk=row.disk, dos=row.cycles - row.disk)) for row in profile.services
    ]
    arcs = profile.calls.arcs if profile.calls else ()
    # Readers know a function by its file and name, so each must have just one file.
    homes: dict[str, tuple[str, str, str]] = {}
    for place in [*(place for place, _ in own), *(place for arc in arcs for place in arc[:2])]:
        homes.setdefault(name_of(place), source(place))
    bodies: defaultdict[str, list[str]] = defaultdict(list)
    for place, costs in own:
        bodies[name_of(place)].append(f"{source(place)[2]} {_numbers(costs)}")
    for site, callee, calls, inclusive in arcs:
        program, file, _ = homes[name_of(callee)]
        bodies[name_of(site)] += [
            f"cob={program}",
            f"cfi={file}",
            f"cfn={name_of(callee)}",
            f"calls={calls} {source(callee)[2]}",
            f"{source(site)[2]} {_numbers(inclusive)}",
        ]
    for name, body in bodies.items():
        lines += ["", f"ob={homes[name][0]}", f"fl={homes[name][1]}", f"fn={name}", *body]
    totals = reduce(Costs.plus, (costs for _, costs in own), Costs())
    return "\n".join([*lines, "", f"totals: {_numbers(totals)}", ""])


def _numbers(values: tuple[int, ...]) -> str:
    return " ".join(map(str, values))
