"""Programs under MS-DOS 2.00, FreeDOS and EDR-DOS, none of which is in the project."""

import io
import os
import shutil
import subprocess
import threading
from dataclasses import replace

import pytest

from emu import Job, Machine, Settings, Step
from emu.board.streams import Streams
from emu.disk.fat import FatVolume
from emu.disk.images import read_image
from emu.disk.volume_format import work_format
from emu.errors import BudgetExceeded, Crashed, InputExhausted, NotEnoughMemory
from emu.systems.booted import saved
from tests.emu.guest import EXIT, assemble, exe, install, run

COPIES = """
again:  mov ah, 3Fh
        xor bx, bx
        mov cx, 700
        mov dx, 1000h
        int 21h
        xchg ax, cx
        jcxz done
        mov ah, 40h
        inc bx
        int 21h
        jmp again
done:   mov ah, 40h
        mov bx, 2
        mov cx, 3
        mov dx, text
        int 21h
        mov ax, 4C07h
        int 21h
text:   db 'a', 9, 'b'"""
WRITES = """
        mov ah, 3Ch
        xor cx, cx
        mov dx, name
        int 21h
        xchg ax, bx
        mov ah, 40h
        mov cx, 3
        int 21h
        mov ah, 2
        mov dl, '!'
        int 21h
        jmp short go_on
name:   db 'OUT', 0
go_on:
"""


@pytest.mark.parametrize("disk", ["floppy", "hard", "none"])
def test_pipes_and_the_status_work_as_without_booting(any_dos, tmp_path, disk):
    data = bytes(range(255, -1, -1)) * 40
    result = run(tmp_path, COPIES, Settings(boot=any_dos, disk=disk), stdin=data, profile=True)
    assert (result.stdout, result.stderr, result.exit_status, result.notices) == (data, b"a\tb", 7, ())
    time = result.time
    assert time.dos > time.bios > time.cpu > 0
    assert (time.disk > 0, time.idle, result.profile.cycles) == (disk != "none", 0, result.cycles)
    assert result.basis()["dos"].startswith("executed")


def test_typed_lines_and_keys_come_from_the_input(any_dos, tmp_path):
    lines = (
        "mov dx, 1000h\nmov byte [1000h], 20\n"
        + "mov ah, 0Ah\nint 21h\n" * 2
        + "mov al, [1001h]\nmov ah, 4Ch\nint 21h"
    )
    assert run(tmp_path, WRITES + lines, Settings(boot=any_dos), stdin=b"one\nthree\n").exit_status == 5
    key = "again: mov ah, 1\nint 16h\njz again\n" + "mov ah, 0\nint 16h\n" * 2 + "mov ah, 4Ch\nint 21h"
    assert run(tmp_path, key, Settings(boot=any_dos), stdin=b"aZ").exit_status == ord("Z")


def test_the_end_of_the_keys_is_the_end_of_the_file_con(any_dos, tmp_path):
    opens = "mov ax, 3D00h\nmov dx, name\nint 21h\nxchg ax, bx\nmov dx, 1000h\nmov cx, 80\n"
    reads = "mov ah, 3Fh\nint 21h\nmov si, ax\nmov ah, 3Fh\nint 21h\nmov di, ax\n"
    source = opens + reads + "{}mov ax, 4C00h\nint 21h\nname: db 'CON', 0"
    registers = run(tmp_path, source.format(""), Settings(boot=any_dos), stdin=b"abc\n").registers
    assert (registers["si"], registers["di"]) == (5, 0)
    with pytest.raises(InputExhausted):
        run(tmp_path, source.format("mov ah, 0\nint 16h\n"), Settings(boot=any_dos), stdin=b"abc\n")


def test_a_silent_pipe_holds_up_only_a_program_that_reads_it(any_dos, tmp_path, monkeypatch):
    monkeypatch.setattr("emu.board.streams._PIPE_PATIENCE_SECONDS", 0)
    reading, writing = os.pipe()
    machine, asked = Machine(Settings(boot=any_dos), tmp_path), threading.Event()

    def write_late(_value):
        asked.set()
        os.write(writing, b"late")
        os.close(writing)

    machine.on_port_write(0x80, write_late)
    with open(reading, "rb") as pipe:
        assert machine.run(install(tmp_path, WRITES + EXIT), stdin=pipe).stdout == b"!"
        assert not asked.is_set()
        assert machine.run(install(tmp_path, WRITES + "out 80h, al" + COPIES), stdin=pipe).stdout == b"!late"


@pytest.mark.parametrize(
    ("ending", "kind"),
    [("jmp $", BudgetExceeded), ("mov ah, 0\nint 16h", InputExhausted), ("xor cx, cx\ndiv cx", Crashed)],
)
def test_a_stopped_program_loses_neither_its_output_nor_its_files(any_dos, tmp_path, ending, kind):
    output = io.BytesIO()
    with pytest.raises(kind):
        run(tmp_path, WRITES + ending, Settings(boot=any_dos, max_cycles=30_000_000), stdout=output)
    assert (output.getvalue(), (tmp_path / "OUT").read_bytes()) == (b"!", b"OUT")


def test_a_program_that_is_too_big_is_told_from_other_failures(any_dos, tmp_path):
    (tmp_path / "BIG.EXE").write_bytes(exe(assemble(EXIT, 0), least=0xA000))
    with pytest.raises(NotEnoughMemory, match="too big for 640K"):
        Machine(Settings(boot=any_dos), tmp_path).run("BIG")


