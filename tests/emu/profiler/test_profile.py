import io
import random
import re
import shutil
import subprocess

import pytest

from emu import Machine, Settings
from emu.errors import MachineError
from emu.profiler import Symbols, callgrind, listing, load_symbols
from tests.emu.guest import EXIT, assemble, install, run

WORKER = f"""
        mov cx, 20
again:  call light
        call heavy
        loop again
        hlt
        mov ah, 3Ch
        mov dx, name
        int 21h
        {EXIT}
name:   db 'A', 0
        align 40h
light:  times 8 mov ax, 1
        ret
        align 40h
heavy:  mul ax
        mul ax
        ret"""
NAMES = Symbols({0x100: "main", 0x140: "light", 0x180: "heavy"})


@pytest.fixture
def profiled(tmp_path):
    return run(tmp_path, WORKER, profile=True)


def test_rows_add_up_exactly_to_the_total_which_profiling_does_not_change(profiled, tmp_path):
    (fresh := tmp_path / "fresh").mkdir()
    assert run(fresh, WORKER).time == profiled.time
    for rows in (
        profiled.profile.by_function(NAMES),
        profiled.profile.by_function(),
        profiled.profile.by_instruction(),
    ):
        assert sum(row.cycles for row in rows) == profiled.cycles
        executed = [row for row in rows if row.basis == "executed"]
        assert sum(row.cycles for row in executed) == profiled.time.cpu + profiled.time.refresh
        assert sum(row.executions for row in executed) == profiled.instructions
        assert sum(row.disk for row in rows) == profiled.time.disk


def test_functions_come_from_the_map_or_from_calls(profiled):
    named = {row.name: row for row in profiled.profile.by_function(NAMES)}
    assert (named["light"].executions, named["heavy"].executions) == (20 * 9, 20 * 3)
    assert named["INT 21h AH=3Ch create file"].executions == 1
    unnamed = {row.name: row.cycles for row in profiled.profile.by_function()}
    assert (unnamed["start"], unnamed["sub_00180"]) == (named["main"].cycles, named["heavy"].cycles)


def test_quick_instructions_wait_for_the_queue_and_slow_ones_do_not(profiled):
    rows = {row.name: row for row in profiled.profile.by_function(NAMES)}
    assert rows["light"].queue_wait / rows["light"].cycles > 0.4
    assert rows["heavy"].queue_wait / rows["heavy"].cycles < 0.1


def test_children_at_one_address_are_kept_apart(tmp_path):
    install(tmp_path, "mov cx, 10\nloop $\nret", "A.COM")
    install(tmp_path, "mov cx, 99\nloop $\nret", "B.COM")
    execute = "mov ax, 4B00h\nmov bx, 1000h\nmov dx, {}\nint 21h\n"
    source = "mov ah, 4Ah\nmov bx, 1000h\nint 21h\n" + "".join(map(execute.format, "aba")) + EXIT
    result = run(tmp_path, source + "a: db 'A.COM', 0\nb: db 'B.COM', 0", profile=True)
    rows = {row.name: row for row in result.profile.by_function()}
    assert (rows["A.COM:start"].executions, rows["B.COM:start"].executions) == (2 * 13, 102)
    assert sum(row.cycles for row in rows.values()) == result.cycles


def test_the_listing_shows_each_instruction_under_its_function(profiled):
    text = listing(profiled.profile, NAMES)
    assert re.search(r"\nheavy: .*\n +[\d,]+ +[\d.]+% +20 .* 00180  F7E0 +mul ax\n", text)
    assert "call 0x140  ; light" in text
    rows = re.findall(r"^ +([\d,]+) +[\d.]+%", text, re.MULTILINE)
    assert sum(int(cycles.replace(",", "")) for cycles in rows) == profiled.cycles


def test_valgrinds_own_tool_reads_the_callgrind_file(profiled, tmp_path):
    if not shutil.which("callgrind_annotate"):
        pytest.skip("valgrind is not installed")
    (tmp_path / "out").write_text(callgrind(profiled.profile, NAMES))
    command = ["callgrind_annotate", "--threshold=100", "--auto=no", tmp_path / "out"]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    heavy = next(row for row in profiled.profile.by_function(NAMES) if row.name == "heavy")
    assert re.search(f"^ *{profiled.cycles:,} .*PROGRAM TOTALS", report, re.MULTILINE)
    assert re.search(f"^ *{heavy.cycles:,} .*TEST.COM:heavy", report, re.MULTILINE)


