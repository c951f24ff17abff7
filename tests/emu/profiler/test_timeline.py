from itertools import pairwise

from emu import Machine, Settings
from emu.jobs.timeline import MOST_MOMENTS
from tests.emu.guest import install, run

WAIT = "xor cx, cx\nloop $\n"
FILL_THEN_WRITE = f"""
        {WAIT}
        mov di, 1000h
        mov cx, 20000
        rep stosb
        {WAIT}
        mov ah, 3Ch
        mov dx, name
        int 21h
        xchg bx, ax
        mov ah, 40h
        mov cx, 20000
        int 21h
        {WAIT}
        ret
name:   db "OUT", 0
"""


def test_memory_and_requests_rise_when_the_program_takes_them(tmp_path):
    plain = run(tmp_path, FILL_THEN_WRITE)
    (tmp_path / "OUT").unlink()
    result = run(tmp_path, FILL_THEN_WRITE, profile=True)
    moments = result.timeline
    assert (plain.cycles, plain.timeline) == (result.cycles, ())
    assert moments[0] == (0, 0, 0, 0)
    assert moments[-1] == (result.cycles, result.peak_bytes, result.disk_reads, result.disk_writes)
    filled = next(each for each in moments if each.used_bytes > 20000)
    written = next(each for each in moments if each.disk_writes)
    one_wait = 65536 * 17
    assert one_wait < filled.cycles < written.cycles - one_wait // 2


def test_a_long_run_is_thinned_evenly(tmp_path):
    result = run(tmp_path, f"mov bx, 200\nagain: {WAIT}dec bx\njnz again\nret", profile=True)
    gaps = [later.cycles - earlier.cycles for earlier, later in pairwise(result.timeline)]
    assert MOST_MOMENTS // 3 < len(gaps) <= MOST_MOMENTS
    assert max(gaps) < result.cycles / 50


def test_a_batch_job_has_one_timeline(tmp_path):
    install(tmp_path, FILL_THEN_WRITE)
    (tmp_path / "JOB.BAT").write_bytes(b"TEST\r\nTEST\r\n")
    result = Machine(Settings(), tmp_path).run(tmp_path / "JOB.BAT", profile=True)
    times = [each.cycles for each in result.timeline]
    assert times == sorted(times)
    assert 0.9 * result.cycles < times[-1] <= result.cycles
    assert result.timeline[-1].disk_writes == result.disk_writes
