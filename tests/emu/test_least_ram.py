import pytest

from emu import Settings, find_least_ram
from tests.emu.guest import EXIT, install

# Keeps 4 KB and asks for 100 KB more. Only if it gets them does it add a byte to a file.
HUNGRY = f"""
        mov sp, 1000h
        mov ah, 4Ah
        mov bx, 100h
        int 21h
        mov ah, 48h
        mov bx, 6400
        int 21h
        jc done
        mov ax, 3D01h
        mov dx, name
        int 21h
        mov bx, ax
        mov ax, 4202h
        xor cx, cx
        xor dx, dx
        int 21h
        mov ah, 40h
        inc cx
        int 21h
done:   {EXIT}
name:   db 'LOG', 0"""


def test_the_search_compares_files_and_leaves_the_drive_alone(tmp_path):
    (tmp_path / "log").write_bytes(b"old")
    least = find_least_ram(Settings(), tmp_path, install(tmp_path, HUNGRY))
    # DOS 3.30, the program, its block, and the 16 bytes of the block's header.
    assert least.settings.ram == (54 + 4 + 100 + 1) * 1024
    assert (tmp_path / "log").read_bytes() == b"old"


def test_a_small_program_reaches_the_smallest_machine(tmp_path):
    program = install(tmp_path, "mov ah, 1\nint 21h\nret")
    least = find_least_ram(Settings(), tmp_path, program, stdin=b"x")
    assert (least.settings.ram, least.settings.dos_name, least.stdout) == (64 * 1024, "3.30", b"x")


def test_the_search_keeps_the_dos_that_it_is_given(tmp_path):
    (tmp_path / "log").write_bytes(b"")
    program = install(tmp_path, HUNGRY.replace("6400", str(75 * 64)))
    usual, older = (find_least_ram(Settings(dos=dos), tmp_path, program).settings for dos in (None, "3.1"))
    assert (usual.ram, usual.dos_name, older.ram) == (134 * 1024, "3.30", 118 * 1024)


@pytest.mark.parametrize(("label", "kb"), [(" free", 64), (" sum", 384)])
def test_only_a_remark_on_memory_may_differ(tmp_path, label, kb):
    source = f"""
        mov al, [3]
        mov cl, 5
        shr al, cl
        add [text], al
        mov dx, text
        mov ah, 9
        int 21h
        ret
    text: db '0{label}$'"""
    least = find_least_ram(Settings(ram=400 * 1024), tmp_path, install(tmp_path, source))
    assert least.settings.ram == kb * 1024
