"""The record codec: files of fixed-width records, to and from rows of named values."""

from corpus.records.coding.codec import RecordCodec
from corpus.records.model.errors import RecordError
from corpus.records.model.options import Options
from corpus.records.model.values import Row, Value
from corpus.records.stream.reader import RecordReader
from corpus.records.stream.writer import RecordWriter

__all__ = ["Options", "RecordCodec", "RecordError", "RecordReader", "RecordWriter", "Row", "Value"]
