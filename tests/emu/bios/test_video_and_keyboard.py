from tests.emu.guest import EXIT, run


def video(dos, ax, **registers):
    return dos.call(ax, interrupt=0x10, **registers)


def test_teletype_and_dos_share_the_cursor_and_the_stream(start):
    dos = start()
    dos.call(0x0900, dx="one\r\ntw$")
    video(dos, 0x0E00 | ord("o"))
    assert video(dos, 0x0300).dx == 0x0103
    assert dos.read(160, 6, 0xB800) == b"t\7w\7o\7"
    result = dos.finish()
    assert (result.stdout, result.screen) == (b"one\r\ntwo", b"one\ntwo")


def test_positioned_characters_become_lines(start):
    dos = start()
    for place, character, count in [(0x0000, "a", 1), (0x0003, "-", 2), (0x0201, "b", 1)]:
        video(dos, 0x0200, dx=place)
        video(dos, 0x0900 | ord(character), bx=0x1F, cx=count)
    video(dos, 0x0A00 | ord("c"), cx=1)
    assert video(dos, 0x0800).ax == 0x1F00 | ord("c")
    video(dos, 0x1301, cx=2, dx=0x0300, bp=b"de")
    result = dos.finish()
    assert (result.stdout, result.screen) == (b"a  --\r\n\r\n b\bc\r\nde", b"a  --\n\n c\nde")


def test_scrolling(start):
    dos = start()
    dos.call(0x0900, dx="".join(f"{number}\r\n" for number in range(30)) + "$")
    video(dos, 0x0614, bx=0x0700, dx=0x184F)
    video(dos, 0x0701, bx=0x0700, cx=0x0001, dx=0x184F)
    assert dos.finish().screen == b"2\n26\n27\n28\n 9"


def test_modes_pages_and_cursor_shape(start):
    dos = start()
    assert video(dos, 0x0F00).ax == 0x5003
    video(dos, 0x0E41)
    video(dos, 0x0001)
    video(dos, 0x0502)
    video(dos, 0x0100, cx=0x2000)
    mode = video(dos, 0x0F00)
    assert (mode.ax, mode.bx >> 8, video(dos, 0x0300).cx) == (0x2801, 2, 0x2000)
    assert dos.finish().screen == b""


def test_direct_writes_reach_the_screen_after_a_retrace(tmp_path):
    source = """
        mov ax, 0B800h
        mov es, ax
        mov dx, 3DAh
    again: in al, dx
        test al, 8
        jz again
        mov byte [es:162], 'X'"""
    result = run(tmp_path, source + EXIT)
    assert result.screen == b"\n X"
    assert "`screen` shows" in result.notices[0]


def test_keys_have_scan_codes(start):
    dos = start(stdin=b"aQ\r\n\x03\0\x48")
    for expected in (0x1E61, 0x1051, 0x1C0D, 0x2E03, 0x4800):
        waiting = dos.call(0x0100, interrupt=0x16)
        assert (waiting.zero, waiting.ax, dos.call(0, interrupt=0x16).ax) == (False, expected, expected)
    assert dos.call(0x0100, interrupt=0x16).zero
    assert dos.call(0x02FF, interrupt=0x16).al == 0
