import random

import pytest

from emu import Machine, Settings
from emu.errors import InputExhausted, MachineError
from emu.jobs.keys.script import Pause, WaitFor, parse_keys, read_keys, spell
from emu.jobs.phase import Phase
from tests.emu.guest import EXIT, install, run

READ_AND_EXIT = "mov ah, 0\nint 16h\nmov ah, 4Ch\nint 21h\n"
SAY = "mov dl, {}\nmov ah, 2\nint 21h\n"


def test_named_keys_give_the_codes_of_the_technical_reference(tmp_path, settings):
    expected = {
        "a": 0x1E61, "Z": 0x2C5A, "<Enter>": 0x1C0D, "<Space>": 0x3920, "<Esc>": 0x011B, "<F10>": 0x4400,
        "<Alt-X>": 0x2D00, "<Ctrl-C>": 0x2E03, "<shift+f1>": 0x5400, "<Ctrl-F9>": 0x6600, "<Up>": 0x4800,
        "<Ctrl-Home>": 0x7700, "<Shift-Tab>": 0x0F00, "<Alt-->": 0x8200, "<Less>": 0x333C, "é": 0x0082,
    }  # fmt: skip
    source = f"""
        mov di, 400h
        mov cx, {len(expected)}
    next: mov ah, 0
        int 16h
        stosw
        loop next
        mov ah, 40h
        mov bx, 1
        mov cx, {2 * len(expected)}
        mov dx, 400h
        int 21h"""
    words = run(tmp_path, source + EXIT, settings, keys="".join(expected)).stdout
    assert dict(zip(expected, memoryview(words).cast("H"), strict=True)) == expected


def test_a_handler_of_int_9_reads_the_scan_codes_from_the_port(tmp_path, settings):
    """It never calls the BIOS, and only watches its own flag."""
    source = """
        mov dx, handler
        mov ax, 2509h
        int 21h
    spin: cmp byte [last], 0AAh
        jne spin
        mov al, [sum]
        mov ah, 4Ch
        int 21h
    handler: push ax
        in al, 60h
        mov [cs:last], al
        add [cs:sum], al
        in al, 61h
        or al, 80h
        out 61h, al
        and al, 7Fh
        out 61h, al
        mov al, 20h
        out 20h, al
        pop ax
        iret
    last: db 0
    sum: db 0"""
    assert run(tmp_path, source, settings, keys="A").exit_status == (0x2A + 0x1E + 0x9E + 0xAA) & 0xFF


@pytest.mark.parametrize("work", [1, 400])
def test_a_program_that_polls_while_it_works_gets_no_key(tmp_path, settings, work):
    source = f"""
        mov si, 2000
    line: mov cx, {work}
        loop $
        mov ah, 1
        int 16h
        jnz abort
        dec si
        jnz line
        {READ_AND_EXIT}
    abort: {EXIT}"""
    assert run(tmp_path, source, settings, keys="Q").exit_status == ord("Q")


WATCH_BUFFER = "xor ax, ax\nmov es, ax\nagain: {}\nmov ax, [es:41Ah]\ncmp ax, [es:41Ch]\nje again\n"
WAITS = {
    "BIOS poll": "again: mov ah, 1\nint 16h\njz again\n",
    "DOS poll": "again: mov ah, 0Bh\nint 21h\ntest al, al\njz again\n",
    "counting": "again: inc si\nmov cx, 60\nloop $\nmov ah, 1\nint 16h\njz again\n",
    "INT 28h": WATCH_BUFFER.format("inc si\nint 28h"),
    "buffer": WATCH_BUFFER.format(""),
    "redrawing": "again: mov ax, 0A2Ah\nmov bx, 0\nmov cx, 1\nint 10h\nmov ah, 1\nint 16h\njz again\n",
}


@pytest.mark.parametrize("wait", WAITS)
def test_each_kind_of_wait_gets_its_key(tmp_path, settings, wait):
    result = run(tmp_path, WAITS[wait] + READ_AND_EXIT, settings, keys="k")
    assert result.exit_status == ord("k")
    assert result.time.cpu < 1_500_000


def test_waiting_is_counted_apart_from_work(tmp_path, settings):
    source = WAITS["BIOS poll"] + READ_AND_EXIT
    quick, slow = (run(tmp_path, source, settings, keys=keys, profile=True) for keys in ("k", "<Pause 5>k"))
    assert settings.seconds(slow.time.idle - quick.time.idle) == pytest.approx(5, abs=0.1)
    assert settings.seconds(abs(slow.time.cpu - quick.time.cpu)) < 0.01
    assert slow.profile.cycles == slow.cycles


def test_lines_are_typed_and_edited_at_dos(tmp_path, settings):
    read = "mov byte [300h], 20\nmov dx, 300h\nmov ax, 0C0Ah\nint 21h\n"
    source = read * 2 + "mov ah, 40h\nmov bx, 2\nmov cx, 4\nmov dx, 302h\nint 21h" + EXIT
    assert run(tmp_path, source, settings, keys="one<Enter>ax<Backspace>bcd<Enter>").stderr == b"abcd"
    assert run(tmp_path, source, keys="ab<Enter>no<Esc><F3>cd<Enter>").stderr == b"abcd"


def test_piped_input_stays_standard_input(tmp_path, settings):
    source = "mov ah, 7\nint 21h\n" + SAY.format("al") + READ_AND_EXIT
    result = run(tmp_path, source, settings, stdin=b"p", keys="k")
    assert (result.stdout, result.exit_status) == (b"p", ord("k"))


