"""From a row to its record's bytes."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from typing import NamedTuple

from corpus.records.coding.decoding import Decoder
from corpus.records.coding.nodes import Leaf, Node, Table, Views, descendants, field_name, keyed
from corpus.records.model.errors import FieldError
from corpus.records.model.values import Row, agrees, is_empty, shown, to_number


class Patch(NamedTuple):
    """The bytes of one field, and their place."""

    start: int
    data: bytes
    is_filler: bool = False


class Encoder:
    """Makes records of one shape."""

    def __init__(self, nodes: Sequence[Node], blank: bytes) -> None:
        self._nodes = nodes
        self._blank = blank
        tables = [node for node in descendants(nodes) if isinstance(node, Table)]
        self._scopes: dict[Table | None, dict[str, Leaf | Table]] = {
            table: {node.key: node for node in keyed(table.body if table else nodes)}
            for table in (None, *tables)
        }
        self._counted = {table.counter: table for table in tables if table.counter and table.key}
        self._counts: dict[Leaf, object] = {}
        self._aliases = [
            node for node in descendants(nodes) if isinstance(node, Leaf) and node.at is not None
        ]
        self._chosen: list[tuple[Views, int, int]] = []

    def encode(self, row: Mapping[str, object]) -> bytes:
        patches: list[Patch] = []
        own = self._in_scope(row, None, "", 0)
        self._chosen = []
        self._write(self._nodes, own, 0, "", patches)
        data = b"".join([patch.data for patch in patches])
        for alias in self._aliases:
            data = self._with_alias(data, alias, own.get(alias.key))
        for views, index, offset in self._chosen:
            _check_type(views, index, data, offset)
        return data

    def _with_alias(self, data: bytes, alias: Leaf, value: object) -> bytes:
        """A second name may fill columns that are still blank, and must agree with the rest."""
        start = alias.at or 0
        cell = data[start : start + alias.field.size]
        try:
            with suppress(FieldError):
                if is_empty(value) or agrees(value, alias.field.read(cell)):
                    return data
            own = alias.field.write(value)
            if len(own) != len(cell) or any(
                a != b and a not in self._blank for a, b in zip(cell, own, strict=True)
            ):
                raise FieldError(
                    "it names the bytes of other fields again, and the values disagree; leave it out"
                )
        except FieldError as error:
            raise error.at(alias.key, start) from None
        return data[:start] + own + data[start + len(own) :]

    def _in_scope(self, given: Mapping[str, object], table: Table | None, prefix: str, offset: int) -> Row:
        """A row under the layout's own keys. Users may nest groups, or write names in small letters."""
        scope = self._scopes[table]
        if given.keys() <= scope.keys():
            return dict(given)
        keys = {key.upper(): key for key in scope}
        row: Row = {}
        for path, value in _flattened(given, ()):
            names = (".".join(path[first:]).upper() for first in range(len(path)))
            key = next((keys[name] for name in names if name in keys), None)
            if key is None:
                near = get_close_matches(path[-1].upper()[:100], keys, 1)
                advice = f"; did you mean {keys[near[0]]}?" if near else ""
                raise FieldError(f"the layout has no such field{advice}").at(prefix + path[-1][:60], offset)
            if key in row:
                raise FieldError("the row gives it twice").at(prefix + key, offset)
            row[key] = value
        return row

    def _write(self, nodes: Sequence[Node], row: Row, offset: int, prefix: str, patches: list[Patch]) -> int:
        """Adds the nodes' bytes to `patches`, and returns where they end."""
        for node in nodes:
            if isinstance(node, Leaf):
                if node.at is not None:
                    continue
                try:
                    patches.append(Patch(offset, node.field.write(self._value(node, row)), not node.key))
                except FieldError as error:
                    raise error.at(field_name(prefix, node), offset) from None
                offset += node.field.size
            elif isinstance(node, Table):
                offset = self._write_table(node, row, offset, prefix, patches)
            else:
                patches.append(Patch(offset, self._overlay(node, row, offset, prefix)))
                offset += len(patches[-1].data)
        return offset

    def _value(self, leaf: Leaf, row: Row) -> object:
        value = row.get(leaf.key)
        table = self._counted.get(leaf)
        if table and is_empty(value) and isinstance(row.get(table.key), list):
            value = len(row[table.key])
        elif leaf.key and leaf.key not in row:
            raise FieldError("the row has no value for it")
        self._counts[leaf] = value
        return value

    def _write_table(self, table: Table, row: Row, offset: int, prefix: str, patches: list[Patch]) -> int:
        try:
            entries = self._entries(table, row)
        except FieldError as error:
            raise error.at(prefix + table.item.name, offset) from None
        end = offset + table.size
        for index, entry in enumerate(entries):
            name = table.entry_name(prefix, index)
            if table.key and table.of_values:
                entry = {table.item.name: entry}
            elif not isinstance(entry, dict):
                raise FieldError(f"{shown(entry)} is not an object of fields").at(name[:-1], offset)
            offset = self._write(
                table.body, self._in_scope(entry, table, name, offset), offset, name, patches
            )
        if table.slides:
            return offset
        patches.append(Patch(offset, self._blank * ((end - offset) // len(self._blank)), is_filler=True))
        return end

    def _entries(self, table: Table, row: Row) -> list[object]:
        count = to_number(self._counts.get(table.counter)) if table.counter else table.most
        if count is None or not table.allows(count):
            raise FieldError(f"it occurs {table.least} to {table.most} times, not {shown(count)}")
        entries = row.get(table.key) if table.key else [{}] * int(count)
        if not isinstance(entries, list):
            raise FieldError(f"it needs a list of {count} entries, not {shown(entries)}")
        if len(entries) != count:
            said = f"{table.counter.key} says" if table.counter else "it occurs"
            raise FieldError(f"the list has {len(entries)} entries, but {said} {count}")
        return entries

    def _overlay(self, views: Views, row: Row, offset: int, prefix: str) -> bytes:
        """Bytes that read as every view that the row gives."""
        given = self._given_views(views, row)
        if views.choice and len(given) == 1:
            self._chosen.append((views, views.views.index(given[0]), offset))
        drafts, errors = [], []
        for view in given:
            patches: list[Patch] = []
            try:
                self._write(view, row, offset, prefix, patches)
                drafts.append(patches)
            except FieldError as error:
                errors.append(error)
        wanted = {node.key: row[node.key] for view in given for node in keyed(view) if node.key in row}
        # One view may spell a value in a way that another cannot, so each gets a turn on top.
        for top in drafts:
            data = self._painted([*reversed(drafts), top], offset, 0 if views.are_records else views.size)
            if len(given) == 1 or self._reads_as(views, data, wanted):
                return data
        if errors:
            raise errors[0]
        first, *others = (next(keyed(view)).key for view in given)
        cause = f"it shares its bytes with {', '.join(others)}, and the values disagree; keep one view alone"
        raise FieldError(cause).at(prefix + first, offset)

    def _given_views(self, views: Views, row: Row) -> list[list[Node]]:
        filled = [
            view for view in views.views if any(not is_empty(row.get(node.key)) for node in keyed(view))
        ]
        if filled:
            return filled

        # With no values at all: blanks if a text says so, else `=` for numbers, else whatever has fields.
        def preference(view: list[Node]) -> tuple[bool, bool, bool]:
            nodes = list(keyed(view))
            has_text = any(not n.field.is_number for n in descendants(nodes) if isinstance(n, Leaf))
            is_read = any(row.get(node.key) is not None for node in nodes)
            return is_read and has_text, any(node.key in row for node in nodes), bool(nodes)

        return [max(views.views, key=preference)]

    def _painted(self, drafts: list[list[Patch]], offset: int, least_size: int) -> bytes:
        patches = [patch for draft in drafts for patch in draft]
        size = max([least_size, *(patch.start + len(patch.data) - offset for patch in patches)])
        data = bytearray(self._blank * (size // len(self._blank)))
        for patch in sorted(patches, key=lambda patch: not patch.is_filler):
            data[patch.start - offset : patch.start - offset + len(patch.data)] = patch.data
        return bytes(data)

    def _reads_as(self, views: Views, data: bytes, wanted: Row) -> bool:
        found: Row = {}
        try:
            decoder = Decoder(data, self._blank + b"\0")
            decoder.assume({leaf: to_number(self._counts.get(leaf)) for leaf in self._counted})
            decoder.read([replace(views, choice=None)], 0, found)
        except FieldError:
            return False
        return agrees(wanted, found)


def _check_type(views: Views, index: int, data: bytes, offset: int) -> None:
    """A record must be read back in the view that it was written in."""
    assert views.choice is not None
    own = [selector for selector in views.choice.selectors if selector.view == index]
    found = views.choice.view_of(data, offset)
    if found != index and (found is not None or (own and views.choice.is_binding)):
        selector = (own or views.choice.selectors)[0]
        code = selector.shown(selector.cell(data, offset))
        cause = f"it is {code}, which is not the type of the view that the row gives"
        raise FieldError(cause).at(selector.name, offset + selector.distance)


def _flattened(row: Mapping[str, object], path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], object]]:
    for key, value in row.items():
        if isinstance(value, dict) and len(path) < 50:
            yield from _flattened(value, (*path, key))
        else:
            yield (*path, key), value
