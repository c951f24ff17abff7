"""The fallbacks, with the calls that Windows lacks taken away."""

import os
import select
import sys
from types import SimpleNamespace

import pytest

from proper16_base import host
from tests.emu.guest import EXIT, run


@pytest.fixture
def keys(monkeypatch):
    """What waits at a console like that of Windows."""

    def refuse(*_):
        raise OSError("not a socket")

    waiting = []
    monkeypatch.delattr(os, "pread")
    monkeypatch.delattr(os, "pwrite")
    monkeypatch.setattr(select, "select", refuse)
    monkeypatch.setitem(sys.modules, "termios", None)
    console = SimpleNamespace(kbhit=lambda: bool(waiting), getwch=lambda: waiting.pop(0))
    monkeypatch.setitem(sys.modules, "msvcrt", console)
    return waiting


@pytest.mark.usefixtures("keys")
def test_a_program_reads_and_writes_its_files_and_its_pipe(tmp_path):
    (tmp_path / "F").write_bytes(b"a\r\ncdef")
    source = "mov dx, name\nmov ax, 3D02h\nint 21h\nxchg bx, ax\nmov cx, 3\nmov dx, 200h\n"
    source += "mov ah, 3Fh\nint 21h\nmov ah, 40h\nint 21h\nmov ah, 0Bh\nint 21h\nmov ah, 4Ch\nint 21h" + EXIT
    reader, writer = os.pipe()
    os.write(writer, b"x")
    os.close(writer)
    with open(reader, "rb") as pipe:
        assert run(tmp_path, source + "name: db 'F', 0", stdin=pipe).exit_status == 0xFF
    assert (tmp_path / "F").read_bytes() == b"a\r\na\r\nf"


def test_the_console_gives_keys(keys, monkeypatch):
    monkeypatch.setattr(os, "isatty", lambda _descriptor: True)
    assert not host.can_read(0, 0)
    keys.extend("a\xe0H\x03")
    assert host.can_read(0, 0)
    with host.raw_terminal(0) as read:
        assert [read(9), read(9)] == [b"a", b"\0H"]
        with pytest.raises(KeyboardInterrupt):
            read(9)
