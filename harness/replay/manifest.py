"""A corpus's manifest: what to run, on which machine, and the hashes of what was accepted."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

import tomli_w

from corpus.errors import InputError
from corpus.records import Reading
from corpus.text.textio import iter_data_lines
from emu import Settings
from emu.errors import MachineError
from emu.hardware import bundled_names, format_size, load_hardware, parse_size
from harness.engines.inputs import Source
from harness.engines.running import BATCH_UNITS
from harness.toolkit.analyzer import OptionValue
from harness.toolkit.registry import analyzer_names
from proper16_base.tables import REQUIRED, Table

MANIFEST_FORMAT = 2
MOST_MANIFEST_BYTES = 4 * 2**20
MOST_TOLERANCE = 1_000_000
MOST_BATCH = 1_000_000
ONE_RUN = 0
_FURTHER_LETTERS = "ABDEFGHIJKLMNOPQRSTUVWXYZ"
TEXT_INPUT = "input.txt"
_HEADING = "# A proper16 corpus. You may edit this file; `proper16 accept` rewrites it without comments.\n"
# The other settings are stored as the type of their default.
_MACHINE_TYPES: dict[str, tuple[type, ...]] = {
    "profile": (str, dict),
    "ram": (str,),
    "dos": (str,),
    "clock": (int,),
    "boot": (str,),
    "buffers": (int,),
    "fragmentation": (int,),
}


class Link(NamedTuple):
    """A pack or program that lies outside the corpus, so that a replay sees each edit to it."""

    path: str
    """Relative to the corpus; or a bundled pack's name."""
    recorded_at: str | None = None
    """Its absolute path, for when the corpus has moved without it."""


OWN_PACK = Link("(the analyzer's own)")
"""The pack that comes with an analyzer from another package, wherever that is installed."""


@dataclass(frozen=True)
class Analysis:
    analyzer: str
    pack: Link
    input: str = TEXT_INPUT
    options: Mapping[str, OptionValue] = field(default_factory=dict)
    source: Source | None = None
    """How to read an input that is a file of records."""
    batch: int = BATCH_UNITS
    """Records for each freshly booted machine. ONE_RUN puts them all on one."""


class Run(NamedTuple):
    arguments: str = ""
    stdin: str | None = None


@dataclass(frozen=True)
class Output:
    """A file that the program writes, which is kept whole and compared by fields."""

    file: str
    reading: Reading
    key: str | None = None
    ignore: tuple[str, ...] = ()
    tolerance: float = 0


@dataclass(frozen=True)
class Program:
    program: Link
    runs: tuple[Run, ...]
    drive: str | None = None
    env: Mapping[str, str] = field(default_factory=dict)
    outputs: tuple[Output, ...] = ()
    keys: str | None = None
    drives: Mapping[str, str] = field(default_factory=dict)
    """The further ones, by letter. One that names the folder of `drive` is C: under another letter."""

    @property
    def folders(self) -> list[str]:
        """Those in the corpus that are drives."""
        return list(dict.fromkeys(filter(None, [self.drive, *self.drives.values()])))


@dataclass(frozen=True)
class Tolerance:
    """How far a cost may rise above its baseline."""

    cycles_percent: float = 2.0
    memory_percent: float = 2.0


@dataclass(frozen=True)
class Manifest:
    work: Analysis | Program
    settings: Settings = field(default_factory=Settings)
    tolerance: Tolerance = Tolerance()
    hashes: Mapping[str, str] = field(default_factory=dict)

    def to_toml(self) -> str:
        table = {
            "format": MANIFEST_FORMAT,
            **_work_table(self.work),
            "machine": _machine_table(self.settings),
            "tolerance": asdict(self.tolerance),
            "hashes": dict(self.hashes),
        }
        return _HEADING + tomli_w.dumps(table, multiline_strings=True)


def _work_table(work: Analysis | Program) -> dict[str, Any]:
    table: dict[str, Any]
    if isinstance(work, Analysis):
        table = {"analyzer": work.analyzer, **_link_keys("pack", work.pack), "input": work.input}
        table |= {"batch": None if work.batch == BATCH_UNITS else work.batch, "options": dict(work.options)}
        return _given(table | {"source": work.source and _source_table(work.source)})
    table = {**_link_keys("program", work.program), "drive": work.drive, "env": dict(work.env)}
    table |= {"keys": work.keys, "drives": dict(work.drives)}
    table["runs"] = [_given(run._asdict()) for run in work.runs]
    return _given(table | {"outputs": [_output_table(each) for each in work.outputs]})


def _source_table(source: Source) -> dict[str, Any]:
    named = {"field": source.field, "key": source.key, "keep": list(source.keep)}
    return _given(named | {"reading": source.reading.to_table()})


