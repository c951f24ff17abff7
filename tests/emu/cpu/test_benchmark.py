from harness.benchmarks.cpu import SIEVE
from tests.emu.cpu.helpers import finish, snapshot, start


def test_the_sieve_counts_the_primes(needs_native):
    cpu = start(SIEVE)
    cpu.write(0x10101, b"\x01")  # one pass
    assert finish(cpu).regs.dx == 3512  # below 32,768


def test_a_long_loop_goes_to_unicorn_and_ends_as_in_the_interpreter(needs_native):
    long_sieve = SIEVE[:1] + b"\x28" + SIEVE[2:]
    tiered, interpreted = finish(start(long_sieve), 10**9), finish(start(long_sieve, translate=False), 10**9)
    assert tiered._executor._unicorn
    assert snapshot(tiered) == snapshot(interpreted)
    assert not finish(start(SIEVE[:1] + b"\x01" + SIEVE[2:]))._executor._unicorn


def test_the_command_times_each_program_on_each_executor(proper16, tmp_path, needs_native):
    (tmp_path / "count.bin").write_bytes(bytes.fromhex("B90001 E2FE F4"))
    done = proper16("benchmark", "cpu", tmp_path, "--no-firmware")
    rows = {line.split()[0]: line.split() for line in done.stdout.splitlines()}
    assert len(rows["count"]) == 4
    assert rows["geometric"][3:] == ["1", *rows["count"][1:]]
