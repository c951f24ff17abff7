"""The options that say how to read a record file, for every command that reads one."""

from collections.abc import Callable, Collection, Mapping
from functools import wraps
from typing import Any, NamedTuple

import click

from corpus.copybook import load_layout
from corpus.records import Options, Reading
from corpus.records.model.options import CHOICES
from corpus.records.model.reading import FORMS

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]


class Flag(NamedTuple):
    """`name` is that of a field of Options, or else of something that `reading_of` handles itself."""

    name: str
    help: str
    settings: Mapping[str, Any] = {}
    spelled: str = ""
    # Whether writing a record file takes it too.
    is_for_writing: bool = True

    def option(self, side: str = "", hidden: bool = False) -> Decorator:
        flag = f"--{side}{'-' * bool(side)}{self.spelled or self.name.replace('_', '-')}"
        settings = dict(self.settings)
        if self.name in CHOICES:
            settings["type"] = click.Choice(CHOICES[self.name], case_sensitive=False)
        help_text = f"For {side.upper()} alone." if side else self.help
        return click.option(flag, _parameter(side, self.name), help=help_text, hidden=hidden, **settings)


_SWITCH = {"is_flag": True}
_COUNT = {"type": click.IntRange(1), "metavar": "N"}
_SIZE = {"type": click.IntRange(0), "metavar": "N"}
_FOLDERS = {"multiple": True, "metavar": "DIR", "type": click.Path(exists=True, file_okay=False)}

FLAGS = (
    Flag("layout", "A copybook, a table of columns, a FORTRAN FORMAT or DDI XML.", {"metavar": "FILE"}),
    Flag("record_name", "Use this 01 level of the copybook alone.", {"metavar": "NAME"}, "level-01"),
    Flag("copy_path", "Where COPY looks, after the copybook's own folder.", _FOLDERS),
    Flag(
        "views",
        "Choose a record's view: VIEW:FIELD=VALUE, VIEW:LEVEL-88, or all.",
        {"multiple": True, "metavar": "RULE"},
        "view",
    ),
    Flag("charset", "hitac, hitac-text, ibm-bcd, or a code page such as cp037 or cp930.", {"metavar": "C"}),
    Flag("container", "How the file is divided."),
    Flag("compression", "Of the whole file."),
    Flag(
        "record_format",
        "fixed, varying, rdw, gnucobol, fujitsu, or a length's bytes, as 00lh.",
        {"metavar": "F"},
    ),
    Flag("record_length", "Of records that go on past the layout's last field.", _COUNT),
    Flag("widths", "What PIC X(n) counts. [default: bytes]"),
    Flag("dialect", "Whose COMP sizes, byte order and floats. [default: ibm for EBCDIC, else gnucobol]"),
    Flag("byte_order", "Of COMP-5 and IEEE floats; all-little is for COMP too."),
    Flag("floats", "What COMP-1 and COMP-2 are."),
    Flag("national", "What PIC N holds. [default: utf-16-be]"),
    Flag("table_room", "Whether fields after DEPENDING ON follow the used entries or the full table."),
    Flag("sign", "How a number carries a sign. Reading needs it for fujitsu and minus alone."),
    Flag("blanks", "What blanks after a number's digits are."),
    Flag("decimal_mark", "In edited pictures and in CSV. [default: what the layout or the file shows]"),
    Flag("encoding", "The legacy code page of a copybook, CSV or other text.", {"metavar": "E"}),
    Flag("tape_file", "Read the Nth file of a tape.", _COUNT, "file", False),
    Flag("past_end", "Read on past the two marks that end a tape.", _SWITCH, "", False),
    Flag("header_bytes", "Pass over N bytes at the file's start.", _SIZE, "", False),
    Flag("trailer_bytes", "Pass over N bytes at the file's end.", _SIZE, "", False),
    Flag("header_lines", "Pass over the first N lines.", _SIZE, "", False),
    Flag("comment", "Pass over the lines that start so.", {"metavar": "TEXT"}, "", False),
    Flag("keep_blank_lines", "Read a blank line as a blank record.", _SWITCH, "", False),
    Flag("keep_controls", "Control characters in text are data, not a slipped header.", _SWITCH, "", False),
    Flag(
        "form", "What the file is. [default: detected]", {"type": click.Choice(FORMS)}, "input-format", False
    ),
)
_SHOWN_FOR_A_SIDE = ("layout", "charset", "container")


def reading_options(leave_out: Collection[str] = (), sides: Collection[str] = ()) -> Decorator:
    """Adds the options, and passes them to the command as one argument, `reading`.

    With `sides`, such as old and new, each option can also be given as --old-NAME, and the command gets a
    Reading for each side, as `old_reading` and `new_reading`.
    """
    flags = [flag for flag in FLAGS if flag.name not in leave_out]

    def decorate(command: Command) -> Command:
        @wraps(command)
        def gathering(*arguments: Any, **given: Any) -> Any:
            shared = _taken(given, flags, "")
            for side in sides or [""]:
                own = _taken(given, flags, side) if side else {}
                given[f"{side}_reading".lstrip("_")] = _reading_of(shared | own)
            return command(*arguments, **given)

        for side in reversed(["", *sides]):
            for flag in reversed(flags):
                flag.option(side, hidden=bool(side) and flag.name not in _SHOWN_FOR_A_SIDE)(gathering)
        return gathering

    return decorate


def writing_options() -> Decorator:
    return reading_options([flag.name for flag in FLAGS if not flag.is_for_writing])


def _parameter(side: str, name: str) -> str:
    """Out of the way of the command's own parameters."""
    return f"records_{side}_{name}"


def _taken(given: dict[str, Any], flags: list[Flag], side: str) -> dict[str, Any]:
    values = {flag.name: given.pop(_parameter(side, flag.name)) for flag in flags}
    return {name: value for name, value in values.items() if value is not False and value not in (None, ())}


def _reading_of(values: dict[str, Any]) -> Reading:
    path, name, form = (values.pop(key, None) for key in ("layout", "record_name", "form"))
    if path is None and name:
        raise click.UsageError("--level-01 needs a --layout")
    copy_path = values.pop("copy_path", ())
    layout = None if path is None else load_layout(path, values.get("encoding"), copy_path)
    return Reading(layout.select(name) if layout and name else layout, Options(**values), form)
