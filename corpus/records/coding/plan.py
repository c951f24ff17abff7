"""Lays a copybook's items out as nodes: sizes, slack bytes, counters and keys."""

from collections import Counter
from collections.abc import Iterable

from corpus.copybook import CopybookError, Item, Layout, Literal, Usage
from corpus.copybook.model import FILLER
from corpus.records.coding.nodes import Leaf, Node, Table, Views, descendants, keyed, size_of
from corpus.records.fields import Conventions, Field, Filler, build_field
from corpus.records.fields.build import require_dialect
from corpus.records.fields.text import encode
from corpus.records.model.errors import FieldError
from corpus.records.model.options import IBM

MAX_RECORD_SIZE = 0xFFFFFF
MAX_BYTES_OF_ALL_VIEWS = 100_000_000
MAX_FIELDS = 1_000_000

_ALIGNED = (Usage.BINARY, Usage.NATIVE, Usage.FLOAT, Usage.DOUBLE)


def plan(layout: Layout, conventions: Conventions) -> list[Node]:
    return _Planner(layout, conventions).nodes()


class _Planner:
    def __init__(self, layout: Layout, conventions: Conventions) -> None:
        self._layout = layout
        self._conventions = conventions
        # For each named node, its own name and then those of the groups around it, from the inside out.
        self._paths: dict[Leaf | Table, tuple[str, ...]] = {}
        # The fields that a table could depend on: those before it, and not inside an earlier table.
        self._counters: list[Leaf] = []
        self._fields = self._bytes = 0
        self._repeats = 1

    def nodes(self) -> list[Node]:
        records = [self._item(record, 0, ()) for record in self._layout.records]
        nodes: list[Node] = records[0] if len(records) == 1 else [Views(records, are_records=True)]
        if not any(keyed(nodes)):
            raise self._error(self._layout.records[0], "the record has no field with a name")
        for scope in (nodes, *(node.body for node in descendants(nodes) if isinstance(node, Table))):
            self._make_keys_unique(list(keyed(scope)))
        return nodes

    def _group(self, items: list[Item], offset: int, path: tuple[str, ...]) -> list[Node]:
        nodes: list[Node] = []
        for first, *others in self._overlays(items):
            views = [self._item(item, offset, path) for item in (first, *others)]
            if others and any(_varies(view) for view in views):
                raise self._error(others[0], "REDEFINES is not supported together with DEPENDING ON")
            added = [Views(views)] if others else views[0]
            nodes += added
            offset += size_of(added)
            self._check_size(first, offset)
        return nodes

    def _overlays(self, items: list[Item]) -> list[list[Item]]:
        """Each item together with those that redefine it."""
        overlays: list[list[Item]] = []
        for item in items:
            if item.redefines is None:
                overlays.append([item])
            elif overlays and item.redefines.upper() in (other.name.upper() for other in overlays[-1]):
                overlays[-1].append(item)
            else:
                raise self._error(item, f"REDEFINES {item.redefines} must come right after {item.redefines}")
        return overlays

    def _item(self, item: Item, offset: int, outer: tuple[str, ...]) -> list[Node]:
        path = (item.name, *outer)
        if item.occurs is None:
            if item.children:
                return self._group(item.children, offset, path)
            leaf = self._leaf(item, path)
            self._counters.append(leaf)
            return [*self._slack(item, offset, [leaf]), leaf]
        least, most, counter_name = item.occurs
        counter = self._counter(item, counter_name) if counter_name else None
        visible, repeats = len(self._counters), self._repeats
        self._repeats *= most
        before: list[Node] = []
        if item.children:
            body = self._group(item.children, offset, path)
            if slack := self._slack(item, size_of(body), body):
                if self._conventions.dialect != IBM:
                    # GnuCOBOL 3.1 puts these bytes before the entry's last field, against the standard.
                    raise self._error(item, "SYNCHRONIZED is not supported where GnuCOBOL would pad a table")
                body += slack
        else:
            body = [self._leaf(item, path)]
            before = self._slack(item, offset, body)
        self._repeats = repeats
        del self._counters[visible:]
        table = Table(item.name if any(keyed(body)) else "", body, item, least, most, counter)
        self._check_size(item, offset + table.size)
        self._paths[table] = path
        return [*before, table]

    def _leaf(self, item: Item, path: tuple[str, ...]) -> Leaf:
        self._fields += self._repeats
        if self._fields > MAX_FIELDS:
            raise self._error(item, f"a record has at most {MAX_FIELDS:,} fields, counting every repeat")
        try:
            field = build_field(item, self._conventions)
            self._bytes += field.size * self._repeats // self._conventions.charset.unit
            if self._bytes > MAX_BYTES_OF_ALL_VIEWS:
                raise ValueError(
                    f"all the views of a record have at most {MAX_BYTES_OF_ALL_VIEWS:,} bytes together"
                )
            if item.synchronized and item.usage in _ALIGNED:
                require_dialect("SYNCHRONIZED", self._conventions)
            if item.is_filler:
                return Leaf("", Filler(self._content(field, item.value), self._conventions.charset), item)
        except ValueError as error:
            raise self._error(item, f"{item.name}: {error}") from None
        except FieldError as error:
            raise self._error(item, f"the VALUE of {item.name}: {error.cause}") from None
        leaf = Leaf(item.name, field, item)
        self._paths[leaf] = path
        return leaf

    def _content(self, field: Field, value: Literal | None) -> bytes:
        """What COBOL would put in a FILLER."""
        charset = self._conventions.charset
        content, repeated = value or Literal(" ", repeated=True)
        if isinstance(content, str):
            if not repeated or (field.is_number and content == "0"):
                return field.write(content)
            content = encode(content or " ", charset)
        elif charset.is_six_bit or charset.unit > 1:
            # These have no bytes but characters.
            content = charset.blank
        filling = content if repeated else charset.blank
        return (content + filling * (field.size // len(filling)))[: field.size]

    def _slack(self, item: Item, offset: int, nodes: list[Node]) -> list[Node]:
        """The filler that brings `offset` to the boundary of the widest SYNCHRONIZED field among `nodes`."""
        leaves = (node for node in descendants(nodes) if isinstance(node, Leaf))
        boundary = max(
            (n.size for n in leaves if n.item.synchronized and n.item.usage in _ALIGNED), default=1
        )
        if size := -offset % boundary:
            return [
                Leaf("", Filler(bytes(size), self._conventions.charset), Item(item.level, FILLER, item.line))
            ]
        return []

    def _counter(self, table: Item, name: tuple[str, ...]) -> Leaf:
        for leaf in reversed(self._counters):
            if leaf.key.upper() == name[0] and _is_in_order(name[1:], map(str.upper, self._paths[leaf][1:])):
                picture = leaf.item.picture
                if not leaf.field.is_number or picture is None or picture.scale:
                    raise self._error(table, f"DEPENDING ON {name[0]}: that field is not a whole number")
                return leaf
        raise self._error(table, f"DEPENDING ON {' OF '.join(name)}: no such field comes before the table")

    def _make_keys_unique(self, nodes: list[Leaf | Table]) -> None:
        """Fields that share a name get their groups' names before it, and failing that a number after it."""
        for depth in range(2, max((len(self._paths[node]) for node in nodes), default=0) + 1):
            uses = Counter(node.key.upper() for node in nodes)
            clashes: dict[str, list[Leaf | Table]] = {}
            for node in nodes:
                if uses[node.key.upper()] > 1:
                    clashes.setdefault(node.key.upper(), []).append(node)
            for rivals in clashes.values():
                if len({self._paths[node] for node in rivals}) > 1:
                    for node in rivals:
                        node.key = ".".join(reversed(self._paths[node][:depth]))
        seen: Counter[str] = Counter()
        for node in nodes:
            seen[node.key.upper()] += 1
            if (number := seen[node.key.upper()]) > 1:
                node.key += f"#{number}"

    def _check_size(self, item: Item, size: int) -> None:
        if size > MAX_RECORD_SIZE * self._conventions.charset.unit:
            raise self._error(item, f"a record has at most {MAX_RECORD_SIZE:,} bytes")

    def _error(self, item: Item, cause: str) -> CopybookError:
        return CopybookError(self._layout.source, item.line, cause)


def _varies(nodes: list[Node]) -> bool:
    return any(isinstance(node, Table) and node.counter for node in descendants(nodes))


def _is_in_order(wanted: Iterable[str], names: Iterable[str]) -> bool:
    remaining = iter(names)
    return all(name in remaining for name in wanted)
