"""Several programs on one machine, and the arithmetic of time."""

import pickle

from emu import Cost, Job, Machine, Settings, Step, Time
from emu.board.streams import Streams
from tests.emu.guest import EXIT, install

STAYS = """
        mov ax, 2560h
        mov dx, handler
        int 21h
        mov ax, 3100h
        mov dx, 20h
        int 21h
handler: mov al, 42
        iret"""


def test_a_resident_program_serves_the_next_steps(tmp_path):
    stays, asks = (
        install(tmp_path, STAYS, "A.COM"),
        install(tmp_path, "int 60h\nmov ah, 4Ch\nint 21h", "B.COM"),
    )
    job = Job([Step(stays), Step(asks), Step(asks)])
    first, second, third = Machine(Settings(), tmp_path).run_job(job, profile=True)
    assert (second.exit_status, third.exit_status) == (42, 42)
    assert first.load_address + 0x200 < second.load_address == third.load_address
    assert (third.instructions, third.profile.cycles) == (second.instructions, third.cycles)


def test_steps_share_the_input_and_the_running_motor(tmp_path):
    echo = Step(install(tmp_path, "mov ah, 1\nint 21h" + EXIT))
    machine = Machine(Settings(disk="floppy"), tmp_path)
    first, second = machine.run_job(Job([echo, echo]), Streams(b"ab", None, None))
    assert (first.stdout, second.stdout) == (b"a", b"b")
    assert second.time.disk < first.time.disk


def test_times_add_part_by_part():
    assert Cost(1, 2) + Cost(10, 20) == Cost(11, 22) == (11, 22)
    assert sum([Time(cpu=1, bios=2), Cost(disk=3)]) == Time(cpu=1, disk=3, bios=2)
    assert (Time(5, idle=7) - Time(2)).total == 10


def test_a_cost_still_serves_as_a_named_pair():
    disk, dos = cost = Cost(1, 2).plus(Cost(dos=3))
    assert (disk, dos, cost[1], cost.total, cost._asdict()) == (1, 5, 5, 6, {"disk": 1, "dos": 5})
    assert pickle.loads(pickle.dumps(cost)) == cost._replace(disk=1)