def test_each_buffer_takes_memory_and_the_size_is_measured(msdos_2, tmp_path):
    sizes = [
        run(tmp_path, "ret", Settings(buffers=buffers, **dos)).resident_bytes
        for buffers in (2, 12)
        for dos in ({"boot": msdos_2}, {"dos": "2.00"})
    ]
    assert sizes == [24 * 1024] * 2 + [24 * 1024 + 10 * 528] * 2


def test_a_saved_machine_gives_the_cycles_of_a_fresh_boot(any_dos, tmp_path, monkeypatch):
    monkeypatch.setenv("PROPER16_CACHE", str(tmp_path / "cache"))
    (drive := tmp_path / "drive").mkdir()

    def cycles():
        saved._kept.clear()
        return run(drive, COPIES, Settings(boot=any_dos), stdin=b"abc").time

    fresh = cycles()
    (file,) = (tmp_path / "cache").glob("*.booted")
    with monkeypatch.context() as patch:
        patch.setattr("emu.systems.booted.disks.boot", None)
        assert cycles() == fresh
    file.write_bytes(file.read_bytes()[:-100])
    assert cycles() == fresh


def test_steps_share_files_the_input_and_resident_programs(any_dos, tmp_path):
    stays = "mov ax, 2560h\nmov dx, own\nint 21h\nmov ax, 3100h\nmov dx, 20h\nint 21h\nown: mov al, 42\niret"
    reads = "mov ah, 8\nint 21h\nmov dl, al\nmov ah, 2\nint 21h\nint 60h\nmov ah, 4Ch\nint 21h"
    names = [
        install(tmp_path, source, f"{index}.COM")
        for index, source in enumerate((stays, WRITES + EXIT, reads))
    ]
    job = Job([Step(name) for name in (*names, names[2])])
    results = Machine(Settings(boot=any_dos), tmp_path).run_job(job, Streams(b"xy", None, None))
    assert [(each.stdout, each.exit_status) for each in results] == [
        (b"", 0),
        (b"!", 0),
        (b"x", 42),
        (b"y", 42),
    ]
    assert (tmp_path / "OUT").read_bytes() == b"OUT"


def test_the_clock_starts_at_the_date_given(any_dos, tmp_path):
    settings = Settings.from_json({"boot": any_dos, "date": "1987-06-05T14:30:20", "disk": "none"})
    registers = run(
        tmp_path, "mov ah, 2Ah\nint 21h\nmov si, cx\nmov di, dx\nmov ah, 2Ch\nint 21h" + EXIT, settings
    ).registers
    assert (registers["si"], registers["di"], registers["cx"], registers["dx"] >> 8) == (
        1987,
        0x0605,
        0x0E1E,
        20,
    )


def test_an_image_as_the_drive_is_changed_only_when_asked(any_dos, tmp_path):
    (folder := tmp_path / "drive").mkdir()
    settings, image = Settings(boot=any_dos, disk="floppy"), tmp_path / "work.img"
    install(folder, WRITES + EXIT, "W.COM")
    Machine(settings, folder, save_disk=image).run(install(folder, "ret"))
    before = image.read_bytes()
    result = Machine(settings, image).run("w")
    assert (result.stdout, image.read_bytes(), "would keep" in result.notices[0]) == (b"!", before, True)
    Machine(settings, image, save_disk=image).run("W.COM")
    volume = FatVolume(read_image(image))
    assert volume.read(volume.find_in_root(b"OUT".ljust(11))) == b"OUT"


def test_freedos_boots_from_a_partitioned_hard_disk(tmp_path):
    if "FREEDOS_IMAGE" not in os.environ or not shutil.which("mcopy"):
        pytest.skip("needs mtools, and FREEDOS_IMAGE to name a bootable floppy image")
    floppy = read_image(tmp_path / os.environ["FREEDOS_IMAGE"])
    disk = work_format(Settings()).blank_disk(floppy.read(0))
    # Moves itself out of the way, and runs the disk's second sector.
    loader = "xor ax, ax\nmov ds, ax\nmov es, ax\nmov si, 7C00h\nmov di, 600h\n"
    loader += "mov cx, 256\nrep movsw\njmp 0:moved\n"
    loader += "moved: mov ax, 0201h\nmov bx, 7C00h\nmov cx, 2\nmov dh, 0\nint 13h\njmp 0:7C00h"
    disk.write(0, assemble(loader, 0x600).ljust(446, b"\0") + b"\x80" + disk.read(0)[447:])
    (image := tmp_path / "hard.img").write_bytes(disk.raw_image())
    (drive := tmp_path / "drive").mkdir()
    for name in ("KERNEL.SYS", "COMMAND.COM"):
        subprocess.run(["mcopy", "-i", os.environ["FREEDOS_IMAGE"], f"::{name}", tmp_path], check=True)
        subprocess.run(["mcopy", "-i", f"{image}@@512", tmp_path / name, "::"], check=True)
    for kind in ("hard", "floppy"):
        result = run(drive, WRITES + COPIES, replace(Settings(boot=image), disk=kind), stdin=b"abc")
        assert (result.stdout, (drive / "OUT").read_bytes()) == (b"!abc", b"OUT")
