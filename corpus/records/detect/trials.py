"""Tries the readings that the options leave open on a file's first records."""

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

from corpus.containers import LINES, RAW, Damage, Run, Window
from corpus.containers.prefixes import PREFIXES
from corpus.copybook import Layout, Usage
from corpus.errors import InputError
from corpus.records.coding.codec import RecordCodec
from corpus.records.coding.cutting import Cutter
from corpus.records.coding.nodes import Leaf, Span, Table, descendants
from corpus.records.fields.computational import Binary
from corpus.records.fields.text import Text
from corpus.records.fields.wide import DBCS, NationalText, has_double_bytes
from corpus.records.fields.zoned import Zoned
from corpus.records.model.dialects import DIALECTS, FUJITSU
from corpus.records.model.errors import FieldError
from corpus.records.model.options import FIXED, VARYING, Options
from corpus.records.model.values import Row

TRIAL_RECORDS = 100

# Not the tab, line ends and form feed of real text, nor a field that is all HIGH-VALUES.
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0e-\x1f\x7f-\x84\x86-\x9e]")


class Sample(NamedTuple):
    """The start of the records' part of a file."""

    layout: Layout
    body: bytes
    # The size of that whole part, where it is known.
    total: int | None


class Fit(NamedTuple):
    """Compared in this order."""

    share_decoded: float
    ends_with_a_record: bool
    # Of the binary numbers and texts: those within their picture, or free of control characters.
    share_plausible: float
    is_tidy: bool


class Trial:
    def __init__(self, sample: Sample, options: Options, codec: RecordCodec | None = None) -> None:
        self.sample, self.options = sample, options
        self.codec = codec or RecordCodec(sample.layout, options)

    @cached_property
    def records(self) -> list[bytes]:
        """An empty one stands for damage."""
        body, records = self.sample.body, list[bytes]()
        for piece in Cutter(self.options, self.codec).pieces(Window(io.BytesIO(body))):
            records += piece.contents if isinstance(piece, Run) else [b""] * isinstance(piece, Damage)
        # The sample may end in the middle of a record.
        return records[
            : TRIAL_RECORDS if self.sample.total == len(body) else min(TRIAL_RECORDS, len(records) - 1)
        ]

    @cached_property
    def sound(self) -> list[tuple[bytes, Row]]:
        sound = []
        for record in filter(None, self.records):
            with suppress(FieldError):
                sound.append((record, self.codec.decode(record)))
        return sound

    @cached_property
    def fit(self) -> Fit:
        codec, total = self.codec, self.sample.total or 0
        is_fixed = self.options.record_format == FIXED
        is_uneven = is_fixed and self.options.container == RAW and not codec.is_recoded and total % codec.size
        verdicts = [not find_control(codec, record) for record, _ in self.sound]
        verdicts += [field.is_in_picture(cell) for field, cell in self.binary_cells(Usage.BINARY)]
        is_tidy = (not codec.has_counters and not codec.varies) or all(
            codec.is_tidy(r) for r, _ in self.sound
        )
        return Fit(
            len(self.sound) / max(len(self.records), 1),
            not is_uneven,
            sum(verdicts) / max(len(verdicts), 1),
            is_tidy,
        )

    @property
    def is_flawless(self) -> bool:
        return not self.records or self.fit[:3] == (1, True, 1)

    def binary_cells(self, usage: Usage) -> Iterator[tuple[Binary, bytes]]:
        if self.codec.has_binary:
            for record, _ in self.sound:
                for span in self.codec.sure_spans(record):
                    field = span.leaf.field
                    if (
                        isinstance(field, Binary)
                        and span.leaf.item.usage is usage
                        and span.end <= len(record)
                    ):
                        yield field, record[span.start : span.end]

    def leaves(self) -> list[Leaf]:
        return [node for node in descendants(self.codec.nodes) if isinstance(node, Leaf)]


