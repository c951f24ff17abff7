"""The Arrow type of each field. Decimal numbers stay exact."""

from collections.abc import Collection, Sequence
from decimal import Decimal
from itertools import accumulate
from typing import Any

import pyarrow as pa

from corpus.records.coding.nodes import Leaf, Node, Table, keyed
from corpus.records.fields.base import FixedPoint
from corpus.records.fields.computational import Binary
from corpus.records.fields.zoned import Zoned
from corpus.records.model.errors import FieldError
from corpus.records.model.values import shown

INT64_DIGITS = 18
DECIMAL128_DIGITS = 38
DECIMAL256_DIGITS = 76


class Types:
    def __init__(self, with_free_points: Collection[Leaf]) -> None:
        """Those fields have written points, and more decimals than their pictures."""
        self._with_free_points = with_free_points

    def fields(self, nodes: Sequence[Node]) -> list[Any]:
        return [pa.field(node.key, self.of(node)) for node in keyed(nodes)]

    def of(self, node: Leaf | Table) -> Any:
        if isinstance(node, Table):
            fields = self.fields(node.body)
            return pa.list_(fields[0].type if node.of_values else pa.struct(fields))
        field = node.field
        if not field.is_number:
            return pa.string()
        if not isinstance(field, FixedPoint) or node.item.has_exponent:
            return pa.float64()
        digits, scale = field.picture.width, field.picture.scale
        if isinstance(field, Binary):
            if not scale and (field.size < 8 or (field.size == 8 and field.picture.signed)):
                return pa.int64()
            digits = len(str(256**field.size))
        if node in self._with_free_points:
            return _decimal(digits + max(digits, scale), max(digits, scale))
        if scale <= 0 and digits - scale <= INT64_DIGITS:
            return pa.int64()
        # A written point leaves room for more whole digits than the picture has.
        room = scale if isinstance(field, Zoned) and 0 < scale <= DECIMAL128_DIGITS - digits else 0
        return _decimal(max(digits + room - min(scale, 0), scale), max(scale, 0))

    def array(self, node: Leaf | Table, values: Sequence[Any]) -> Any:
        """From the values that rows have. Raises FieldError for one that the type cannot hold."""
        kind = self.of(node)
        if isinstance(node, Table):
            lists = [entries or [] for entries in values]
            entries = [entry for each in lists for entry in each]
            inner = list(keyed(node.body))
            arrays = [
                self.array(each, entries if node.of_values else [e[each.key] for e in entries])
                for each in inner
            ]
            offsets = pa.array([0, *accumulate(map(len, lists))], pa.int32())
            missing = pa.array([each is None for each in values], pa.bool_())
            return pa.ListArray.from_arrays(offsets, entries_of(node, arrays), kind, mask=missing)
        if kind == pa.float64():
            return pa.array([None if value is None else float(value) for value in values], kind)
        try:
            # Arrow would cut a fraction off without a word.
            if kind == pa.int64() and Decimal in set(map(type, values)):
                raise ValueError
            return pa.array(values, kind)
        except (ValueError, OverflowError):
            if len(values) > 1:
                for value in values:
                    self.array(node, [value])
            cause = f"{shown(values[0])} does not fit the column's type, {kind}; change its layout to suit"
            raise FieldError(cause, field=node.key) from None


def entries_of(table: Table, arrays: list[Any]) -> Any:
    return (
        arrays[0]
        if table.of_values
        else pa.StructArray.from_arrays(arrays, [n.key for n in keyed(table.body)])
    )


def _decimal(digits: int, scale: int) -> Any:
    return (pa.decimal128 if digits <= DECIMAL128_DIGITS else pa.decimal256)(
        min(digits, DECIMAL256_DIGITS), scale
    )
