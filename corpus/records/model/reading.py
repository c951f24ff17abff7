"""All that a user says about how to read a file, in a form that a corpus can store."""

from dataclasses import dataclass, field, fields, replace
from typing import Any

from corpus.copybook import Layout, parse_layout
from corpus.errors import InputError
from corpus.records.model.options import Options
from proper16_base.tables import Table

RECORDS = "records"
JSONL = "jsonl"
CSV = "csv"
TEXT = "text"
FORMS = (RECORDS, CSV, JSONL, TEXT)


@dataclass(frozen=True)
class Reading:
    layout: Layout | None = None
    options: Options = field(default_factory=Options)
    # One of FORMS, where it is not to be detected.
    form: str | None = None

    @property
    def is_plain(self) -> bool:
        """Whether nothing is said but, perhaps, the encoding of a text."""
        return not self.layout and not self.form and replace(self.options, encoding=None) == Options()

    def to_table(self) -> dict[str, Any]:
        """For TOML. Defaults are left out, and the layout stands in full, so that no other file is needed."""
        table: dict[str, Any] = {"form": self.form} if self.form else {}
        for each in fields(Options):
            if (value := getattr(self.options, each.name)) != each.default:
                table[each.name] = list(value) if isinstance(value, tuple) else value
        if self.layout:
            table |= {"level_01": self.layout.selected} if self.layout.selected else {}
            table["layout"] = self.layout.text
        return table

    @classmethod
    def from_table(cls, table: Table) -> "Reading":
        """Takes its own keys, and leaves the rest."""
        values: dict[str, Any] = {}
        for each in fields(Options):
            if each.default == ():
                values[each.name] = tuple(table.texts(each.name))
            else:
                kind = next(kind for kind in (bool, int, str) if kind.__name__ in str(each.type))
                values[each.name] = table.take(each.name, kind, default=each.default)
        form = table.choice("form", FORMS, default=None)
        text, name = table.take("layout", str), table.take("level_01", str)
        try:
            layout = None if text is None else parse_layout(text)
            return cls(layout.select(name) if layout and name else layout, Options(**values), form)
        except InputError as error:
            raise table.error("layout" if text else "options", f"cannot be used: {error}") from None
