"""The runtime that all three analyzers share, through the probe."""

import random
from dataclasses import replace

import pytest

from corpus.units import RECORD_SIZE, Row, encode_units
from emu import Machine, Settings
from firmware.image import Image
from firmware.protocol import INPUT_FILE, LONG_UNIT_REASON, Exit
from harness.cost.probe import HITS_LABEL, exercises, prepare_probe, random_words
from harness.engines.executed import lay_drive
from harness.engines.outcome import DoesNotFit, Stopped
from harness.engines.running import run_both, run_firmware, run_reference
from harness.toolkit.analyzer import text_unit
from tests.firmware.host import host_rows, run_on_host
from tests.harness.both import both_engines

KB = 1024
ODD_CHARACTERS = "abcáőก日本A\x00\x01\t\x7f~{ \x80¡\u07ff\u0800\uffff😀\U0010ffffűZ9=,"


def odd_lines():
    chance = random.Random(2)
    mixed = ["".join(chance.choices(ODD_CHARACTERS, k=chance.randint(1, 150))) for _ in range(40)]
    at_the_edge = ["A" * length + last for length in range(60, 68) for last in "Aaá😀"]
    return [*mixed, *at_the_edge, "", "A" * 7000]


def queries(prepared):
    words = random.Random(1).sample(prepared.grammar, 100)
    return [
        (Row("H", key[: 12 - number % 12] + "az"[: number % 3]),) for number, (key, _) in enumerate(words)
    ]


def allocating(size):
    return (Row("A", "a" * size),)


@pytest.fixture(scope="module")
def small():
    return prepare_probe(random_words(40))


@pytest.fixture(scope="module")
def large():
    return prepare_probe(random_words(20_000))


def test_any_text_comes_back_as_it_went_in(small):
    texts = odd_lines()
    assert [rows[0].text for rows in both_engines(small, texts)] == texts


def test_a_full_table_of_letters_works():
    letters = "".join(map(chr, range(0x3041, 0x3141)))
    assert both_engines(prepare_probe([], letters), [letters])[0][0].text == letters


def test_the_lexicon_finds_what_a_plain_search_finds(large):
    assert large.paged_lexicon.header.index_levels >= 2
    units = queries(large)
    for (query,), (hits,) in zip(units, both_engines(large, units, Settings(ram=64 * KB)), strict=True):
        found = sorted(each for each in large.grammar if query.text.startswith(each[0]))
        assert hits.text == HITS_LABEL + "".join(f" {len(key.encode()):02}{value}" for key, value in found)


def test_the_host_twins_agree_with_the_assembly(large):
    units = [*odd_lines(), *queries(large), *exercises(large.grammar, 50), "x" * 20_000]
    assert host_rows(large, units) == both_engines(large, units)


@pytest.mark.parametrize("ram", [64, 160, 640])
@pytest.mark.parametrize("disk", ["hard", "none"])
def test_the_reference_predicts_disk_and_memory(large, ram, disk):
    units = exercises(large.grammar, 300)
    reference, firmware = run_both(large, units, Settings(ram=ram * KB, disk=disk), {"block": 12})
    for predicted, measured in zip(reference.outcomes, firmware.outcomes, strict=True):
        assert predicted.cost.dos == measured.cost.dos
    # Prices are fractions, and the engines round the calls of a program's end together or apart.
    assert reference.overhead.cost.dos == pytest.approx(firmware.overhead.cost.dos, abs=4)
    # The platter turns during the predicted work of the CPU, so single waits differ, and their sum little.
    waited = [each.cost.disk + each.overhead.cost.disk for each in (reference, firmware)]
    assert waited[0] == pytest.approx(waited[1], rel=0.05)
    assert reference.working_bytes - reference.stack_bytes == firmware.working_bytes - firmware.stack_bytes
    assert reference.cache_bytes == pytest.approx(firmware.cache_bytes, abs=16)
    assert firmware.cost.total + firmware.overhead.cost.total == firmware.run.cycles


def test_a_refusal_ends_only_its_own_unit(small):
    units = [(Row("T", "a"), Row("R", "WHY"), Row("T", "b")), "é" * 9000, (Row("N", "nothing"),), "q"]
    assert both_engines(small, units) == [
        (Row("T", "a"), Row("*", "WHY")),
        (Row("*", LONG_UNIT_REASON),),
        (Row("-", ""),),
        (Row("T", "q"),),
    ]


def test_the_longest_unit_is_the_same_in_both(small):
    fits, too_long = both_engines(small, ["A" * 15_996, "A" * 15_997])
    assert (fits[0].kind, too_long[0].kind) == ("T", "*")


@pytest.mark.parametrize("engine", [run_reference, run_firmware])
@pytest.mark.parametrize(("ram", "block", "words"), [(64, 400, "raise `ram`"), (640, 650, "segment")])
def test_too_little_memory_keeps_the_finished_units(small, engine, ram, block, words):
    with pytest.raises(DoesNotFit, match=words) as caught:
        engine(small, ["a", allocating(100), "c"], Settings(ram=ram * KB), {"block": block})
    assert [outcome.rows[0].text for outcome in caught.value.finished] == ["a"]


def test_both_engines_run_out_at_the_same_byte(small):
    def fits(engine, block):
        try:
            return bool(engine(small, [allocating(1)], Settings(ram=64 * KB), {"block": block}))
        except DoesNotFit:
            return False

    low, high = 0, 50_000
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if fits(run_reference, middle) else (low, middle)
    assert fits(run_firmware, low)
    assert not fits(run_firmware, high)


@pytest.mark.parametrize("engine", [run_reference, run_firmware])
def test_a_full_floppy_is_named(small, engine):
    with pytest.raises(DoesNotFit, match="ran out of disk"):
        engine(small, ["😀" * 3000] * 11, Settings(disk="floppy"))


def test_a_firmware_that_never_ends_is_stopped(small, tmp_path):
    (tmp_path / "loop.com").write_bytes(bytes.fromhex("EBFE"))
    with pytest.raises(Stopped, match=r"did not end.*max_cycles"):
        run_firmware(replace(small, image=Image(tmp_path / "loop.com")), ["a"], Settings(max_cycles=10**7))


@pytest.mark.parametrize("damage", [lambda data: data[:-1], lambda data: data[:-65] + b"\x03" + data[-64:]])
def test_the_firmware_itself_notices_a_damaged_record(small, tmp_path, damage):
    lay_drive(small, [text_unit("some text")], tmp_path)
    (tmp_path / INPUT_FILE).write_bytes(damage((tmp_path / INPUT_FILE).read_bytes()))
    run = Machine(Settings(), drive=tmp_path).run(tmp_path / small.program_name)
    assert (run.exit_status, run.stderr) == (Exit.DAMAGED_RECORD, b"Damaged record in INPUT.REC\r\n")


def test_damaged_records_never_corrupt_memory(small):
    chance = random.Random(3)
    records = encode_units(map(text_unit, odd_lines()[:3]), small.table)
    sound = sorted(set(records))
    statuses = set()
    for _ in range(40):
        damaged = bytearray(records)
        damaged[chance.randrange(len(records) // RECORD_SIZE) * RECORD_SIZE + chance.randrange(8, 30)] = (
            chance.choice(sound)
        )
        statuses.add(run_on_host(small, bytes(damaged))[0].returncode)
    assert statuses == {0, Exit.DAMAGED_RECORD}
