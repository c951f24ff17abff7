"""ANAGRAMMA's frames: read from their rows, and laid out as in Figure 5 of the paper."""

from collections.abc import Iterable, Sequence
from typing import TypedDict

from corpus.units import Row
from harness.analyzers.anagramma.reference.mapping import (
    CERTAIN,
    DOUBTFUL,
    FRAME_KIND,
    NEGATED,
    SLOT_SEPARATOR,
)


class FilledFrame(TypedDict):
    section: str
    frame: str
    slots: dict[str, str]
    negated: bool
    certainty: str


def read_frame(text: str) -> FilledFrame:
    """From its row: `+SECTION/FRAME` or `+suspected SECTION/FRAME`, and `SLOT=text` after each tab."""
    title, *slots = text[1:].split(SLOT_SEPARATOR)
    certainty, _, title = title.rpartition(" ")
    section, _, name = title.partition("/")
    filled = {slot: value for slot, _, value in (each.partition("=") for each in slots)}
    return FilledFrame(
        section=section, frame=name, slots=filled, negated=text[0] == NEGATED, certainty=certainty or CERTAIN
    )


def frames_in(rows: Iterable[Row], doubtful: bool = False) -> list[FilledFrame]:
    texts = (row.text for row in rows if row.kind == FRAME_KIND)
    return [read_frame(text) for text in texts if text.startswith(DOUBTFUL) == doubtful]


def _title(frame: FilledFrame) -> str:
    marks = ["negated"] * frame["negated"] + [frame["certainty"]] * (frame["certainty"] != CERTAIN)
    return f"{frame['frame']} ({', '.join(marks)})" if marks else frame["frame"]


def show_frames(frames: Sequence[FilledFrame]) -> list[str]:
    if not frames:
        return ["no frames"]
    titles = list(map(_title, frames))
    title_width = max(map(len, titles))
    slot_width = max((len(slot) for frame in frames for slot in frame["slots"]), default=0)
    lines = []
    section = None
    for frame, title in zip(frames, titles, strict=True):
        if frame["section"] != section:
            section = frame["section"]
            lines.append(section)
        for place, (slot, value) in enumerate(frame["slots"].items() or [("", "")]):
            lines.append(f"  {'' if place else title:<{title_width}}  {slot:<{slot_width}}  {value}".rstrip())
    return lines
