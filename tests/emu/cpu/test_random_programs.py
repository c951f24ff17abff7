"""Every way of running a program must give the same numbers, and none may harm the host."""

import contextlib
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from emu.cpu import REGISTER_NAMES, BusTiming, Cpu, Stop
from emu.cpu.timeline import timeline_for
from emu.errors import MachineError
from tests.emu.cpu.helpers import finish, random_program, request_interrupt, snapshot

# Turns most conditional jumps into arithmetic.
LONGER_BLOCKS = bytes(byte - 0x60 if 0x60 <= byte < 0x7A else byte for byte in range(256))
BOARDS = [BusTiming(), BusTiming(refresh=False), BusTiming(io_wait_states=4, memory_wait_states=1)]


@pytest.mark.usefixtures("needs_native")
@pytest.mark.parametrize("seed", range(12))
def test_the_three_executors_agree(seed):
    make = random_program(seed)
    options = {"timing": BOARDS[seed % 3], "profile": seed % 4 == 0}
    fast, slow = finish(make(**options)), finish(make(**options, native=False))
    assert fast.instructions > 1500
    assert snapshot(fast) == snapshot(slow) == snapshot(finish(make(**options, translate=True)))
    assert fast.profile() == slow.profile()


@pytest.mark.parametrize("seed", range(100, 106))
def test_blocks_agree_with_single_steps(seed):
    make = random_program(seed, passes=12)
    traced = []
    stepped = finish(make(timing=BusTiming(), trace=lambda: traced.append(1), profile=True))
    assert snapshot(finish(make(timing=BusTiming()))) == snapshot(stepped)
    assert finish(make(timing=BusTiming(), profile=True)).profile() == stepped.profile()
    assert len(traced) == stepped.instructions


@pytest.mark.parametrize("seed", range(200, 204))
def test_stopping_and_resuming_changes_nothing(seed, native):
    make, rng = random_program(seed, passes=10), random.Random(seed)
    cpu, stops = make(timing=BusTiming(), native=native), 0
    while cpu.run(until=cpu.cycles + rng.choice([0, 1, 7, 50, 400]), exact=seed % 2) is Stop.BUDGET:
        stops += 1
    assert stops > 20
    assert snapshot(cpu) == snapshot(finish(make(timing=BusTiming())))


@pytest.mark.parametrize("seed", range(300, 303))
def test_interrupts_fall_in_the_same_places_however_the_program_is_run(seed):
    def ticking(**options):
        cpu = random_program(seed, passes=10)(timing=BusTiming(), **options)
        cpu.regs.flags |= 0x200
        tick = 0
        while cpu.run(until=(tick := tick + 2000), exact=True) is Stop.BUDGET:
            request_interrupt(cpu, 8)
        return snapshot(cpu)

    assert ticking() == ticking(translate=True) == ticking(native=False) == ticking(trace=lambda: None)


@pytest.mark.usefixtures("needs_native")
def test_machines_in_threads_share_their_caches_safely():
    def result(seed):  # on a kind of board whose cache no other test has filled
        return snapshot(finish(random_program(seed, passes=5)(timing=BusTiming(io_wait_states=7))))

    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(result, range(400, 408)))
    timeline_for.cache_clear()
    assert together == list(map(result, range(400, 408)))


def run_noise(seed, **options):
    """Runs memory full of random bytes, stepping over whatever ends the run."""
    rng = random.Random(seed)
    with Cpu(rng.choice([64, 640, 1024]) << 10, **options) as cpu:
        cpu.load_rom(0, rng.randbytes(1 << 20))
        for _ in range(12):
            for name in cpu.regs.as_dict():
                setattr(cpu.regs, name, rng.choice([rng.getrandbits(16), rng.getrandbits(16), 0xFFFF, 1]))
            cpu.regs.flags &= ~0x100 if rng.random() < 0.9 else ~0
            cpu.regs.cx &= 0xFF
            with contextlib.suppress(MachineError):
                cpu.run(until=cpu.cycles + 1500, exact=True)
                while cpu._stepper.unfinished:
                    cpu.run(until=cpu.cycles + 1, exact=True)
        return snapshot(cpu)


@pytest.mark.usefixtures("needs_native")
@pytest.mark.parametrize("seed", range(24))
def test_random_bytes_run_alike_and_harm_nothing(seed):
    assert run_noise(seed) == run_noise(seed, translate=True) == run_noise(seed, native=False)


def compare_after_every_block(seed, blocks):
    """Unicorn keeps flags lazily within a block, and has lost them on the way out. Single steps cannot."""
    rng = random.Random(seed)
    memory = rng.randbytes(1 << 20).translate(LONGER_BLOCKS)
    fast, slow = Cpu(1 << 20, translate=True), Cpu(1 << 20, translate=False)
    for cpu in (fast, slow):
        cpu.write(0, memory)
    compared = 0
    for _ in range(blocks):
        fast._executor.memory_changed()  # a miss makes Unicorn rebuild its state in mid-instruction
        # Small counts take both ways through loops and shifts.
        regs = {name: rng.getrandbits(16) for name in REGISTER_NAMES} | {"cx": rng.randrange(4)}
        regs["flags"] &= ~0x100
        for cpu in (fast, slow):
            for name, value in regs.items():
                setattr(cpu.regs, name, value)
            cpu.reset_bus()
        with contextlib.suppress(MachineError):
            fast.run(until=fast.cycles + 1)
        while slow.instructions < fast.instructions:
            slow.step()
            compared += 1
        place = f"the block at {regs['cs']:04X}:{regs['ip']:04X}"
        assert (fast.regs.as_dict(), fast.cycles) == (slow.regs.as_dict(), slow.cycles), place
    assert fast.read(0, 1 << 20) == slow.read(0, 1 << 20)
    return compared


def test_random_blocks_leave_what_single_steps_leave():
    assert compare_after_every_block(seed=1, blocks=4000) > 4000
