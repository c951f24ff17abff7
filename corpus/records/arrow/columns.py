"""Arrow arrays from a matrix of records whose fields all lie at fixed places."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from corpus.records.arrow.types import Types, entries_of
from corpus.records.arrow.vectors import Cells, Counts, counts_of, texts_of
from corpus.records.coding.columns import read_columns
from corpus.records.coding.nodes import Leaf, Node, Table, Views, keyed, size_of
from corpus.records.fields.base import FixedPoint
from corpus.records.fields.text import Text
from corpus.records.model.errors import FieldError

Arrays = dict[str, Any]


class ColumnReader:
    """A fault is raised without its place, as in the Python reader of columns."""

    def __init__(self, types: Types, padding: bytes) -> None:
        self._types = types
        self._padding = padding

    def read(self, nodes: Sequence[Node], records: Cells, offset: int = 0) -> Arrays:
        arrays: Arrays = {}
        for node in nodes:
            if isinstance(node, Views):
                arrays |= self._views(node, records, offset)
            elif node.key and isinstance(node, Table):
                arrays[node.key] = self._table(node, records[:, offset : offset + node.size])
            elif node.key and isinstance(node, Leaf):
                start = offset if node.at is None else node.at
                arrays[node.key] = self._leaf(node, records[:, start : start + node.field.size])
            offset += node.size
        return arrays

    def _leaf(self, leaf: Leaf, cells: Cells) -> Any:
        field, kind = leaf.field, self._types.of(leaf)
        if isinstance(field, Text) and (texts := texts_of(field, cells)) is not None:
            return texts
        scale = kind.scale if pa.types.is_decimal128(kind) else 0 if kind == pa.int64() else None
        counts = (
            counts_of(field, cells)
            if isinstance(field, FixedPoint) and scale == field.picture.scale
            else None
        )
        if counts is None:
            return self._types.array(leaf, field.read_column(_listed(cells)))
        numbers = _numbers(counts, kind)
        if counts.odd is None or not counts.odd.any():
            return numbers
        others = self._types.array(leaf, field.read_column(_listed(cells[counts.odd])))
        return pc.replace_with_mask(numbers, pa.array(counts.odd), others)

    def _table(self, table: Table, cells: Cells) -> Any:
        arrays = self.read(table.body, cells.reshape(-1, table.entry_size))
        offsets = np.arange(0, (len(cells) + 1) * table.most, table.most, dtype=np.int32)
        entries = entries_of(table, [arrays[node.key] for node in keyed(table.body)])
        return pa.ListArray.from_arrays(offsets, entries, self._types.of(table))

    def _views(self, views: Views, records: Cells, offset: int) -> Arrays:
        chosen = _chosen(views, records, offset)
        if chosen is None:
            values = read_columns([views], _listed(records), offset, self._padding)
            return {node.key: self._types.array(node, values[node.key]) for node in keyed([views])}
        arrays: Arrays = {}
        for index, view in enumerate(views.views):
            is_own = chosen == index
            if not is_own.any():
                arrays |= {node.key: pa.nulls(len(records), self._types.of(node)) for node in keyed(view)}
                continue
            own = records[is_own]
            if views.are_records and own[:, offset + size_of(view) : offset + views.size].tobytes().strip(
                self._padding
            ):
                raise FieldError("a record may be too long for its type")
            places = pa.array(is_own.cumsum() - 1, mask=~is_own)
            arrays |= {key: array.take(places) for key, array in self.read(view, own, offset).items()}
        return arrays


def _chosen(views: Views, records: Cells, offset: int) -> Any:
    """The index of each record's view; None unless every record has one."""
    if views.choice is None:
        return None
    start, end = offset + views.choice.start, offset + views.choice.end
    codes = np.ascontiguousarray(records[:, start:end]).view(f"V{end - start}").ravel()
    _, firsts, kinds = np.unique(codes, return_index=True, return_inverse=True)
    found = [views.choice.view_of(records[first].tobytes(), offset) for first in firsts]
    return None if None in found else np.array(found)[kinds]


def _listed(cells: Cells) -> list[bytes]:
    data, size = cells.tobytes(), cells.shape[1]
    return [data[start : start + size] for start in range(0, len(data), size)]


def _numbers(counts: Counts, kind: Any) -> Any:
    values = counts.values
    if kind == pa.int64():
        return pa.array(values, kind, mask=counts.empty)
    # A decimal is its count in 128 bits, the low half first.
    halves = np.stack([values, values >> 63], axis=1)
    filled = None if counts.empty is None else pa.py_buffer(np.packbits(~counts.empty, bitorder="little"))
    return pa.Array.from_buffers(kind, len(values), [filled, pa.py_buffer(halves)])