def _output_table(output: Output) -> dict[str, Any]:
    named = {"file": output.file, "key": output.key, "ignore": list(output.ignore)}
    return _given(named | {"tolerance": output.tolerance or None, "reading": output.reading.to_table()})


def _link_keys(key: str, link: Link) -> dict[str, str | None]:
    return {key: link.path, f"{key}_recorded_at": link.recorded_at}


def _machine_table(settings: Settings) -> dict[str, Any]:
    table = settings.to_json() | {"ram": format_size(settings.ram)}
    name = settings.profile.name
    if name in bundled_names() and load_hardware(name) == settings.profile:
        table["profile"] = name
    return _given(table)


def _given(table: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in table.items() if value not in (None, {}, [])}


def read_manifest(path: Path) -> Manifest:
    if path.stat().st_size > MOST_MANIFEST_BYTES:
        raise InputError(f"{path}: a manifest may hold at most {MOST_MANIFEST_BYTES // 2**20} MB")
    # Not cleaned as prose is: a file's name must stay as it is spelled.
    with path.open("rb") as stream:
        text = "\n".join(line.rstrip("\r\n") for line in iter_data_lines(stream, None, str(path)))
    table = Table.parse(text, path, InputError)
    table.version("corpus", MANIFEST_FORMAT)
    work = _program(table) if "program" in table else _analysis(table)
    settings, tolerance = _settings(table.table("machine"), path), _tolerance(table.table("tolerance"))
    return table.finish(Manifest(work, settings, tolerance, table.table("hashes").take_all(str)))


def _inner_path(table: Table, key: str) -> str | None:
    """A corpus may come from a stranger, and must not show the reader's own files in a report."""
    name: str | None = table.take(key, str)
    if name is not None and (PureWindowsPath(name).anchor or ".." in PureWindowsPath(name).parts):
        raise table.error(key, "must lie inside the corpus's folder")
    return name


def _link(table: Table, key: str) -> Link:
    if not (path := table.take(key, str)):
        raise table.error(key, "is missing")
    return Link(path, table.take(f"{key}_recorded_at", str))


def _analysis(table: Table) -> Analysis:
    analyzer = table.take("analyzer", str)
    if analyzer not in analyzer_names():
        raise table.error(
            "analyzer", f"must be one of {', '.join(analyzer_names())}, unless `program` is given"
        )
    return Analysis(
        analyzer,
        _link(table, "pack"),
        _inner_path(table, "input") or TEXT_INPUT,
        table.table("options").take_all(int, str, bool),
        _source(table.table("source")) if "source" in table else None,
        table.number("batch", ONE_RUN, MOST_BATCH, BATCH_UNITS),
    )


def _reading(owner: Table) -> Reading:
    table = owner.table("reading")
    return table.finish(Reading.from_table(table))


def _source(table: Table) -> Source:
    reading = _reading(table)
    return table.finish(
        Source(reading, table.take("field", str), table.take("key", str), tuple(table.texts("keep")))
    )


def _program(table: Table) -> Program:
    runs = tuple(
        run.finish(Run(run.take("arguments", str, default=""), _inner_path(run, "stdin")))
        for run in table.tables("runs")
    )
    if not runs:
        raise table.error("runs", "must list at least one run, each as a table")
    env, outputs = table.table("env").take_all(str), tuple(map(_output, table.tables("outputs")))
    further = table.table("drives")
    drives = further.finish(
        {letter: path for letter in _FURTHER_LETTERS if (path := _inner_path(further, letter))}
    )
    drive, keys = _inner_path(table, "drive"), _inner_path(table, "keys")
    return Program(_link(table, "program"), runs, drive, env, outputs, keys, drives)


def _output(table: Table) -> Output:
    file, reading = table.take("file", str, default=REQUIRED), _reading(table)
    tolerance = table.number("tolerance", 0, MOST_TOLERANCE, 0, whole=False)
    return table.finish(
        Output(file, reading, table.take("key", str), tuple(table.texts("ignore")), tolerance)
    )


def _settings(table: Table, path: Path) -> Settings:
    types = {key: (type(usual),) for key, usual in Settings().to_json().items()} | _MACHINE_TYPES
    values = table.finish(
        {key: value for key in types if (value := table.take(key, *types[key])) is not None}
    )
    if isinstance(values.get("profile"), str) and values["profile"] not in bundled_names():
        raise table.error("profile", f"must be one of {', '.join(bundled_names())}, or a table")
    try:
        return Settings.from_json(values | ({"ram": parse_size(values["ram"])} if "ram" in values else {}))
    except (ValueError, MachineError) as error:
        raise InputError(f"{path}: {error}") from None


def _tolerance(table: Table) -> Tolerance:
    usual = asdict(Tolerance()).items()
    return table.finish(
        Tolerance(**{key: table.number(key, 0, MOST_TOLERANCE, each, False) for key, each in usual})
    )
