"""The 8253's counter against the waveforms of Intel's data sheet. The first pulse loads the count."""

import random

import pytest

from emu.devices.counter import Counter


def programmed(mode, count, bcd=False, gate=True):
    counter = Counter(0x36, 0x10000, gate)
    counter.write_control(0x10 | mode << 1 | bcd)
    counter.write(count)
    return counter


def waveform(counter, pulses, events=None):
    values, levels = [], ""
    for now in range(1, pulses + 1):
        counter.advance(now)
        values.append(counter.read())
        levels += "_-"[counter.output]
        (events or {}).get(now, lambda: None)()
    return values, levels


@pytest.mark.parametrize(
    ("mode", "count", "values", "levels"),
    [
        (0, 4, [4, 3, 2, 1, 0, 255, 254], "____---"),
        (2, 3, [3, 2, 1, 3, 2, 1, 3], "--_--_-"),
        (3, 4, [4, 2, 4, 2, 4, 2, 4], "--__--_"),
        (3, 5, [5, 4, 2, 5, 2, 5, 4], "---__--"),
        (4, 3, [3, 2, 1, 0, 255, 254, 253], "---_---"),
    ],
)
def test_waveforms(mode, count, values, levels):
    assert waveform(programmed(mode, count), 7) == (values, levels)


@pytest.mark.parametrize(("mode", "levels"), [(1, "--___---"), (5, "-----_--")])
def test_the_gate_triggers(mode, levels):
    counter = programmed(mode, 3, gate=False)
    assert waveform(counter, 8, {2: lambda: counter.set_gate(True)})[1] == levels


@pytest.mark.parametrize(("mode", "values"), [(0, [5, 4, 4, 4, 3, 2]), (2, [5, 4, 4, 4, 5, 4])])
def test_a_low_gate_holds_the_count(mode, values):
    counter = programmed(mode, 5)
    events = {2: lambda: counter.set_gate(False), 4: lambda: counter.set_gate(True)}
    assert waveform(counter, 6, events)[0] == values


def test_a_new_rate_waits_for_the_end_of_the_period():
    counter = programmed(2, 4)
    assert waveform(counter, 10, {2: lambda: counter.write(5)})[0] == [4, 3, 2, 1, 5, 4, 3, 2, 1, 5]


def test_bcd_counts_in_decades():
    assert waveform(programmed(0, 0x11, bcd=True), 13)[0][::4] == [0x11, 0x07, 0x03, 0x99]


@pytest.mark.parametrize("seed", range(6))
def test_the_announced_rise_is_the_next_one_however_time_is_cut(seed):
    chance = random.Random(seed)
    counter, now = programmed(chance.choice([2, 3]), 9), 0
    for _ in range(200):
        if chance.random() < 0.3:
            counter.write(chance.randint(4, 30))
        due, now = counter.next_rise(), now + chance.randint(1, 3)
        assert counter.advance(now) == (due <= now)
