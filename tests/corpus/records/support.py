"""Shortcuts for the codec's tests, and a seeded maker of layouts with values that fit them."""

import io
import struct
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import count

from corpus.copybook import parse_layout
from corpus.records import Options, RecordCodec, RecordReader, RecordWriter
from corpus.records.formats.convert import decoded_text, encode_sources
from corpus.records.formats.sources import Source
from corpus.records.model.errors import raise_error

WORDS = "01 R. 05 WORD PIC X(6). 05 LINK PIC S99."
ROWS = [{"WORD": "KAWA", "LINK": -99}, {"WORD": " YAMA", "LINK": 12}, {"WORD": "NO", "LINK": None}]
MARK = bytes(4)


def codec(copybook, **options):
    return RecordCodec(parse_layout(copybook), Options(**options))


def reader(data, copybook=WORDS, on_error=raise_error, name="data", **options):
    layout = parse_layout(copybook) if copybook else None
    return RecordReader(io.BytesIO(data), name, layout, Options(**options), on_error)


def read(data, copybook=WORDS, **options):
    return list(reader(data, copybook, **options))


def read_skipping(data, copybook=WORDS, **options):
    errors = []
    return list(reader(data, copybook, errors.append, **options)), errors


def write(rows, copybook=WORDS, **options):
    stream = io.BytesIO()
    writer = RecordWriter(stream, parse_layout(copybook), Options(**options))
    for row in rows:
        writer.write(row)
    writer.close()
    return stream.getvalue()


def to_text(data, copybook=WORDS, form="jsonl", exact=False, notes=None, **options):
    notes = [] if notes is None else notes
    return "".join(decoded_text(reader(data, copybook, **options), form, exact, notes.append))


def from_text(text, copybook=WORDS, encoding=None, on_error=raise_error, **options):
    layout = parse_layout(copybook) if copybook else None
    data, out = text.encode() if isinstance(text, str) else text, io.BytesIO()
    encode_sources(
        [Source(io.BytesIO(data), "rows", layout, encoding, options=Options(**options))],
        out,
        layout,
        Options(**options),
        on_error,
    )
    return out.getvalue()


def simh_block(data):
    """Straight from the format's description, and not by our writer."""
    return struct.pack("<I", len(data)) + data + b"\0" * (len(data) % 2) + struct.pack("<I", len(data))


@dataclass
class Made:
    """A random layout. `fields` are (name, maker of a value) or (name, least, most, counter, fields)."""

    random: object
    letters: str = "ABCXYZ 019.,-=$"
    # The most bytes that one of the letters takes.
    letter_width: int = 1
    binary: bool = True
    nulls: bool = True
    varying: bool = True
    prefix: str = "F"
    lines: list = field(default_factory=list)

    def __post_init__(self):
        self._names = (f"{self.prefix}-{number}" for number in count(1))
        self.lines.append(f"01 {self.prefix}-RECORD.")
        self._has_fillers = True
        self.fields = self._group(5, self.random.randint(1, 7))
        if self.varying and self.random.random() < 0.3:
            # GnuCOBOL's INITIALIZE does not reach into a table whose count is still 0.
            self._has_fillers = False
            counter, name = next(self._names), next(self._names)
            self.lines += [f"05 {counter} PIC 99.", f"05 {name} OCCURS 1 TO 4 TIMES DEPENDING ON {counter}."]
            self.fields.append((name, 1, 4, counter, self._group(10, 2)))
        self.copybook = "\n".join(self.lines)

    def row(self, fields=None):
        row = {}
        for name, *rest in fields or self.fields:
            if len(rest) == 1:
                row[name] = rest[0]()
                continue
            least, most, counter, inner = rest
            times = self.random.randint(least, most)
            if counter:
                row[counter] = times
            row[name] = [inner() if callable(inner) else self.row(inner) for _ in range(times)]
        return row

    def _group(self, level, size):
        fields = []
        for _ in range(size):
            name, roll, times = next(self._names), self.random.random(), self.random.randint(1, 3)
            if self._has_fillers and self.random.random() < 0.15:
                value = self.random.choice(["", " VALUE ALL '*'"])
                self.lines.append(f"{level:02} FILLER PIC X({times}){value}.")
            if roll < 0.1 and level < 15:
                self.lines.append(f"{level:02} {name}.")
                fields += self._group(level + 5, 2)
            elif roll < 0.2 and level < 15:
                self.lines.append(f"{level:02} {name} OCCURS {times}.")
                fields.append((name, times, times, None, self._group(level + 5, 2)))
            else:
                clauses, maker = self._text() if self.random.random() < 0.35 else self._number()
                self.lines.append(f"{level:02} {name} {clauses}{f' OCCURS {times}' * (roll < 0.3)}.")
                fields.append((name, times, times, None, maker) if roll < 0.3 else (name, maker))
        return fields

    def _text(self):
        width = self.random.randint(1, 8)

        def make():
            return "".join(self.random.choices(self.letters, k=self.random.randint(0, width))).rstrip(" ")

        return f"PIC X({width * self.letter_width})", make

    def _number(self):
        whole, scale = self.random.choice([1, 2, 3, 4, 5, 9, 12]), self.random.choice([0, 0, 1, 2, 6])
        signed = self.random.random() < 0.6
        usages = ["", ""] + ["COMP", "COMP-3", "COMP-5", "BINARY", "PACKED-DECIMAL"] * self.binary
        usage = self.random.choice(
            usages + ["SIGN LEADING", "LEADING SEPARATE", "SIGN TRAILING SEPARATE"] * signed
        )
        most = 10 ** (whole + scale) - 1

        def make():
            if self.nulls and not usage.startswith(("COMP", "BINARY")) and self.random.random() < 0.1:
                return None
            units = self.random.choice([0, most, self.random.randint(0, most), self.random.randint(0, 9)])
            units = -units if signed and self.random.random() < 0.5 else units
            return Decimal(units).scaleb(-scale) if scale else units

        return f"PIC {'S' * signed}9({whole}){f'V9({scale})' * bool(scale)} {usage}", make
