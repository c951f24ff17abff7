"""Fills in the options that a reader was not given, from the start of the file."""

import codecs
import io
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import NamedTuple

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
from corpus.records.detect.sniff import sniff_parity, sniff_six_bit
from corpus.records.model.errors import FieldError, RecordError, unit_fault
from corpus.records.model.options import DEFAULT_CHARSET, FIXED, GNUCOBOL, IBM, RDW, VARYING, Options
from corpus.text.charsets import SIX_BIT, TWO_CHARACTER, TwoCharacter, find_charset
from corpus.text.textio import marked_encoding, unmarked_utf16
from corpus.units import RECORD_SIZE, DamagedRecord, UnitReader, encode_table, is_unit_file

TRIAL_RECORDS = 100


class Detected(NamedTuple):
    options: Options
    # Bytes before the first record: a byte-order mark, or the table of the two-character code.
    preamble: int


def detect(window: Window, source: str, total: int | None, layout: Layout | None, given: Options) -> Detected:
    """Looks ahead, but takes nothing. `total` is the file's size, where that is known."""
    head = window.peek(CHUNK_SIZE)
    total = len(head) if len(head) < CHUNK_SIZE else total
    codec = RecordCodec(layout, given) if layout else None
    options, preamble = given, 0
    named = find_charset(given.charset) if given.charset else None
    has_binary = codec is not None and codec.has_binary
    could_be_text = given.container not in TAPES and not has_binary and not (named and named.is_six_bit)
    if could_be_text and (marked := marked_encoding(head)):
        saved_as, preamble = marked
        options = replace(options, charset=given.charset or DEFAULT_CHARSET, saved_as=saved_as)
    elif given.container is None:
        options = replace(
            options,
            container=sniff_tape(Clues(window, head, total, source, named, codec.shape if codec else None)),
        )
    is_unnamed_text = could_be_text and options.container in (None, LINES) and options.charset is None
    if is_unnamed_text and b"\n" in head and (wide := unmarked_utf16(head)):
        options = replace(options, charset=DEFAULT_CHARSET, saved_as=wide)
    if options.tape_file and options.container in TAPES:
        wind_to(TAPES[options.container](), window, options.tape_file)
        head = window.peek(CHUNK_SIZE)
    blocks = _first_blocks(head, options)
    if options.saved_as is None and _starts_with_table(blocks[0], given):
        options, preamble = _with_table(head, source, options)
    elif isinstance(named, TwoCharacter) and given.table is None and head:
        raise InputError(f"{source}: the file does not start with the table that {TWO_CHARACTER} needs")
    elif options.charset is None and is_seven_track(options.container):
        # Even parity most likely means another maker's code, which must not pass for fields unasked.
        options = replace(options, charset=SIX_BIT if layout else sniff_parity(b"".join(blocks)))
    elif options.charset is None:
        six_bit = None if has_binary else sniff_six_bit(b"".join(blocks))
        options = replace(options, charset=six_bit or _text_charset(head, given.encoding))
    body = head[preamble:]
    total = None if total is None else total - preamble
    codec = RecordCodec(layout, options) if layout else None
    if options.record_format is None and options.container != LINES and not options.saved_as:
        options = replace(options, record_format=_prefix_format(body, total, options, codec))
    if options.container is None:
        clues = Clues(window, body, total, source, options.stored_charset(), codec.shape if codec else None)
        container = LINES if options.record_format not in PREFIXES and Lines.sniff(clues) else RAW
        options = replace(options, container=container)
    if layout and codec:
        options = _best_fit(body, total, layout, _candidates(layout, codec, options))
    return Detected(options, preamble)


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


def _with_table(head: bytes, source: str, options: Options) -> Detected:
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
    return Detected(replace(options, charset=TWO_CHARACTER, table=table, container=container), size)


def _prefix_format(body: bytes, total: int | None, options: Options, codec: RecordCodec | None) -> str | None:
    if options.container not in TAPES:
        longest, is_whole = codec.reach if codec else 0, total == len(body)
        return next((name for name, form in PREFIXES.items() if form.chains(body, is_whole, longest)), None)
    return (
        RDW if is_vb_block(_first_blocks(body, options)[0]) else CONTAINERS[options.container].record_format
    )


def _candidates(layout: Layout, codec: RecordCodec, options: Options) -> list[Options]:
    """The readings that remain possible, the likeliest first."""
    formats = [options.record_format or FIXED]
    if options.record_format is None and codec.varies:
        formats = [VARYING] if options.container == LINES else [VARYING, FIXED]
    dialects = [options.dialect]
    if options.dialect is None and codec.has_binary:
        # The compilers differ in the size of a binary field of one or two digits.
        dialects += [
            d for d in (IBM, GNUCOBOL) if RecordCodec(layout, replace(options, dialect=d)).size != codec.size
        ]
    return [replace(options, dialect=d, record_format=f) for d, f in product(dialects, formats)]


def _best_fit(body: bytes, total: int | None, layout: Layout, candidates: list[Options]) -> Options:
    if len(candidates) == 1:
        return candidates[0]
    return max(candidates, key=lambda options: _fit(body, total, RecordCodec(layout, options), options))


def _fit(body: bytes, total: int | None, codec: RecordCodec, options: Options) -> tuple[float, bool, bool]:
    """The share of the first records that decode; whether the file ends with a record; and tidy padding."""
    records: list[bytes] = []
    for piece in Cutter(options, codec).pieces(Window(io.BytesIO(body))):
        records += piece.contents if isinstance(piece, Run) else [b""] * isinstance(piece, Damage)
    # The sample may end in the middle of a record.
    records = records[: TRIAL_RECORDS if total == len(body) else min(TRIAL_RECORDS, len(records) - 1)]
    sound = []
    for record in records:
        with suppress(FieldError):
            codec.decode(record)
            sound.append(record)
    is_fixed = options.record_format == FIXED
    comes_out_even = not (
        is_fixed and options.container == RAW and not codec.is_recoded and (total or 0) % codec.size
    )
    return len(sound) / max(len(records), 1), comes_out_even, is_fixed and all(map(codec.is_tidy, sound))
