"""From one record's bytes to its row."""

from collections.abc import Generator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal

from corpus.records.coding.nodes import Leaf, Node, Span, Table, Views, field_name, keyed
from corpus.records.model.errors import FieldError
from corpus.records.model.values import Row, Value, shown
from proper16_base.options import option


class ShortRecord(FieldError):
    """The bytes end before the fields do."""


class Decoder:
    """A walk through one record."""

    def __init__(self, data: bytes, padding: bytes = b"", faults: list[FieldError] | None = None) -> None:
        """`padding` holds the bytes that may follow a record which is shorter than the longest.

        With `faults`, a field that does not read is added to them, and has no value.
        """
        self._faults = faults
        self._data = data
        self._padding = padding
        # The latest value and place of each field, for the tables that depend on one.
        self._counts: dict[Leaf, Value] = {}
        self._starts: dict[Leaf, int] = {}

    def assume(self, counts: Mapping[Leaf, Decimal | None]) -> None:
        """Gives the counters that lie before the bytes of this walk."""
        self._counts |= {leaf: None if count is None else int(count) for leaf, count in counts.items()}

    def read(self, nodes: Sequence[Node], offset: int, row: Row, prefix: str = "") -> int:
        """Adds the nodes' values to `row`, and returns where they end."""
        for node in nodes:
            if isinstance(node, Leaf):
                value = self._counts[node] = self._lenient_value(node, offset, prefix)
                if node.key:
                    row[node.key] = value
                offset += node.size
            elif isinstance(node, Table):
                offset = self._read_table(node, offset, row, prefix)
            else:
                offset = self._read_views(node, offset, row, prefix)
        return offset

    def extent(self, nodes: Sequence[Node], offset: int = 0) -> int:
        """Where the nodes end. Reads counters alone."""
        for node in nodes:
            if isinstance(node, Leaf):
                self._starts[node] = offset
                offset += node.size
            elif isinstance(node, Table):
                for _ in range(self._read_count(node) if node.slides else 0):
                    offset = self.extent(node.body, offset)
                offset += 0 if node.slides else node.size
            elif node.are_records:
                offset = max([self.extent(view, offset) for view in self._possible(node, offset)])
            else:
                for view in node.views:
                    with suppress(FieldError):
                        self.extent(view, offset)
                offset += node.size
        return offset

    def spans(
        self, nodes: Sequence[Node], offset: int = 0, prefix: str = "", sure: bool = False
    ) -> Generator[Span, None, int]:
        """Where each field lies. A table whose counter cannot be read is taken as full.

        With `sure`, the fields of views that may not be this record's are left out.
        """
        for node in nodes:
            if isinstance(node, Leaf):
                self._starts[node] = offset
                if node.at is None or not sure:
                    yield Span(field_name(prefix, node), offset if node.at is None else node.at, node)
                offset += node.size
            elif isinstance(node, Table):
                try:
                    count = self._read_count(node)
                except FieldError:
                    count = node.most
                end = offset + node.size
                for index in range(count):
                    offset = yield from self.spans(node.body, offset, node.entry_name(prefix, index), sure)
                offset = offset if node.slides else end
            else:
                chosen = node.choice.view_of(self._data, offset) if node.choice else None
                for view in [node.views[chosen]] if chosen is not None else [] if sure else node.views:
                    yield from self.spans(view, offset, prefix, sure)
                offset += node.size
        return offset

    def _read_count(self, table: Table) -> int:
        if counter := table.counter:
            self._counts[counter] = self._value(counter, self._starts.get(counter, 0), "")
        return self._count(table)

    def _lenient_value(self, leaf: Leaf, offset: int, prefix: str) -> Value:
        try:
            return self._value(leaf, offset if leaf.at is None else leaf.at, prefix)
        except FieldError as error:
            # What RENAMES names again has been read under its own name, or is not this record's view.
            if leaf.item.renames:
                return None
            if self._faults is None or isinstance(error, ShortRecord):
                raise
            self._faults.append(error)
            return None

    def _value(self, leaf: Leaf, offset: int, prefix: str) -> Value:
        cell = self._data[offset : offset + leaf.field.size]
        self._starts[leaf] = offset
        if len(cell) < leaf.field.size:
            raise ShortRecord("the record ends here", len(self._data), field_name(prefix, leaf), offset)
        try:
            return leaf.field.read(cell)
        except FieldError as error:
            raise error.at(field_name(prefix, leaf), offset) from None

    def _count(self, table: Table) -> int:
        if table.counter is None:
            return table.most
        count = self._counts.get(table.counter)
        if not isinstance(count, int) or not table.allows(count):
            found = "empty" if count is None else shown(count)
            cause = f"the count is {found}, and {table.item.name} occurs {table.least} to {table.most} times"
            raise FieldError(cause).at(table.counter.key, self._starts.get(table.counter, 0))
        return count

    def _read_table(self, table: Table, offset: int, row: Row, prefix: str) -> int:
        end = offset + table.size
        entries: list[Row] = [{} for _ in range(self._count(table))]
        for index, entry in enumerate(entries):
            offset = self.read(table.body, offset, entry, table.entry_name(prefix, index))
        if table.key:
            row[table.key] = [entry[table.item.name] for entry in entries] if table.of_values else entries
        return offset if table.slides else end

    def _possible(self, views: Views, offset: int) -> list[list[Node]]:
        """The views that the record's type leaves."""
        choice = views.choice
        if choice and (chosen := choice.view_of(self._data, offset)) is not None:
            return [views.views[chosen]]
        if choice is None or not choice.is_binding:
            return views.views
        claimed = {selector.view for selector in choice.selectors}
        if others := [view for n, view in enumerate(views.views) if n not in claimed and any(keyed(view))]:
            return others
        first = choice.selectors[0]
        cell, start = first.cell(self._data, offset), offset + first.distance
        if len(cell) < first.field.size:
            raise ShortRecord("the record ends here", len(self._data), first.name, start)
        advice = (
            f"add one with {option('views', flag='--view')}, or give {option('views', 'all', flag='--view')}"
        )
        raise FieldError(f"it is {first.shown(cell)}, which is the type of no view; {advice}").at(
            first.name, start
        )

    def _read_views(self, views: Views, offset: int, row: Row, prefix: str) -> int:
        """A view that does not read is not this record's view, and shows no values. One must read."""
        limit = None if views.are_records else offset + views.size
        possible = self._possible(views, offset)
        if len(possible) < len(views.views):
            row.update(dict.fromkeys(node.key for node in keyed([views])))
        if len(possible) == 1:
            end = self.read(possible[0], offset, row, prefix)
            return limit or end
        # A field that does not read rules its view out, so it must not be passed over.
        faults, self._faults = self._faults, None
        ends, errors = [], []
        for view in possible:
            values: Row = {}
            try:
                end = self.read(view, offset, values, prefix)
                if views.are_records:
                    self.check_rest(end)
                # FILLER reads as anything, and a short view says nothing of the bytes after it.
                if values and not self._data[end:limit].strip(self._padding):
                    ends.append(end)
            except FieldError as error:
                errors.append(error)
                values = dict.fromkeys(node.key for node in keyed(view))
            row.update(values)
        self._faults = faults
        if errors and not ends:
            if faults is not None and limit and not isinstance(errors[0], ShortRecord):
                faults.append(errors[0])
                return limit
            raise max(errors, key=lambda error: error.column) if views.are_records else errors[0]
        return limit or max(ends, default=offset)

    def check_rest(self, end: int) -> None:
        if rest := self._data[end:].lstrip(self._padding):
            column = len(self._data) - len(rest)
            raise FieldError("data goes on past the record's last field", column, start=column)
