import io

import pytest

from emu.errors import InputExhausted, MachineError
from tests.emu.guest import BUFFER, run


def test_characters_pass_unchanged(start):
    dos = start(stdin=b"a\x03\n\x1a\xe9")
    assert [dos.call(ax, dx=0xFF).al for ax in (0x0100, 0x0700, 0x0800, 0x0600, 0x0C08)] == list(
        b"a\x03\n\x1a\xe9"
    )
    dos.call(0x0200, dx=9)
    dos.call(0x0600, dx=0x82)
    dos.call(0x0900, dx=b"\r\n\x1a$")
    dos.call(ord("!"), interrupt=0x29)
    assert dos.finish().stdout == b"a\t\x82\r\n\x1a!"


def test_checking_for_input_does_not_wait(start):
    dos = start(stdin=b"x")
    assert dos.call(0x0B00).al == 0xFF
    assert not dos.call(0x0600, dx=0xFF).zero
    assert dos.call(0x0B00).al == 0
    assert dos.call(0x0600, dx=0xFF).zero


def read_line(dos, room=20):
    dos.write(BUFFER, bytes([room]))
    dos.call(0x0A00, dx=BUFFER)
    return dos.read(BUFFER + 2, dos.read(BUFFER + 1, 1)[0] + 1)


@pytest.mark.parametrize("end", [b"\r", b"\n", b"\r\n"])
def test_any_line_ending_is_enter(start, end):
    dos = start(stdin=end.join([b"one", b"", b"last"]))
    assert [read_line(dos) for _ in range(3)] == [b"one\r", b"\r", b"last\r"]
    assert dos.finish().stdout == b"one\r\rlast\r"


def test_a_line_is_edited_as_dos_does(start):
    dos = start(stdin=b"no\x1bax\b\x01cd\r")
    assert read_line(dos, room=4) == b"a\x01c\r"
    assert dos.finish().stdout == b"no\\\r\nax\b \b^Ac\a\r"


def test_the_printer_and_the_serial_port_are_absent_and_say_so(start):
    dos = start()
    dos.call(0x0400, dx=65)
    dos.call(0x0500, dx=65)
    assert dos.call(0x0300).al == 0x1A
    result = dos.finish()
    assert result.stdout == b""
    assert ["AUX" in result.notices[0], "PRN" in result.notices[1]] == [True, True]


@pytest.mark.parametrize(("ax", "interrupt"), [(0x0100, 0x21), (0x0800, 0x21), (0x0A00, 0x21), (0, 0x16)])
def test_waiting_at_the_end_of_input_ends_the_run(tmp_path, ax, interrupt):
    with pytest.raises(InputExhausted, match="waits for input at 0D80:0106"):
        run(tmp_path, f"mov ax, {ax}\nmov dx, 100h\nint {interrupt}")


def test_so_does_polling(tmp_path, monkeypatch):
    monkeypatch.setattr("emu.board.board._CHECKS_OF_A_WAIT", 500)
    assert run(tmp_path, "mov cx, 499\nagain: mov ah, 0Bh\nint 21h\nloop again\nret").exit_status == 0
    with pytest.raises(InputExhausted, match="0D80:0102"):
        run(tmp_path, "again: mov ah, 1\nint 16h\njz again")
    with pytest.raises(InputExhausted):
        run(tmp_path, "again: int 28h\nmov ah, 1\nint 16h\njz again")


def test_a_pager_reads_the_keyboard_once_its_input_has_ended(tmp_path):
    read_from = "mov ah, 3Fh\nmov bx, {}\nmov cx, 1\nmov dx, 200h\nint 21h\n"
    read_from += "mov ah, 2\nmov dl, [200h]\nint 21h\n"
    source = read_from.format(0) + read_from.format(2) + "ret"
    assert run(tmp_path, source, stdin=b"a", keyboard=io.BytesIO(b"b\r")).stdout == b"ab"


def test_a_string_without_its_dollar(start):
    with pytest.raises(MachineError, match=r"no closing \$"):
        start().call(0x0900, ds=0x5000)
