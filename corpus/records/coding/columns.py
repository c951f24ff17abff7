"""Decoding many records a field at a time, which leaves the loops to Python's built-in functions.

It serves records whose fields all lie at fixed places. A fault is raised without its place.
"""

from collections import deque
from collections.abc import Sequence
from itertools import compress
from operator import itemgetter
from typing import Any

from corpus.records.coding.decoding import Decoder
from corpus.records.coding.nodes import Leaf, Node, Table, Views, keyed, size_of
from corpus.records.model.errors import FieldError
from corpus.records.model.values import Columns, Row, TableColumn, columns_of


def read_columns(nodes: Sequence[Node], records: Sequence[bytes], offset: int, padding: bytes) -> Columns:
    columns: Columns = {}
    for node in nodes:
        if isinstance(node, Leaf):
            values = node.field.read_column(
                cells_at(records, offset if node.at is None else node.at, node.field.size)
            )
            if node.key:
                columns[node.key] = values
        elif isinstance(node, Table):
            columns |= _table_column(node, records, offset, padding)
        elif node.choice:
            columns |= _chosen_columns(node, records, offset, padding)
        else:
            columns |= _view_columns(node, records, offset, padding)
        offset += node.size
    return columns


def cells_at(records: Sequence[bytes], offset: int, size: int) -> list[bytes]:
    return list(map(itemgetter(slice(offset, offset + size)), records))


def _table_column(table: Table, records: Sequence[bytes], offset: int, padding: bytes) -> Columns:
    size = table.entry_size
    starts = range(offset, offset + table.size, size)
    entries = [record[start : start + size] for record in records for start in starts]
    columns = read_columns(table.body, entries, 0, padding)
    if not table.key:
        return {}
    return {table.key: TableColumn(columns[table.item.name] if table.of_values else columns, table.most)}


def _chosen_columns(views: Views, records: Sequence[bytes], offset: int, padding: bytes) -> Columns:
    assert views.choice is not None
    groups: dict[int | None, list[int]] = {}
    for index, record in enumerate(records):
        groups.setdefault(views.choice.view_of(record, offset), []).append(index)
    columns = {node.key: [None] * len(records) for node in keyed([views])}
    for chosen, indexes in groups.items():
        own = [records[index] for index in indexes]
        if chosen is None:
            found = _one_by_one(views, own, offset, padding)
        else:
            size = size_of(views.views[chosen])
            if views.are_records and b"".join(cells_at(own, offset + size, views.size - size)).strip(padding):
                raise FieldError("a record may be too long for its type")
            found = read_columns(views.views[chosen], own, offset, padding)
        for key, values in found.items():
            deque(map(columns[key].__setitem__, indexes, values), 0)
    return dict(columns)


def _one_by_one(views: Views, records: Sequence[bytes], offset: int, padding: bytes) -> Columns:
    rows: list[Row] = [{} for _ in records]
    for record, row in zip(records, rows, strict=True):
        decoder = Decoder(record, padding)
        end = decoder.read([views], offset, row)
        if views.are_records and views.choice:
            decoder.check_rest(end)
    return columns_of(rows)


def _view_columns(views: Views, records: Sequence[bytes], offset: int, padding: bytes) -> Columns:
    try:
        return _sorted_into_views(views, records, offset, padding)
    except FieldError:
        return _one_by_one(views, records, offset, padding)


def _sorted_into_views(views: Views, records: Sequence[bytes], offset: int, padding: bytes) -> Columns:
    """Reads each view from the records that could have it. Raises where that does not settle every one."""
    columns: Columns = {}
    unsettled = set(range(len(records)))
    is_any_left_out = False
    for view in views.views:
        size = size_of(view)
        rests = cells_at(records, offset + size, views.size - size) if size < views.size else []
        overlong = {index for index, rest in enumerate(rests) if rest.strip(padding)}
        kept = [
            index
            for index in _plausible(view, records, offset)
            if not (views.are_records and index in overlong)
        ]
        found = read_columns(view, [records[index] for index in kept], offset, padding) if kept else {}
        for node in keyed(view):
            columns[node.key] = _scattered(found.get(node.key, []), kept, len(records))
        if found:
            unsettled -= set(kept) - overlong
        is_any_left_out = is_any_left_out or len(kept) < len(records)
    if unsettled and is_any_left_out:
        raise FieldError("a record may fit no view")
    return columns


def _plausible(view: Sequence[Node], records: Sequence[bytes], offset: int) -> Sequence[int]:
    """The indexes of the records that no field of the view rules out at a glance."""
    indexes: Sequence[int] = range(len(records))
    for node in view:
        if isinstance(node, Leaf) and node.field.is_number and node.at is None:
            verdicts = list(map(node.field.is_plausible, cells_at(records, offset, node.size)))
            indexes, records = list(compress(indexes, verdicts)), list(compress(records, verdicts))
        offset += node.size
    return indexes


def _scattered(values: Sequence[Any], indexes: list[int], count: int) -> Sequence[Any]:
    if len(indexes) == count:
        return values
    return list(map(dict(zip(indexes, values, strict=True)).get, range(count)))
