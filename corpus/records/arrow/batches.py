"""A record file as Arrow batches of about a megabyte each."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import chain, islice
from typing import Any

import numpy as np
import pyarrow as pa

from corpus.containers import LINES, Damage, Grid, Piece, Run
from corpus.errors import InputError
from corpus.records.arrow.columns import ColumnReader
from corpus.records.arrow.types import Types
from corpus.records.arrow.vectors import Cells
from corpus.records.coding.codec import RecordCodec
from corpus.records.coding.nodes import Leaf, descendants, keyed
from corpus.records.fields.text import check
from corpus.records.fields.zoned import Zoned
from corpus.records.formats.convert import decoded_batches, sheet_columns
from corpus.records.model.errors import FieldError
from corpus.records.stream.reader import RecordReader

BATCH_BYTES = 1 << 20


def batch_reader(reader: RecordReader) -> Any:
    codec = reader.codec
    if not isinstance(codec, RecordCodec):
        names = [column.name for column in sheet_columns(reader)]
        schema = pa.schema([(name, pa.int64() if name == "UNIT" else pa.string()) for name in names])
        batches = (pa.RecordBatch.from_pydict(values, schema) for values in decoded_batches(reader, None))
        return pa.RecordBatchReader.from_batches(schema, batches)
    groups = _grouped(reader.checked_pieces())
    first = list(islice(groups, 1))
    types = Types(_with_free_points(codec, first[0] if first and isinstance(first[0], list) else []))
    maker = _BatchMaker(reader, codec, types)
    return pa.RecordBatchReader.from_batches(maker.schema, maker.batches(chain(first, groups)))


class _BatchMaker:
    def __init__(self, reader: RecordReader, codec: RecordCodec, types: Types) -> None:
        self._reader, self._codec, self._types = reader, codec, types
        self._columns = ColumnReader(types, codec.working.blank + b"\0")
        self.schema = pa.schema(types.fields(codec.nodes))

    def batches(self, groups: Iterable[list[Run] | Damage]) -> Iterator[Any]:
        for group in groups:
            if isinstance(group, Damage):
                self._reader.report(group)
            elif (batch := self._at_once(group)) is not None:
                self._reader.count += batch.num_rows
                yield batch
            else:
                yield from chain.from_iterable(map(self._with_care, group))

    def _at_once(self, runs: list[Run]) -> Any:
        """None if the records do not lie at fixed places, or one of them has a fault."""
        with suppress(FieldError):
            if (records := self._matrix(runs)) is not None:
                if self._codec.charset.is_six_bit:
                    check(records.tobytes(), self._codec.charset)
                return pa.RecordBatch.from_pydict(self._columns.read(self._codec.nodes, records), self.schema)
        return None

    def _matrix(self, runs: list[Run]) -> Cells | None:
        codec, size = self._codec, self._codec.size
        if (
            codec.is_recoded
            or codec.has_counters
            or (codec.is_open_ended and codec.varies and not codec.has_types)
        ):
            return None
        may_go_on = codec.is_open_ended and not codec.options.record_length
        grids = [run.contents for run in runs if isinstance(run.contents, Grid)]
        is_one_grid = len(grids) == len(runs) and len({(grid.size, grid.stride) for grid in grids}) == 1
        if is_one_grid and (grids[0].size == size or (may_go_on and grids[0].size > size)):
            data = b"".join(grid.data for grid in grids)
            return np.frombuffer(data, np.uint8).reshape(-1, grids[0].stride)[:, :size]
        records = list(chain.from_iterable(run.contents for run in runs))
        lengths = set(map(len, records))
        if (max(lengths) > size and not may_go_on) or (
            min(lengths) < size and codec.options.container != LINES
        ):
            return None
        if lengths != {size}:
            records = [record[:size].ljust(size, codec.charset.blank) for record in records]
        return np.frombuffer(b"".join(records), np.uint8).reshape(-1, size)

    def _with_care(self, run: Run) -> Iterator[Any]:
        for batch in self._reader.decoded(run):
            try:
                arrays = [
                    self._types.array(node, batch.columns[node.key]) for node in keyed(self._codec.nodes)
                ]
            except FieldError as fault:
                records = f"records {batch.first_number} to {self._reader.count}"
                raise InputError(
                    f"{self._reader.source}: {records}, field {fault.field}: {fault.cause}"
                ) from None
            yield pa.RecordBatch.from_arrays(arrays, schema=self.schema)


def _grouped(pieces: Iterable[Piece]) -> Iterator[list[Run] | Damage]:
    runs: list[Run] = []
    size = 0
    for piece in pieces:
        if isinstance(piece, Run):
            runs.append(piece)
            contents = piece.contents
            size += (
                len(contents.data)
                if isinstance(contents, Grid)
                else sum(map(len, contents)) + 50 * len(contents)
            )
        if runs and (size >= BATCH_BYTES or isinstance(piece, Damage)):
            yield runs
            runs, size = [], 0
        if isinstance(piece, Damage):
            yield piece
    if runs:
        yield runs


def _with_free_points(codec: RecordCodec, runs: Sequence[Run]) -> set[Leaf]:
    """The numbers that, in the first records, are written with more decimals than their pictures have."""
    found: set[Leaf] = set()
    if not any(isinstance(node, Leaf) and isinstance(node.field, Zoned) for node in descendants(codec.nodes)):
        return found
    for record in islice(chain.from_iterable(run.contents for run in runs), 500):
        with suppress(FieldError):
            working = codec.to_working(record)
            for span in codec.spans(working) if b"." in codec.working.to_ascii(working) else ():
                field, cell = span.leaf.field, codec.padded(working)[span.start : span.end]
                if (
                    isinstance(field, Zoned)
                    and len(cell) == field.size
                    and b"." in field.charset.to_ascii(cell)
                ):
                    with suppress(FieldError):
                        value = field.read(cell)
                        if isinstance(value, Decimal) and -int(value.as_tuple().exponent) > max(
                            field.picture.scale, 0
                        ):
                            found.add(span.leaf)
    return found
