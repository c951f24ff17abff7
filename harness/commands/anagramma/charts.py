"""Chart notes with expectations, and how frames are judged against them. docs/anagramma.md has the format."""

import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from corpus.errors import InputError
from corpus.text.textio import iter_lines
from harness.analyzers.anagramma.reference.mapping import CERTAIN, CONDITIONAL, SUSPECTED
from harness.analyzers.anagramma.view.frames import FilledFrame

PRESENT, DENIED, IN_DOUBT, ON_CONDITION, UNSTATED = STATES = "+-?~0"
_EXPECTATION = re.compile(rf"(?P<state>[{re.escape(STATES)}]) (?P<who>self|rel) (?P<parts>\S.*)")
_NUMBER = re.compile(r"[<>]?\d+(?:[,/]\d+)*")
# What the labels assume of the bundled pack's frames.
_NAMING_SLOTS = ("MI", "BETEGSÉG", "VIZSGÁLAT")
_VALUE_SLOT = "ÉRTÉK"
_OF_OTHERS = ("GENETIKUS-FAKTOR", "KÖRNYEZET")
_DENYING_VALUES = {"negativ", "-"}


class Expectation(NamedTuple):
    state: str
    of_relative: bool
    parts: tuple[str, ...]
    """The first names the finding."""
    text: str


class Chart(NamedTuple):
    text: str
    expectations: list[Expectation]


class Verdict(NamedTuple):
    expectation: Expectation
    met: bool
    harmful: bool


def without_accents(text: str) -> str:
    return "".join(each for each in unicodedata.normalize("NFD", text) if not unicodedata.combining(each))


def read_charts(path: Path) -> list[Chart]:
    charts = []
    for number, line in iter_lines(path):
        if not line.strip() or line.startswith("#"):
            continue
        columns = line.rstrip().split("\t")
        matches = [_EXPECTATION.fullmatch(column.strip()) for column in columns[2:]]
        if not matches or not all(matches):
            raise InputError(
                f"{path}:{number}: expected, between tabs, a kind, a note and columns such as `+ self laz`"
            )
        expectations = [
            Expectation(
                each["state"], each["who"] == "rel", tuple(_folded(each["parts"]).split(";")), each[0]
            )
            for each in matches
            if each
        ]
        charts.append(Chart(columns[1], expectations))
    if not charts:
        raise InputError(f"{path}: the file has no notes")
    return charts


def judge(chart: Chart, frames: Sequence[FilledFrame]) -> list[Verdict]:
    return [_verdict(expectation, chart, frames) for expectation in chart.expectations]


def _verdict(expected: Expectation, chart: Chart, frames: Sequence[FilledFrame]) -> Verdict:
    def stated(of_relative: bool, parts: Sequence[str]) -> bool:
        return any(
            frame["certainty"] == CERTAIN
            and not _is_denied(frame)
            and not _is_anothers(frame, expected, chart)
            for frame in _about(frames, of_relative, parts)
        )

    own = [frame for frame in frames if (frame["frame"] in _OF_OTHERS) == expected.of_relative]
    holding = [frame for frame in own if _holds(frame, expected.parts)]
    is_stated = stated(expected.of_relative, expected.parts)
    met = {
        PRESENT: any(frame["certainty"] == CERTAIN and not frame["negated"] for frame in holding),
        DENIED: any(map(_is_denied, holding)) and not is_stated,
        IN_DOUBT: any(frame["certainty"] == SUSPECTED and not frame["negated"] for frame in holding)
        and not is_stated,
        ON_CONDITION: all(
            frame["certainty"] == CONDITIONAL for frame in _about(own, expected.of_relative, expected.parts)
        ),
        UNSTATED: not is_stated,
    }[expected.state]
    if expected.of_relative and expected.state != UNSTATED and stated(False, expected.parts[:1]):
        return Verdict(expected, met=False, harmful=True)
    if expected.state == PRESENT:
        return Verdict(expected, met, not met and _is_contradicted(expected, own))
    return Verdict(expected, met, is_stated and not expected.of_relative)


def _is_contradicted(expected: Expectation, frames: Sequence[FilledFrame]) -> bool:
    """Whether the finding is only denied, or has only other figures."""
    found = _about(frames, expected.of_relative, [part for part in expected.parts if part[:1] != "="])
    wanted = [
        _NUMBER.findall(_compact(choice))
        for part in expected.parts
        if part[:1] == "="
        for choice in part.split("|")
    ]
    figures = [_NUMBER.findall(_compact(frame["slots"].get(_VALUE_SLOT, ""))) for frame in found]
    if found and all(frame["negated"] for frame in found):
        return True
    return bool(wanted) and any(figures) and not any(each in wanted for each in figures)


def _is_anothers(frame: FilledFrame, expected: Expectation, chart: Chart) -> bool:
    """`penicillin` in `penicillinallergia` states no treatment, if the allergy is expected too."""
    return any(
        other is not expected
        and other.state == PRESENT
        and any(set(part.split("|")) & set(expected.parts[0].split("|")) for part in other.parts)
        and _about([frame], other.of_relative, other.parts)
        for other in chart.expectations
    )


def _about(frames: Sequence[FilledFrame], of_relative: bool, parts: Sequence[str]) -> list[FilledFrame]:
    return [
        frame
        for frame in frames
        if (frame["frame"] in _OF_OTHERS) == of_relative
        and _holds(frame, parts)
        and all(
            _occurs(first, [frame["slots"].get(slot, "") for slot in _NAMING_SLOTS]) for first in parts[:1]
        )
    ]


def _holds(frame: FilledFrame, parts: Sequence[str]) -> bool:
    return all(_occurs(part, list(frame["slots"].values())) for part in parts)


def _is_denied(frame: FilledFrame) -> bool:
    return frame["negated"] or not _DENYING_VALUES.isdisjoint(map(_folded, frame["slots"].values()))


def _occurs(part: str, values: Sequence[str]) -> bool:
    return any(_fits(choice, _folded(value)) for choice in part.split("|") for value in values)


def _fits(choice: str, value: str) -> bool:
    if choice.startswith("="):
        return _compact(choice[1:]) == _compact(value)
    if any(map(str.isdigit, choice)):
        return _compact(choice) in _compact(value)
    return choice in (re.findall(r"[a-z0-9]+", value) if len(choice) <= 2 else value)


def _folded(text: str) -> str:
    return without_accents(text).lower().replace("×", "x")


def _compact(text: str) -> str:
    return "".join(text.split()).replace(".", ",")