def test_a_script_waits_for_text(tmp_path, settings):
    """The prompt comes a second late, and until then the program looks like one that waits."""
    source = """
        xor ax, ax
        mov es, ax
        mov si, [es:46Ch]
        add si, 18
    early: mov ah, 1
        int 16h
        jnz abort
        cmp [es:46Ch], si
        jb early
        mov ax, 0E3Fh
        int 10h\n"""
    source += READ_AND_EXIT + "abort:" + EXIT
    assert run(tmp_path, source, settings, keys="y").exit_status == 0
    assert run(tmp_path, source, settings, keys='<Wait "?">y').exit_status == ord("y")
    with pytest.raises(InputExhausted, match=r"script:2: .*'Ready' is not on the screen"):
        run(tmp_path, source, settings, keys="<# first>\n<Wait Ready>y")


@pytest.mark.parametrize("key", ["<Ctrl-C>", "<Ctrl-Break>"])
def test_a_busy_program_can_be_interrupted(tmp_path, key):
    source = (
        "mov dx, done\nmov ax, 2523h\nint 21h\nagain:"
        + SAY.format(46)
        + "jmp again\ndone: mov ax, 4C07h\nint 21h"
    )
    result = run(tmp_path, source, keys=f"<After 0.5>{key}")
    assert (result.exit_status, result.stdout[-5:]) == (7, b".^C\r\n")
    assert 0.5 < result.seconds < 1.2


@pytest.mark.parametrize("wait", ["", WAITS["BIOS poll"]])
def test_a_wait_after_the_last_key_stops_the_run_with_its_report(tmp_path, settings, wait):
    source = "mov ah, 0\nint 16h\nmov ah, 0Eh\nint 10h\n" + wait + READ_AND_EXIT
    with pytest.raises(InputExhausted, match="has no more") as caught:
        run(tmp_path, source, settings, keys="x")
    result = caught.value.result
    assert (result.screen, result.to_json()["stopped"]) == (b"x", str(caught.value))


def test_keys_that_were_not_typed_are_mentioned(tmp_path):
    assert "2 of the script's keys" in run(tmp_path, READ_AND_EXIT, keys="abc").notices[0]


def test_a_phase_starts_at_a_key(tmp_path):
    program = install(tmp_path, "xor cx, cx\nloop $\nmov ah, 0\nint 16h\n" + READ_AND_EXIT)
    whole, phase = (
        Machine(Settings(), tmp_path).run(program, keys="a<F9>", phase=each)
        for each in (None, Phase("key:<F9>"))
    )
    assert 0 < phase.time.cpu < 10_000 < 1_000_000 < whole.time.cpu


def names(text):
    return [item.name for item in parse_keys(text).items]


def test_line_breaks_and_plain_angle_brackets():
    assert names("a\nb\n") == ["a", "Enter", "b", "Enter"]
    assert names("a\nb<Enter>\n") == ["a", "b", "Enter"]
    assert names("<Esc>\na") == ["Esc", "a"]
    assert names("1<2>") == ["1", "Less", "2", ">"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp437"])
def test_a_script_as_editors_save_it(tmp_path, encoding):
    (tmp_path / "k").write_bytes("é<F1>\r\nx\r\n".encode(encoding))
    assert [key.name for key in read_keys(tmp_path / "k").items] == ["é", "F1", "x", "Enter"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n<F11>", ":2: .*no key <F11>"),
        ("ő", ":1: .*cp437 has no"),
        ("<Pause x>", "seconds"),
        ("x" * 2**21, "limit"),
    ],
    ids=range(4),
)
def test_a_bad_script_names_its_line(text, message):
    with pytest.raises(MachineError, match=message):
        parse_keys(text)


def test_any_text_is_read_or_refused_and_what_is_read_can_be_spelt():
    chance, read = random.Random(16), 0
    pieces = [
        "<",
        ">",
        "Alt-",
        "ctrl+",
        "F1",
        "Wait ",
        "After 1.5>",
        '"',
        "\n",
        "x",
        " ",
        "<Enter>",
        "#",
        "\0",
        "é",
        "-",
    ]
    for _ in range(2000):
        try:
            items = parse_keys("".join(chance.choices(pieces, k=chance.randrange(9)))).items
        except MachineError:
            continue
        read += 1
        plain = [
            [each[0] if isinstance(each, WaitFor) else each for each in both]
            for both in (items, parse_keys(spell(items)).items)
        ]
        assert plain[0] == plain[1]
    assert read > 1500


def test_pauses_in_a_row_replay_as_their_sum(tmp_path):
    script = parse_keys("<Pause 0.1>" * 7 + "k")
    assert parse_keys(spell(script.items)).items[0] == Pause(700)
    source = WAITS["BIOS poll"] + READ_AND_EXIT
    assert run(tmp_path, source, keys=script).time == run(tmp_path, source, keys=spell(script.items)).time


@pytest.mark.parametrize(
    ("script", "names"),
    [
        ("a<Enter> \t\nb<Esc>  ", ["a", "Enter", "b", "Esc"]),
        ("<F1> \na \n", ["F1", "a", "Space", "Enter"]),
        ("<F1> a<Space>\n", ["F1", "Space", "a", "Space"]),
    ],
)
def test_blanks_between_a_name_and_the_end_of_its_line_are_no_keys(script, names):
    assert [key.name for key in parse_keys(script).items] == names
