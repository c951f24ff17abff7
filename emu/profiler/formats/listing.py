"""The executed code, disassembled, with each instruction's cost."""

from collections.abc import Iterator

from emu.profiler.profile import Instruction, Profile, describe
from emu.profiler.symbols import Symbols

_HEADING = """\
; Code is executed, and its cycles include refresh. Services are modelled.
; The queue wait is the part of an instruction's cycles spent waiting for its bytes to be fetched.
;       cycles  share        count    each    queue wait  offset bytes          instruction"""


def listing(profile: Profile, symbols: Symbols | None = None) -> str:
    return "".join(f"{line}\n" for line in _lines(profile, symbols))


def _lines(profile: Profile, symbols: Symbols | None) -> Iterator[str]:
    total = profile.cycles or 1
    tables = profile.symbol_tables(symbols)
    yield f"; {profile.program}: {profile.cycles:,} cycles"
    yield _HEADING
    for name, body in profile.functions(symbols).items():
        cycles, wait = sum(each.cycles for each in body), sum(each.queue_wait for each in body)
        yield f"\n{name}:  ; {cycles:,} cycles, {cycles / total:.1%} of the run, {wait:,} of queue wait"
        yield from _body(body, tables, total)
    if profile.services:
        yield "\n; Services"
    for row in sorted(profile.services, key=lambda row: -row.cycles):
        yield f"{_counts(row.cycles, row.executions, total)} {'':13}  {row.name}"


def _body(body: list[Instruction], tables: dict[str, Symbols], total: int) -> Iterator[str]:
    expected = body[0].offset
    for each in body:
        if each.offset > expected:
            yield f"{'':58}..."
        length, text = describe(each)
        target = each.call_target()
        if target is not None and (callee := tables[each.module].names.get(target)):
            text += f"  ; {callee}"
        counts = _counts(each.cycles, each.executions, total)
        code = each.code[:length].hex().upper()
        yield f"{counts} {each.queue_wait:13,}  {each.offset:05X}  {code:14} {text}"
        expected = each.offset + length


def _counts(cycles: int, executions: int, total: int) -> str:
    return f"{cycles:14,} {cycles / total:6.1%} {executions:12,} {cycles / max(executions, 1):7.1f}"