def test_callgrind_costs_add_up(profiled):
    costs = re.findall(
        r"^0x\w+ \d+ (\d+)", re.sub("calls=.*\n.*", "", callgrind(profiled.profile)), re.MULTILINE
    )
    assert sum(map(int, costs)) == profiled.cycles


def test_a_trace_has_a_line_for_each_instruction():
    trace, image = io.StringIO(), assemble("mov ax, 1234h\ncwd\nnop\nhlt")
    result = Machine().run_bare(image, trace=trace)
    lines = [line.split() for line in trace.getvalue().splitlines()[2:]]
    assert [line[1:4] for line in lines[:2]] == [["1000:0100", "B83412", "mov"], ["1000:0103", "99", "cwd"]]
    assert (lines[0][0], lines[1][4]) == ("0", "1234")
    assert result.time == Machine().run_bare(image).time


def test_peak_memory_and_stack_depth(tmp_path):
    source = f"""
        mov sp, 4000h
        mov di, 2000h
        mov cx, 1000
        rep stosb
        mov cx, 50
    again: push ax
        loop again
        add sp, 100
        {EXIT}"""
    result = run(tmp_path, source, Settings(ram=64 * 1024), profile=True)
    image, base = 256 + len(assemble(source)), 24 * 1024
    assert result.peak_bytes == image + 1000 + 100 + 2
    assert (result.memory.stack_depth, result.memory.high_water) == (100, 64 * 1024)
    assert [(region.start - base, region.used_bytes, region.holds) for region in result.memory.regions()] == [
        (0, image, ("program",)),
        (0x2000, 1000, ("data",)),
        (0x4000 - 100, 100, ("stack",)),
        (40 * 1024 - 2, 2, ("data",)),
    ]


LINK_MAP = """
 Start  Stop   Length Name                   Class
 00000H 0000FH 00010H START_TEXT             CODE
 00010H 001FFH 001F0H _TEXT                  CODE
 00200H 00200H 00000H EMPTY                  CODE

  Address         Publics by Value

 0000:0005  Abs  LIMIT
 0001:0020       _main
 0001:0100  Res  _helper

Line numbers for a.obj(a.c) segment _TEXT

     3 0001:0020     4 0001:0029
Program entry point at 0000:0000
"""
OUR_MAP = "# proper16 map 1\n0100 code start\n0100 data table\n01A0 code _main\n"


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (
            LINK_MAP.replace("\n", "\r\n") + "\x1a",
            {0: "START_TEXT", 0x10: "_TEXT", 0x30: "_main", 0x110: "_helper"},
        ),
        (OUR_MAP, {0x100: "start", 0x1A0: "_main"}),
    ],
    ids=["link", "ours"],
)
def test_maps(tmp_path, text, names):
    (tmp_path / "a.map").write_text(text)
    assert load_symbols(tmp_path / "a.map").names == names


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("hello", "not a symbol map"),
        ("# proper16 map 2", "format 1 only"),
        (OUR_MAP + "zz code x", "line 5: expected"),
    ],
    ids=range(3),
)
def test_bad_maps(tmp_path, text, message):
    (tmp_path / "a.map").write_text(text)
    with pytest.raises(MachineError, match=message):
        load_symbols(tmp_path / "a.map")


def test_fuzzed_maps_are_refused_or_still_add_up(profiled, tmp_path):
    chance, accepted = random.Random(5), 0
    for _ in range(300):
        data = bytearray(chance.choice([LINK_MAP, OUR_MAP]).encode())
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(data))
            data[at : at + chance.randrange(4)] = chance.choice([b"", b"F", b"\n", b" ", chance.randbytes(2)])
        (tmp_path / "a.map").write_bytes(data)
        try:
            symbols = load_symbols(tmp_path / "a.map")
        except MachineError:
            continue
        accepted += 1
        assert sum(row.cycles for row in profiled.profile.by_function(symbols)) == profiled.cycles
    assert 50 < accepted < 290
