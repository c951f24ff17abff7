"""Fills in the options that a reader was not given, from the start of the file."""

import codecs
import io
from contextlib import suppress
from dataclasses import dataclass, field, replace

from corpus.containers import (
    CONTAINERS,
    LINES,
    RAW,
    TAPES,
    Clues,
    Damage,
    Run,
    Window,
    is_seven_track,
    sniff_tape,
)
from corpus.containers.lines import Lines
from corpus.containers.prefixes import PREFIXES, is_vb_block
from corpus.containers.reel import wind_to
from corpus.containers.window import CHUNK_SIZE
from corpus.copybook import Layout
from corpus.errors import InputError
from corpus.records.coding.codec import RecordCodec
from corpus.records.coding.cutting import Cutter
from corpus.records.detect.doubts import doubts_about, notes_about
from corpus.records.detect.sniff import bcd_for, six_bit_doubt, sniff_parity, sniff_six_bit
from corpus.records.detect.trials import Sample, best_trials
from corpus.records.model.errors import FieldError, RecordError, unit_fault
from corpus.records.model.options import DEFAULT_CHARSET, RDW, Options
from corpus.text import bcd
from corpus.text.charsets import SIX_BIT, TWO_CHARACTER, TwoCharacter, find_charset
from corpus.text.textio import marked_encoding, unmarked_utf16
from corpus.units import RECORD_SIZE, DamagedRecord, UnitReader, encode_table, is_unit_file


@dataclass
class Detected:
    options: Options
    # Bytes before the first record: a byte-order mark, or the table of the two-character code.
    preamble: int = 0
    # Why the file must not be decoded until an option says more, and what the user should know if it is.
    doubts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def detect(window: Window, source: str, total: int | None, layout: Layout | None, given: Options) -> Detected:
    """Takes nothing but the files of a tape before the wanted one. `total` is the size, if it is known."""
    head = window.peek(CHUNK_SIZE)
    total = len(head) if len(head) < CHUNK_SIZE else total
    codec = RecordCodec(layout, given) if layout else None
    found = _wrapping(Clues(window, head, total, source, None, codec.shape if codec else None), given)
    if given.tape_file and found.options.container in TAPES:
        wind_to(TAPES[found.options.container](), window, given.tape_file)
        head = window.peek(CHUNK_SIZE)
        total = len(head) if len(head) < CHUNK_SIZE else None
    _settle_charset(found, head, source, layout, has_binary=codec is not None and codec.has_binary)
    options, body = found.options, head[found.preamble :]
    total = None if total is None else total - found.preamble
    codec = RecordCodec(layout, options) if layout else None
    prefix = None
    if options.record_format is None and options.container != LINES and not options.saved_as:
        prefix = _prefix_format(body, total, options, codec)
    if options.container is None:
        clues = Clues(window, body, total, source, options.stored_charset(), codec.shape if codec else None)
        is_prefixed = prefix or options.record_format in PREFIXES
        options = replace(options, container=LINES if not is_prefixed and Lines.sniff(clues) else RAW)
    if layout is None or options.container in TAPES:
        options, prefix = replace(options, record_format=options.record_format or prefix), None
    if layout:
        best = best_trials(Sample(layout, body, total), options, prefix)
        options = best[0].options
        found.doubts += doubts_about(best, given)
        found.notes += notes_about(best[0], given)
    found.options = options
    return found


def _wrapping(clues: Clues, given: Options) -> Detected:
    """Settles whether the file is a tape, or text that an editor has saved as Unicode."""
    named = find_charset(given.charset) if given.charset else None
    options, head = given, clues.head
    if given.container is None and (given.comment or given.header_lines):
        options = replace(options, container=LINES)
    has_binary = clues.shape is not None and clues.shape.has_binary
    could_be_text = given.container not in TAPES and not has_binary and not (named and named.is_six_bit)
    if could_be_text and (marked := marked_encoding(head)):
        return Detected(
            replace(options, charset=given.charset or DEFAULT_CHARSET, saved_as=marked[0]), marked[1]
        )
    # A tape holds no other prefixes than IBM's, and one of them is a SIMH length word in all but name.
    if options.container is None and given.record_format not in set(PREFIXES) - {RDW}:
        options = replace(options, container=sniff_tape(clues._replace(charset=named)))
    is_unnamed_text = could_be_text and options.container in (None, LINES) and options.charset is None
    if is_unnamed_text and b"\n" in head and (wide := unmarked_utf16(head)) and not clues.is_prefixed:
        options = replace(options, charset=DEFAULT_CHARSET, saved_as=wide)
    return Detected(options)


