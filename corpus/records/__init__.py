"""The record codec: files of fixed-width records, to and from rows of named values."""

from corpus.records.arrow import read_arrow
from corpus.records.coding.codec import RecordCodec
from corpus.records.diff import Diff, Difference, diff_records
from corpus.records.formats.flat import RecordSource, open_records
from corpus.records.formats.keys import Key, value_text
from corpus.records.model.errors import RecordError
from corpus.records.model.options import Options
from corpus.records.model.reading import Reading
from corpus.records.model.values import Row, Value
from corpus.records.stream.reader import RecordReader
from corpus.records.stream.writer import RecordWriter

__all__ = [
    "Diff",
    "Difference",
    "Key",
    "Options",
    "Reading",
    "RecordCodec",
    "RecordError",
    "RecordReader",
    "RecordSource",
    "RecordWriter",
    "Row",
    "Value",
    "diff_records",
    "open_records",
    "read_arrow",
    "value_text",
]
