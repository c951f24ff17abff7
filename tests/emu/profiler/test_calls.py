"""Call graphs, judged by a trace of every instruction, by arithmetic and by callgrind_annotate."""

import io
import re
import shutil
import subprocess

import pytest

from emu import Machine, Phase, Settings
from emu.cpu.native_hook import PYTHON_HOOK_VARIABLE
from emu.errors import MachineError
from emu.profiler import CallGraph, Symbols, callgrind, flame_graph, load_symbols
from tests.emu.guest import install

# Each routine starts at a round offset, so that the map below is known.
TREE = """
%macro routine 1
        times %1 - 100h - ($ - $$) db 0F4h
%endmacro
main:   mov ax, 2560h
        mov dx, handler
        int 21h
        mov cx, 6
        call fib
        mov cx, 5
        call even
        mov [pointer + 2], cs
        call far [pointer]
        mov bp, sp
        call escape
back:   mov ax, 4C00h
        int 21h
        routine 140h
fib:    cmp cx, 2
        jb .leaf
        dec cx
        call fib
        dec cx
        call fib
        add cx, 2
.leaf:  ret
        routine 160h
even:   dec cx
        jz .done
        call odd
.done:  ret
        routine 170h
odd:    push .on            ; A RET that is a jump.
        ret
.on:    call even
        ret
        routine 180h
remote: int 60h
        mov ah, 3Dh
        mov dx, name
        int 21h
        retf
        routine 190h
handler: call leaf
        iret
        routine 1A0h
leaf:   mul cx
        ret
        routine 1B0h
escape: call deeper
        routine 1C0h
deeper: mov sp, bp          ; As longjmp does.
        push back
        ret
pointer: dw remote, 0
name:   db "TEST.COM", 0
""".replace("push .on", "mov bx, .on\n push bx").replace("push back", "mov bx, back\n push bx")
NAMES = dict(
    zip(
        (0x100, 0x140, 0x160, 0x170, 0x180, 0x190, 0x1A0, 0x1B0, 0x1C0),
        ["main", "fib", "even", "odd", "remote", "handler", "leaf", "escape", "deeper"],
        strict=True,
    )
)
SYMBOLS = Symbols(NAMES)


@pytest.fixture(params=["native", "python"])
def run(request, tmp_path, monkeypatch):
    if request.param == "python":
        monkeypatch.setenv(PYTHON_HOOK_VARIABLE, "1")
    program = install(tmp_path, TREE)
    return lambda **options: Machine(Settings(disk="floppy"), tmp_path).run(program, **options)


def traced(run):
    """The cycle at which each instruction starts, with its offset."""
    trace = io.StringIO()
    run(trace=trace)
    found = (
        re.match(r" *([0-9]+) +[0-9A-F]{4}:([0-9A-F]{4}) +(\w+)", line)
        for line in trace.getvalue().splitlines()
    )
    return [(int(each[1]), int(each[2], 16), each[3]) for each in found if each]


def span(steps, offset):
    """From first reaching a routine that `main` calls, to being back in `main`."""
    start = next(index for index, step in enumerate(steps) if step[1] == offset)
    return next(cycle for cycle, at, _ in steps[start:] if 0x100 <= at < 0x140) - steps[start][0]


def test_counts_and_inclusive_cycles_are_exact_through_recursion_far_calls_and_interrupts(run):
    result, steps = run(profile=True), traced(run)
    rows = {row.name: row for row in CallGraph(result.profile, SYMBOLS).functions()}
    calls = {name: rows[name].calls for name in NAMES.values()}
    assert calls == {
        "main": 0,
        "fib": 25,
        "even": 5,
        "odd": 4,
        "remote": 1,
        "handler": 1,
        "leaf": 1,
        "escape": 1,
        "deeper": 1,
    }
    for offset in (0x140, 0x160, 0x180, 0x1B0):
        assert rows[NAMES[offset]].inclusive == span(steps, offset)
    assert rows["fib"].inclusive == rows["fib"].own
    assert rows["even"].inclusive == rows["even"].own + rows["odd"].own
    assert rows["handler"].inclusive == rows["handler"].own + rows["leaf"].own
    assert rows["main"].inclusive == result.cycles == run().cycles


def test_dos_and_disk_time_go_to_the_caller(run):
    profile = run(profile=True).profile
    (opening,) = [row for row in profile.services if "3Dh" in row.name]
    (call,) = [each for each in CallGraph(profile, SYMBOLS).calls() if each.callee == opening.name]
    assert (call.caller, call.calls) == ("remote", 1)
    assert opening.cycles < call.inclusive < opening.cycles + 100


