"""`proper16 benchmark frames`: ANAGRAMMA's frames against labelled notes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import click

import corpus
from corpus.errors import InputError
from corpus.text.textio import iter_lines
from harness.analyzers.anagramma.reference.mapping import CERTAIN, NEGATED, PRESENT, SLOT_SEPARATOR
from harness.analyzers.anagramma.view.frames import FilledFrame, frames_in, read_frame
from harness.engines.prepare import Prepared, prepare
from harness.engines.running import batches, run_reference

BUNDLED_NOTES = Path(corpus.__file__).parent / "notes"
_LABEL_SEPARATOR = " | "


class Note(NamedTuple):
    text: str
    expected: list[FilledFrame]


class Scored(NamedTuple):
    note: Note
    found: list[FilledFrame]

    @property
    def right(self) -> bool:
        """The same frames with the same slots, none missing and none extra. Order and capitals are free."""
        return Counter(map(_folded, self.found)) == Counter(map(_folded, self.note.expected))

    @property
    def negation_lost(self) -> bool:
        """Whether a finding is reported as present that the labels have only as negated."""
        denied = {_subject(frame) for frame in self.note.expected if frame["negated"]}
        denied -= {_subject(frame) for frame in self.note.expected if not frame["negated"]}
        return any(_subject(frame) in denied for frame in self.found if not frame["negated"])


def label(frame: FilledFrame) -> str:
    certainty = "" if frame["certainty"] == CERTAIN else f"{frame['certainty']} "
    title = f"{NEGATED if frame['negated'] else PRESENT}{certainty}{frame['section']}/{frame['frame']}"
    return _LABEL_SEPARATOR.join([title, *(f"{slot}={value}" for slot, value in frame["slots"].items())])


def read_notes(path: Path) -> list[Note]:
    """A note is a line, and its frames are the indented lines under it."""
    notes: list[Note] = []
    for number, line in iter_lines(path):
        text = line.strip()
        if not text or line.startswith("#"):
            continue
        if not line[0].isspace():
            notes.append(Note(text, []))
        elif notes and text[0] in (PRESENT, NEGATED) and "/" in text:
            notes[-1].expected.append(read_frame(text.replace(_LABEL_SEPARATOR, SLOT_SEPARATOR)))
        else:
            raise InputError(
                f"{path}:{number}: expected, under a note, a frame such as +SECTION/FRAME | MI=láz"
            )
    if not notes:
        raise InputError(f"{path}: the file has no notes")
    return notes


def score(prepared: Prepared, notes: Sequence[Note]) -> Iterator[Scored]:
    for batch in batches(notes):
        outcomes = run_reference(prepared, [note.text for note in batch]).outcomes
        for note, outcome in zip(batch, outcomes, strict=True):
            yield Scored(note, frames_in(outcome.rows))


def _folded(frame: FilledFrame) -> tuple[str, ...]:
    title, *slots = label(frame).lower().split(_LABEL_SEPARATOR)
    return title, *sorted(slots)


def _subject(frame: FilledFrame) -> tuple[str, ...]:
    """Whose finding it is, and its head word."""
    slots = frame["slots"]
    finding = slots.get("MI", slots.get("BETEGSÉG", ""))
    return slots.get("FOK", "").lower(), finding.lower().rpartition(" ")[2]


@click.command()
@click.argument("files", nargs=-1, type=click.Path(dir_okay=False, path_type=Path))
@click.option("--pack", metavar="PACK", help="A bundled pack's name, or a folder.")
@click.option("--mistakes", is_flag=True, help="Show each note whose frames differ from its labels.")
def frames(files: Sequence[Path], pack: str | None, mistakes: bool) -> None:
    """Score ANAGRAMMA's frames on labelled notes, by default the bundled ones.

    \b
    Example:
      proper16 benchmark frames --mistakes
    """
    prepared = prepare("anagramma", pack)
    for path in files or sorted(BUNDLED_NOTES.glob("*.txt")):
        scores = list(score(prepared, read_notes(path)))
        for note, found in (each for each in scores if mistakes and not each.right):
            click.echo(note.text)
            for word, shown, others in (("missing", note.expected, found), ("extra  ", found, note.expected)):
                for frame in shown:
                    if _folded(frame) not in map(_folded, others):
                        click.echo(f"  {word} {label(frame)}")
        right = sum(each.right for each in scores)
        click.echo(
            f"{path.name}: {right} of {len(scores)} notes right ({right / len(scores):.1%}); "
            f"{sum(each.negation_lost for each in scores)} with a negated finding reported as present"
        )
