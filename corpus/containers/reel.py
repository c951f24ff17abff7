"""What a tape means beyond its blocks: labels, files, and the two marks that end it."""

from collections.abc import Iterator

from corpus.containers.base import LABEL_SIZE, Tape
from corpus.containers.pieces import Between, Block, Mark, TapePiece
from corpus.containers.window import Window
from corpus.text.codepages import EBCDIC
from proper16_base.options import option

_LABELS = {
    name.encode(codec): name
    for name in ("VOL", "HDR", "EOF", "EOV", "UVL", "UHL", "UTL")
    for codec in ("ascii", EBCDIC)
}
_FIRST_LABELS = (b"VOL1", "VOL1".encode(EBCDIC))


def wind_to(tape: Tape, window: Window, file: int) -> None:
    """Takes the files before this one, which counts from 1."""
    marks = (piece for piece in tape.read(window) if isinstance(piece, Mark))
    for _ in zip(range(file - 1), marks, strict=False):
        pass


def data_blocks(tape: Tape, window: Window, one_file: int | None, past_end: bool) -> Iterator[TapePiece]:
    """With `one_file`, the window is at that file's start, and reading ends at its mark."""
    is_labelled = has_data = is_file_open = has_begun = False
    marks = 0
    for piece in tape.read(window):
        if isinstance(piece, Mark):
            marks, has_data = marks + 1, False
            yield piece
            if one_file:
                return
            continue
        if isinstance(piece, Between):
            yield piece
            continue
        framed = piece.framed if isinstance(piece, Block) else piece.data
        # Between its header and trailer labels, two marks are only an empty file.
        if marks >= 2 and has_begun and not past_end and not (is_file_open and marks == 2):
            what = f"data past the two marks that end the tape, which {option('past_end', True)} reads"
            yield Between(framed, what, is_worth_a_note=True)
            yield from (Between(chunk, what) for _, chunk in window.chunks())
            return
        if isinstance(piece, Block):
            is_labelled = is_labelled or (not has_begun and not one_file and piece.data[:4] in _FIRST_LABELS)
            label = _LABELS.get(piece.data[:3]) if len(piece.data) == LABEL_SIZE else None
            if label and is_labelled and not has_data:
                is_file_open = label in ("HDR", "UHL")
                piece = Between(framed, "tape label", is_worth_a_note=True)
            else:
                has_data, is_file_open = True, False
        marks, has_begun = 0, True
        yield piece