def test_callgrind_annotate_gives_the_same_inclusive_cycles(run, tmp_path):
    if not shutil.which("callgrind_annotate"):
        pytest.skip("valgrind is not installed")
    profile = run(profile=True).profile
    (tmp_path / "out").write_text(callgrind(profile, SYMBOLS))
    command = [
        "callgrind_annotate",
        "--inclusive=yes",
        "--threshold=100",
        "--show=Cycles",
        "--auto=no",
        "out",
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    found = {
        name: int(cycles.replace(",", ""))
        for cycles, name in re.findall(r"^ *([0-9,]+) .*TEST.COM:(\w+) ", done.stdout, re.M)
    }
    rows = {
        row.name: row.inclusive
        for row in CallGraph(profile, SYMBOLS).functions()
        if row.name in NAMES.values()
    }
    assert (done.stderr, found) == ("", rows)


def test_a_flame_graph_has_each_chain_of_calls(run):
    root = CallGraph(run(profile=True).profile, Symbols(NAMES | {0x1A0: "<leaf>"})).flames(0)
    (remote,) = [each for each in root.callees if each.name == "remote"]
    assert [(each.name[:7], each.modelled) for each in remote.callees] == [
        ("INT 21h", True),
        ("handler", False),
    ]
    assert sum(each.cycles for each in root.callees) < root.cycles
    assert "<title>&lt;leaf&gt;: " in flame_graph(root)


PARENT = """
        mov sp, 1000h
        mov ah, 4Ah
        mov bx, 100h
        int 21h
        call spawn
        call spawn
        mov dx, first
        call overlay
        mov dx, second
        call overlay
        mov ax, 4C00h
        int 21h
spawn:  mov [block + 4], cs
        mov ax, 4B00h
        mov bx, block
        mov dx, child
        int 21h
        ret
overlay: mov ax, cs
        add ax, 80h
        mov [entry + 2], ax
        mov ax, 4B03h
        mov bx, entry + 2
        int 21h
        call far [entry]
        ret
entry:  dw 0, 0, 0
block:  dw 0, 80h, 0, 5Ch, 0, 6Ch, 0
child:  db "CHILD.COM", 0
first:  db "ONE.OVL", 0
second: db "TWO.OVL", 0
"""


def test_children_and_overlays_are_kept_apart_under_their_callers(tmp_path):
    install(tmp_path, "call work\nmov ax, 4C00h\nint 21h\nwork: mov cx, 900\nloop $\nret", "CHILD.COM")
    for name, count in (("ONE.OVL", 100), ("TWO.OVL", 300)):
        install(tmp_path, f"mov cx, {count}\nloop $\nretf", name)
    profile = Machine(Settings(disk="none"), tmp_path).run(install(tmp_path, PARENT), profile=True).profile
    graph = CallGraph(profile)
    rows = {row.name: row for row in graph.functions()}
    (spawn,) = [
        call.caller
        for call in graph.calls()
        if "4Bh" in call.callee and call.inclusive > 30_000 and call.calls == 2
    ][:1]
    work, child = rows["CHILD.COM:sub_00108"], rows["CHILD.COM:start"]
    assert (work.calls, child.calls, rows[spawn].calls) == (2, 2, 2)
    assert 2 * 900 * 17 < work.inclusive < child.inclusive < rows[spawn].inclusive
    one, two = rows["ONE.OVL:sub_00000"], rows["TWO.OVL:sub_00000"]
    assert (one.calls, two.calls, round(two.inclusive / one.inclusive)) == (1, 1, 3)
    assert [each.name[:5] for each in graph.flames().callees if each.name.startswith("CHILD")] == []


def test_source_lines_come_from_links_map(run, tmp_path):
    (tmp_path / "TEST.MAP").write_text(
        " Address         Publics by Value\n 0000:0140       _fib\n 0000:0160       _even\n\n"
        "Line numbers for FIB.OBJ(fib.c) segment _TEXT\n\n    12 0000:0140    13 0000:0145\n"
    )
    symbols = load_symbols(tmp_path / "TEST.MAP")
    assert [symbols.line(offset) for offset in (0x100, 0x143, 0x150, 0x160)] == [
        None,
        ("fib.c", 12),
        ("fib.c", 13),
        None,
    ]
    assert "fl=fib.c\nfn=_fib\n0x140 12 " in callgrind(run(profile=True).profile, symbols)


@pytest.mark.parametrize(
    ("start", "end", "first", "last"),
    [
        ("fib", "even", (0x140, 0), (0x160, 0)),
        ("0x140#3", "FIB#2", (0x140, 2), (0x140, 4)),
        (None, "sub_001A0", None, (0x1A0, 0)),
    ],
)
def test_a_phase_has_the_cycles_between_its_marks(run, start, end, first, last):
    steps, whole = traced(run), run()
    began, ended = (
        [cycle for cycle, at, _ in steps if at == mark[0]][mark[1]] if mark else 0 for mark in (first, last)
    )
    result = run(phase=Phase(start, end, SYMBOLS), profile=True)
    assert result.cycles == result.profile.cycles == ended - began
    assert result.phase[2:] == (began, whole.cycles, True)
    assert CallGraph(result.profile, SYMBOLS).functions()[0].inclusive <= result.cycles


def test_a_phase_from_a_files_opening_to_a_mark_that_never_comes(run):
    result = run(phase=Phase("open:test.*", "fib", SYMBOLS))
    opened = next(cycle for cycle, at, _ in traced(run) if at == 0x187)
    assert 0 < result.phase.started_at - opened < 100
    assert (result.phase.ended, result.phase.started_at + result.cycles) == (False, run().cycles)


@pytest.mark.parametrize(
    ("start", "message"),
    [("fob", "the map has no such symbol"), ("fib#26", "came 25 times"), ("key:x", "never came")],
)
def test_a_phase_that_cannot_start_says_why(run, start, message):
    with pytest.raises(MachineError, match=message):
        run(phase=Phase(start, None, SYMBOLS))
