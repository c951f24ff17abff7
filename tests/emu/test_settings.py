import json
import pickle
import random
from datetime import datetime
from importlib.resources import files

import pytest

from emu import FileCosts, Settings
from emu.errors import MachineError
from emu.hardware import load_hardware, parse_size


def test_settings_survive_json_and_pickle():
    settings = Settings(
        load_hardware("ibm-xt"), 96 * 1024, "floppy", "2.0", 8_000_000, date=datetime(1984, 2, 3)
    )
    assert Settings.from_json(json.loads(json.dumps(settings.to_json()))) == settings
    assert pickle.loads(pickle.dumps(settings)) == settings


@pytest.mark.parametrize(("kb", "version", "left"), [(64, "2.11", 40), (96, "3.10", 58), (128, "3.30", 74)])
def test_a_small_machine_boots_an_older_dos_and_says_so(kb, version, left):
    settings = Settings(ram=kb * 1024)
    assert (settings.dos_name, settings.program_bytes) == (version, left * 1024)
    assert ("suits this RAM" in settings.describe()) == (kb < 128)


@pytest.mark.parametrize("text", ["256K", "256kb", " 256 KiB", "256", "262144"])
def test_sizes(text):
    assert parse_size(text) == 256 * 1024


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"ram": 32 * 1024}, "64K to 640K, not 32K"),
        ({"dos": "three"}, "not a DOS version"),
        ({"disk": "tape"}, "floppy, hard, none"),
        ({"clock": 5}, "0.1 to 100 MHz"),
        ({"max_cycles": 0}, "budget"),
        ({"date": "1979-12-31"}, "1980 to 2099"),
        ({"codepage": "utf-8"}, "one byte"),
        ({"colour": 1}, "damaged"),
    ],
)
def test_bad_settings(values, message):
    with pytest.raises(MachineError, match=message):
        Settings.from_json(values)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_profile_of_ones_own_is_marked_as_assumed(tmp_path, encoding):
    (tmp_path / "turbo.toml").write_text('base = "ibm-xt"\r\n[cpu]\r\nclock_hz = 8_000_000\r\n', encoding)
    turbo, xt = load_hardware(tmp_path / "turbo.toml"), load_hardware("ibm-xt")
    assert (turbo.name, turbo.cpu.clock_hz, turbo.hard) == ("turbo", 8_000_000, xt.hard)
    assert turbo.cpu.standing == "assumed: set in turbo.toml"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[cpu", "not valid TOML"),
        ("format = 2", "format 2 needs a newer"),
        ('base = "vax"', "`base` must be one of ibm-xt, proper16"),
        ("[cpu]\nclock_hz = 1", "`description` is missing"),
        ('base = "ibm-xt"\n[hard]\nrmp = 3', "`hard.rmp` is not a key"),
        ('base = "ibm-xt"\n[hard]\nrpm = nan', "`hard.rpm` must be a number from 1"),
        ('base = "ibm-xt"\n[floppy]\nsystem_sectors = 900', "clusters"),
        ("#" * 70_000, "limit of 64 KB"),
    ],
    ids=range(8),
)
def test_bad_profiles(tmp_path, text, message):
    (tmp_path / "bad.toml").write_text(text)
    with pytest.raises(MachineError, match=f"bad.toml: .*{message}"):
        load_hardware(tmp_path / "bad.toml")


def test_fuzzed_profiles_work_or_are_refused(tmp_path):
    original = (files("emu") / "hardware/machines/ibm-xt.toml").read_text().splitlines()
    values = [
        "0",
        "1",
        "-1",
        "255",
        "1e308",
        "inf",
        "true",
        '""',
        "[]",
        "[1]",
        "{}",
        "1979-05-27",
        "9" * 5000,
    ]
    chance, accepted = random.Random(4), 0
    for _ in range(400):
        lines = original.copy()
        index = chance.randrange(len(lines))
        key = chance.choice([lines[index].partition("=")[0]] * 5 + ["base", "cpu", "releases"])
        lines[index] = chance.choice([f"{key} = {chance.choice(values)}"] * 5 + ["", "x = " + "[" * 3000])
        (tmp_path / "fuzz.toml").write_text("\n".join(lines))
        try:
            settings = Settings(load_hardware(tmp_path / "fuzz.toml"), disk=chance.choice(["floppy", "hard"]))
            accepted += FileCosts(settings, {"A": 3000}).load("A").disk > 0
        except MachineError:
            pass
    assert 20 < accepted < 380
