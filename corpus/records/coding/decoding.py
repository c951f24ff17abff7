"""From one record's bytes to its row."""

from collections.abc import Iterator, Sequence

from corpus.records.coding.nodes import Leaf, Node, Span, Table, Views, field_name, keyed
from corpus.records.model.errors import FieldError
from corpus.records.model.values import Row, Value, shown


class ShortRecord(FieldError):
    """The bytes end before the fields do."""


class Decoder:
    """A walk through one record."""

    def __init__(self, data: bytes, padding: bytes = b"") -> None:
        """`padding` holds the bytes that may follow a record which is shorter than the longest."""
        self._data = data
        self._padding = padding
        # The latest value and place of each field, for the tables that depend on one.
        self._counts: dict[Leaf, Value] = {}
        self._starts: dict[Leaf, int] = {}

    def read(self, nodes: Sequence[Node], offset: int, row: Row, prefix: str = "") -> int:
        """Adds the nodes' values to `row`, and returns where they end."""
        for node in nodes:
            if isinstance(node, Leaf):
                value = self._counts[node] = self._value(node, offset, prefix)
                if node.key:
                    row[node.key] = value
                offset += node.field.size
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
                for _ in range(self._read_count(node)):
                    offset = self.extent(node.body, offset)
            else:
                offset = max([self.extent(view, offset) for view in node.views])
        return offset

    def spans(self, nodes: Sequence[Node], offset: int = 0, prefix: str = "") -> Iterator[Span]:
        """Where each field lies. A table whose counter cannot be read is taken as full."""
        for node in nodes:
            if isinstance(node, Leaf):
                self._starts[node] = offset
                yield Span(field_name(prefix, node), offset, node)
                offset += node.size
            elif isinstance(node, Table):
                try:
                    count = self._read_count(node)
                except FieldError:
                    count = node.most
                for index in range(count):
                    for span in self.spans(node.body, offset, node.entry_name(prefix, index)):
                        offset = max(offset, span.end)
                        yield span
            else:
                for view in node.views:
                    yield from self.spans(view, offset, prefix)
                offset += node.size

    def _read_count(self, table: Table) -> int:
        if counter := table.counter:
            self._counts[counter] = self._value(counter, self._starts.get(counter, 0), "")
        return self._count(table)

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
        if not isinstance(count, int) or not table.least <= count <= table.most:
            found = "empty" if count is None else shown(count)
            cause = f"the count is {found}, and {table.item.name} occurs {table.least} to {table.most} times"
            raise FieldError(cause).at(table.counter.key, self._starts.get(table.counter, 0))
        return count

    def _read_table(self, table: Table, offset: int, row: Row, prefix: str) -> int:
        entries: list[Row] = [{} for _ in range(self._count(table))]
        for index, entry in enumerate(entries):
            offset = self.read(table.body, offset, entry, table.entry_name(prefix, index))
        if table.key:
            row[table.key] = [entry[table.item.name] for entry in entries] if table.of_values else entries
        return offset

    def _read_views(self, views: Views, offset: int, row: Row, prefix: str) -> int:
        """A view that does not read is not this record's view, and shows no values. One must read."""
        limit = None if views.are_records else offset + views.size
        ends, errors = [], []
        for view in views.views:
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
        if errors and not ends:
            raise max(errors, key=lambda error: error.column) if views.are_records else errors[0]
        return limit or max(ends, default=offset)

    def check_rest(self, end: int) -> None:
        if rest := self._data[end:].lstrip(self._padding):
            column = len(self._data) - len(rest)
            raise FieldError("data goes on past the record's last field", column, start=column)
