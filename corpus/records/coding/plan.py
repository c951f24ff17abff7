"""Lays a layout's items out as nodes: sizes, slack bytes, counters and second names."""

from dataclasses import replace
from itertools import count

from corpus.copybook import Category, CopybookError, Item, Layout, Literal
from corpus.copybook.model import FILLER
from corpus.copybook.picture import Picture, with_decimal_comma
from corpus.records.coding.choosing import Site, choose_views
from corpus.records.coding.naming import make_keys_unique
from corpus.records.coding.nodes import Leaf, Node, Table, Views, descendants, keyed, size_of
from corpus.records.coding.places import Place, is_named
from corpus.records.fields import Conventions, Field, Filler, build_field
from corpus.records.fields.text import Text, encode
from corpus.records.model.dialects import DIALECTS, GNUCOBOL
from corpus.records.model.errors import FieldError
from proper16_base.options import option

MAX_RECORD_SIZE = 0xFFFFFF
MAX_BYTES_OF_ALL_VIEWS = 100_000_000
MAX_FIELDS = 1_000_000

Groups = tuple[Item, ...]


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
        self._places: dict[Item, Place] = {}
        self._sites: list[Site] = []
        self._frames = count(1)
        self._frame = 0

    def nodes(self) -> list[Node]:
        layout, conventions = self._layout, self._conventions
        records = [self._record(record) for record in layout.records]
        nodes: list[Node] = (
            records[0] if len(records) == 1 else [self._views(list(layout.records), records, True)]
        )
        if not any(keyed(nodes)):
            raise self._error(layout.records[0], "the record has no field with a name")
        self._check_decimal_mark()
        for scope in (nodes, *(node.body for node in descendants(nodes) if isinstance(node, Table))):
            make_keys_unique(list(keyed(scope)), self._paths)
        places = list(self._places.values())
        choose_views(self._sites, places, conventions.options.views, conventions.charset, layout.source)
        return nodes

    def _record(self, record: Item) -> list[Node]:
        self._frame = 0
        nodes = self._item(record, 0, ())
        return [*nodes, *filter(None, (self._alias(item, record) for item in record.aliases))]

    def _group(self, items: list[Item], offset: int, outer: Groups) -> list[Node]:
        nodes: list[Node] = []
        for first, *others in self._overlays(items):
            frame = self._frame
            added = self._item(first, offset, outer)
            if others:
                # Slack bytes come before the first view, and the others start where it does.
                start = self._places[first].offset
                slack, views = added[: start > offset], [added[start > offset :]]
                for item in others:
                    self._frame = frame
                    views.append(self._item(item, start, outer, may_move=False))
                self._frame = frame
                added = [*slack, self._views([first, *others], views, False)]
            nodes += added
            offset += size_of(added)
            self._check_size(first, offset)
        return nodes

    def _views(self, items: list[Item], views: list[list[Node]], are_records: bool) -> Views:
        self._sites.append(Site(Views(views, are_records), [self._places[item] for item in items]))
        return self._sites[-1].views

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

    def _item(self, item: Item, offset: int, outer: Groups, may_move: bool = True) -> list[Node]:
        frame, charset = self._frame, self._conventions.charset
        if item.occurs:
            nodes = self._table(item, offset, outer)
        elif item.children:
            nodes = self._group(item.children, offset, (item, *outer))
        else:
            nodes = [self._leaf(item, outer)]
            self._counters += [node for node in nodes if isinstance(node, Leaf)]
        slack = self._slack(item, offset, nodes) if may_move and not item.children else []
        own = nodes[0].field if isinstance(nodes[0], Leaf) and not item.children else None
        field = own if own and not item.is_filler else Text(size_of(nodes) // charset.unit, charset)
        self._places[item] = Place(item, outer, offset + size_of(slack), field, frame)
        return [*slack, *nodes]

    def _table(self, item: Item, offset: int, outer: Groups) -> list[Node]:
        assert item.occurs is not None
        least, most, counter_name = item.occurs
        counter = self._counter(item, counter_name) if counter_name else None
        visible, repeats, frame = len(self._counters), self._repeats, self._frame
        self._repeats *= most
        self._frame = next(self._frames)
        if item.children:
            body = self._group(item.children, offset, (item, *outer))
            if slack := self._slack(item, size_of(body), body):
                if self._conventions.dialect == DIALECTS[GNUCOBOL]:
                    # GnuCOBOL 3.1 puts these bytes before the entry's last field, against the standard.
                    raise self._error(item, "SYNCHRONIZED is not supported where GnuCOBOL would pad a table")
                body += slack
        else:
            body = [self._leaf(item, outer)]
        self._repeats = repeats
        del self._counters[visible:]
        keeps_room = self._conventions.options.table_room == "full"
        table = Table(item.name if any(keyed(body)) else "", body, item, least, most, counter, keeps_room)
        self._frame = next(self._frames) if table.slides else frame
        self._check_size(item, offset + table.size)
        self._paths[table] = _path(item, outer)
        return [table]

    def _leaf(self, item: Item, outer: Groups) -> Leaf:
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
            if item.is_filler:
                return Leaf("", Filler(self._content(field, item.value), self._conventions.charset), item)
        except ValueError as error:
            raise self._error(item, f"{item.name}: {error}") from None
        except FieldError as error:
            raise self._error(item, f"the VALUE of {item.name}: {error.cause}") from None
        leaf = Leaf(item.name, field, item)
        self._paths[leaf] = _path(item, outer)
        return leaf

    def _alias(self, item: Item, record: Item) -> Leaf | None:
        """None for a stretch that holds binary fields, and so is neither text nor a number."""
        unit = self._conventions.charset.unit
        if item.position is not None:
            leaf = self._leaf(item, (record,))
            leaf.at = item.position * unit
            return leaf
        first, last = (self._renamed(item, name, record) for name in (item.renames[0], item.renames[-1]))
        end = last.offset + last.field.size
        if last.offset < first.offset or end <= first.offset:
            raise self._error(item, f"{item.name}: {last.item.name} comes before {first.item.name}")
        if len(item.renames) == 1 and not first.item.children:
            like = first.item
        elif any(
            p.field.is_binary and first.offset <= p.offset < end and record in p.outer
            for p in self._places.values()
        ):
            return None
        else:
            width = (end - first.offset) // unit
            like = Item(item.level, item.name, item.line, Picture(f"X({width})", Category.TEXT, width))
        leaf = self._leaf(replace(like, name=item.name, renames=item.renames), (record,))
        leaf.at = first.offset
        return leaf

    def _renamed(self, item: Item, name: tuple[str, ...], record: Item) -> Place:
        found = [
            p for p in self._places.values() if record in p.outer and is_named(name, _path(p.item, p.outer))
        ]
        said = f"RENAMES {' OF '.join(name)}"
        if len(found) != 1:
            raise self._error(
                item, f"{said}: the record has {'several such fields' if found else 'no such field'}"
            )
        if found[0].frame or found[0].item.occurs:
            raise self._error(item, f"{said}: it is in a table, or after one whose length varies")
        return found[0]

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
        boundary = max((self._conventions.boundary(n.item, n.size) for n in leaves), default=1)
        if size := -offset % boundary:
            return [
                Leaf("", Filler(bytes(size), self._conventions.charset), Item(item.level, FILLER, item.line))
            ]
        return []

    def _counter(self, table: Item, name: tuple[str, ...]) -> Leaf:
        for leaf in reversed(self._counters):
            if leaf.key and is_named(name, self._paths[leaf]):
                picture = leaf.item.picture
                if not leaf.field.is_number or picture is None or picture.scale:
                    raise self._error(table, f"DEPENDING ON {name[0]}: that field is not a whole number")
                return leaf
        raise self._error(table, f"DEPENDING ON {' OF '.join(name)}: no such field comes before the table")

    def _check_decimal_mark(self) -> None:
        """A copybook cannot say DECIMAL-POINT IS COMMA, but one picture can show that another needs it."""
        if self._conventions.decimal_mark:
            return
        pairs = [
            (i, i.picture, with_decimal_comma(i.picture))
            for i in self._places
            if i.picture and i.picture.mask
        ]
        telling = [own for _, own, other in pairs if own.category is Category.TEXT and other.scale]
        for item, own, other in pairs if telling else ():
            if own.category is other.category is Category.EDITED_NUMBER and own.scale != other.scale:
                choice = f"{option('decimal_mark', 'comma')} or {option('decimal_mark', 'point')}"
                cause = f"PIC {telling[0].written} has a decimal comma, so PIC {own.written} may too"
                raise self._error(item, f"{item.name}: {cause}; say which with {choice}")

    def _check_size(self, item: Item, size: int) -> None:
        if size > MAX_RECORD_SIZE * self._conventions.charset.unit:
            raise self._error(item, f"a record has at most {MAX_RECORD_SIZE:,} bytes")

    def _error(self, item: Item, cause: str) -> CopybookError:
        return CopybookError(item.source or self._layout.source, item.line, cause)


def _path(item: Item, outer: Groups) -> tuple[str, ...]:
    return tuple(each.name for each in (item, *outer))