def find_control(codec: RecordCodec, record: bytes) -> tuple[Span, str] | None:
    """The first control character in the text of a record that decodes."""
    if codec.charset.is_six_bit:
        return None
    working = codec.to_working(record)
    for span in codec.sure_spans(working):
        if isinstance(span.leaf.field, Text):
            with suppress(FieldError):
                if control := _CONTROL.search(span.leaf.field.read(working[span.start : span.end])):
                    return span, control[0]
    return None


def best_trials(sample: Sample, options: Options, guessed_prefix: str | None) -> list[Trial]:
    """Those that fit best, the likeliest first. Other compilers are tried only if the usual one fails."""
    usual = _trials(sample, options, guessed_prefix)
    if len(usual) == 1 and not _other_dialects(usual[0]):
        return usual
    trials = list(usual)
    if not any(trial.is_flawless for trial in usual):
        for dialect in _other_dialects(usual[0]):
            trials += _trials(sample, replace(options, dialect=dialect), guessed_prefix)
    # In a file that is mostly noise, the best reading is only the luckiest.
    trials = [
        trial
        for trial in trials
        if trial in usual or (trial.fit.share_decoded > 0.8 and trial.fit.share_plausible > 0.5)
    ]
    best = max(trial.fit for trial in trials)
    return [trial for trial in trials if trial.fit == best]


def _trials(sample: Sample, options: Options, guessed_prefix: str | None) -> list[Trial]:
    codec = RecordCodec(sample.layout, options)
    formats = [options.record_format or FIXED]
    if options.record_format is None and codec.varies:
        formats = [VARYING] if options.container == LINES else [FIXED, VARYING]
    if guessed_prefix:
        # A binary field of the layout's own can pass for a length, above all one that is the length.
        prefix = PREFIXES[guessed_prefix]
        lengths = {length + prefix.overhead for length in prefix.walk(sample.body)[0]}
        is_own_field = lengths == {codec.size} and codec.has_binary
        formats = (
            [*formats, guessed_prefix] if is_own_field else [guessed_prefix, *formats * codec.has_binary]
        )
    nodes = list(descendants(codec.nodes))
    rooms = [options.table_room]
    if options.table_room is None and _has_fields_after_a_table(codec):
        rooms.append("full")
    nationals = [options.national]
    if options.national is None and any(
        isinstance(n, Leaf) and isinstance(n.field, NationalText) for n in nodes
    ):
        nationals += [DBCS] * has_double_bytes(codec.charset)
    return [
        Trial(sample, replace(options, table_room=room, record_format=form, national=national))
        for room, form, national in product(rooms, formats, nationals)
    ]


def _has_fields_after_a_table(codec: RecordCodec) -> bool:
    nodes = list(descendants(codec.nodes))
    tables = [node for node in nodes if isinstance(node, Table)]
    for table in (table for table in tables if table.counter):
        after = nodes[nodes.index(table) + 1 + len(list(descendants(table.body))) :]
        if any(isinstance(n, Leaf) and n.size for n in after) or any(
            table in descendants(t.body) for t in tables
        ):
            return True
    return False


def _other_dialects(usual: Trial) -> list[str]:
    """One for each other way to size the fields, or to read their signs."""
    if usual.options.dialect:
        return []
    sizes = [[leaf.size for leaf in usual.leaves()]]
    others = []
    for name in DIALECTS if usual.codec.has_binary else ():
        with suppress(InputError):
            found = [leaf.size for leaf in Trial(usual.sample, replace(usual.options, dialect=name)).leaves()]
            if found not in sizes:
                sizes.append(found)
                others.append(name)
    charset = usual.codec.charset
    has_signs = any(isinstance(leaf.field, Zoned) and leaf.field.picture.signed for leaf in usual.leaves())
    if has_signs and not (charset.is_ebcdic or charset.is_six_bit or usual.options.sign):
        others.append(FUJITSU)
    return others