def _settle_charset(
    found: Detected, head: bytes, source: str, layout: Layout | None, has_binary: bool
) -> None:
    options = found.options
    blocks = _first_blocks(head, options)
    frames = b"".join(blocks)
    named = find_charset(options.charset) if options.charset else None
    if options.saved_as is None and _starts_with_table(blocks[0], options):
        found.options, found.preamble = _with_table(head, source, options)
    elif isinstance(named, TwoCharacter) and options.table is None and head:
        raise InputError(f"{source}: the file does not start with the table that {TWO_CHARACTER} needs")
    elif named and named.name == bcd.STORAGE:
        found.options = replace(options, charset=bcd_for(frames))
    elif named is None:
        six_bit = (
            sniff_parity(frames)
            if is_seven_track(options.container)
            else None
            if has_binary
            else sniff_six_bit(frames)
        )
        if six_bit and (doubt := six_bit_doubt(frames, six_bit)):
            found.doubts.append(doubt)
        found.options = replace(
            options, charset=six_bit or _text_charset(head, options.encoding or _own_charset(layout))
        )


def _own_charset(layout: Layout | None) -> str | None:
    """The one that a DDI codebook names, if we know it."""
    with suppress(InputError):
        return find_charset(layout.charset).name if layout and layout.charset else None
    return None


def _text_charset(head: bytes, encoding: str | None) -> str:
    """--encoding may be meant for the copybook alone, so it does not outrank evident UTF-8."""
    with suppress(UnicodeDecodeError):
        if not codecs.getincrementaldecoder(DEFAULT_CHARSET)().decode(head).isascii():
            return DEFAULT_CHARSET
    return encoding or DEFAULT_CHARSET


def _first_blocks(head: bytes, options: Options) -> list[bytes]:
    if options.container not in TAPES:
        return [head]
    pieces = Cutter(replace(options, record_format=None), None).pieces(Window(io.BytesIO(head)))
    blocks = [block for piece in pieces if isinstance(piece, Run) for block in piece.contents]
    return blocks or [head[TAPES[options.container].header_size :]]


def _starts_with_table(first: bytes, given: Options) -> bool:
    return (given.charset is None or find_charset(given.charset).is_six_bit) and is_unit_file(first)


def _with_table(head: bytes, source: str, options: Options) -> tuple[Options, int]:
    """Reads the table, which is unit 0 of a unit file, whatever records follow it."""
    if options.container is None and head[RECORD_SIZE : RECORD_SIZE + 1] == b"\n":
        options = replace(options, container=LINES)
    cutter = Cutter(replace(options, charset=SIX_BIT, record_format=None, tape_file=None), None, RECORD_SIZE)
    records: list[tuple[bytes, int, bytes | None]] = []
    for piece in cutter.pieces(Window(io.BytesIO(head))):
        if isinstance(piece, Damage):
            if not records:
                fault = FieldError(piece.cause, field="VERSION")
                raise RecordError(source, 1, piece.offset, fault, piece.data)
            break
        if isinstance(piece, Run):
            records += zip(*piece, strict=True)
    try:
        table = UnitReader(io.BytesIO(b"".join(record[0] for record in records)), source).table
    except DamagedRecord as error:
        raise RecordError(source, error.record, records[error.record - 1][1], unit_fault(error)) from None
    data, offset, end = records[len(encode_table(table)) // RECORD_SIZE - 1]
    size = offset + len(data) + len(end or b"")
    if options.container in TAPES:
        # A table that shares its block with other records is read as records.
        size = 0 if end is None else size + TAPES[options.container].header_size
    container = options.container or RAW
    return replace(options, charset=TWO_CHARACTER, table=table, container=container), size


def _prefix_format(body: bytes, total: int | None, options: Options, codec: RecordCodec | None) -> str | None:
    if options.container not in TAPES:
        longest, is_whole = codec.reach if codec else 0, total == len(body)
        return next((name for name, form in PREFIXES.items() if form.chains(body, is_whole, longest)), None)
    return (
        RDW if is_vb_block(_first_blocks(body, options)[0]) else CONTAINERS[options.container].record_format
    )
