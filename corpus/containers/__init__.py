"""How bytes are divided in a file: not at all, in lines, or in blocks, as on a tape."""

from corpus.containers import aws, lines, p7b, simh, tpc, vb
from corpus.containers.base import Clues, Container, Likeness, Raw, Shape, Tape
from corpus.containers.pieces import Between, Block, Damage, Grid, Mark, Piece, Run
from corpus.containers.window import Window

RAW = Raw.name
LINES = lines.Lines.name
TAPES: dict[str, type[Tape]] = {
    tape.name: tape
    for tape in (
        simh.Simh,
        aws.Aws,
        aws.Het,
        vb.VariableBlocked,
        tpc.Tpc,
        p7b.P7b,
    )
}
CONTAINERS: dict[str, type[Container]] = {RAW: Raw, LINES: lines.Lines, **TAPES}


def sniff_tape(clues: Clues) -> str | None:
    likeness = {name: tape.sniff(clues) for name, tape in TAPES.items()}
    likeliest = max(likeness, key=likeness.__getitem__)
    return likeliest if likeness[likeliest] else None


def named_by(file_name: str) -> str | None:
    """The container that a file's name asks for."""
    return next((name for name, kind in CONTAINERS.items() if kind.is_named(file_name)), None)


def is_seven_track(container: str | None) -> bool:
    return container is not None and CONTAINERS[container].is_seven_track


__all__ = [
    "CONTAINERS",
    "LINES",
    "RAW",
    "TAPES",
    "Between",
    "Block",
    "Clues",
    "Damage",
    "Grid",
    "Likeness",
    "Mark",
    "Piece",
    "Run",
    "Shape",
    "Window",
    "is_seven_track",
    "named_by",
    "sniff_tape",
]
