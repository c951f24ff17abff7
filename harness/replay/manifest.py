"""A corpus's manifest: what to run, on which machine, and the hashes of what was accepted."""

import tomllib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple, TypeVar

import tomli_w

from corpus.errors import InputError
from corpus.text.textio import iter_data_lines
from emu import Settings
from emu.errors import MachineError
from emu.hardware import bundled_names, format_size, load_hardware, parse_size
from harness.toolkit.analyzer import OptionValue
from harness.toolkit.registry import analyzer_names

MANIFEST_FORMAT = 1
MOST_MANIFEST_BYTES = 4 * 2**20
MOST_TOLERANCE = 1_000_000
TEXT_INPUT = "input.txt"
_HEADING = "# A proper16 corpus. You may edit this file; `proper16 accept` rewrites it without comments.\n"
# The other settings are stored as the type of their default.
_MACHINE_TYPES: dict[str, tuple[type, ...]] = {
    "profile": (str, dict),
    "ram": (str,),
    "dos": (str,),
    "clock": (int,),
}
_TYPE_NAMES = {
    str: "text in quotes",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    dict: "a table",
    list: "a list of tables",
}

Value = TypeVar("Value")


class Link(NamedTuple):
    """A pack or program that lies outside the corpus, so that a replay sees each edit to it."""

    path: str
    """Relative to the corpus; or a bundled pack's name."""
    recorded_at: str | None = None
    """Its absolute path, for when the corpus has moved without it."""


@dataclass(frozen=True)
class Analysis:
    analyzer: str
    pack: Link
    input: str = TEXT_INPUT
    options: Mapping[str, OptionValue] = field(default_factory=dict)


class Run(NamedTuple):
    arguments: str = ""
    stdin: str | None = None


@dataclass(frozen=True)
class Program:
    program: Link
    runs: tuple[Run, ...]
    drive: str | None = None
    env: Mapping[str, str] = field(default_factory=dict)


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
        return _HEADING + tomli_w.dumps(table)


def _work_table(work: Analysis | Program) -> dict[str, Any]:
    table: dict[str, Any]
    if isinstance(work, Analysis):
        table = {"analyzer": work.analyzer, **_link_keys("pack", work.pack), "input": work.input}
        return _given(table | {"options": dict(work.options)})
    table = {**_link_keys("program", work.program), "drive": work.drive, "env": dict(work.env)}
    return _given(table | {"runs": [_given(run._asdict()) for run in work.runs]})


def _link_keys(key: str, link: Link) -> dict[str, str | None]:
    return {key: link.path, f"{key}_recorded_at": link.recorded_at}


def _machine_table(settings: Settings) -> dict[str, Any]:
    table = settings.to_json() | {"ram": format_size(settings.ram)}
    name = settings.profile.name
    if name in bundled_names() and load_hardware(name) == settings.profile:
        table["profile"] = name
    return _given(table)


def _given(table: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in table.items() if value is not None and value != {}}


def read_manifest(path: Path) -> Manifest:
    if path.stat().st_size > MOST_MANIFEST_BYTES:
        raise InputError(f"{path}: a manifest may hold at most {MOST_MANIFEST_BYTES // 2**20} MB")
    # Not cleaned as prose is: a file's name must stay as it is spelled.
    with path.open("rb") as stream:
        text = "\n".join(line.rstrip("\r\n") for line in iter_data_lines(stream, None, str(path)))
    try:
        return _manifest(_Table(tomllib.loads(text)))
    except (ValueError, RecursionError, InputError, MachineError) as error:
        raise InputError(f"{path}: {error}") from None


class _Table:
    """A TOML table whose keys are taken one by one, each with its type checked."""

    def __init__(self, values: Mapping[str, Any], prefix: str = "") -> None:
        self._values = dict(values)
        self._prefix = prefix

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def take(self, key: str, *types: type, default: Any = None) -> Any:
        if key not in self._values:
            return default
        value = self._values.pop(key)
        if type(value) not in types:
            raise self.error(key, "must be " + " or ".join(_TYPE_NAMES[each] for each in types))
        if isinstance(value, str) and "\0" in value:
            raise self.error(key, "holds a NUL character")
        return value

    def table(self, key: str) -> "_Table":
        return _Table(self.take(key, dict, default={}), f"{self._prefix}{key}.")

    def take_all(self, *types: type) -> dict[str, Any]:
        return {key: self.take(key, *types) for key in list(self._values)}

    def inner_path(self, key: str) -> str | None:
        """A corpus may come from a stranger, and must not show the reader's own files in a report."""
        name: str | None = self.take(key, str)
        if name is not None and (PurePosixPath(name).is_absolute() or ".." in PurePosixPath(name).parts):
            raise self.error(key, "must lie inside the corpus's folder")
        return name

    def finish(self, value: Value) -> Value:
        for key in self._values:
            raise self.error(key, "is not a key of this manifest")
        return value

    def error(self, key: str, cause: str) -> InputError:
        return InputError(f"`{self._prefix}{key}` {cause}")


def _manifest(table: _Table) -> Manifest:
    version = table.take("format", int, default=0)
    if version < 1:
        raise InputError(f"the line `format = {MANIFEST_FORMAT}` is missing or wrong")
    if version > MANIFEST_FORMAT:
        raise InputError(f"corpus format {version} needs a newer proper16; this reads {MANIFEST_FORMAT}")
    work = _program(table) if "program" in table else _analysis(table)
    settings, tolerance = _settings(table.table("machine")), _tolerance(table.table("tolerance"))
    return table.finish(Manifest(work, settings, tolerance, table.table("hashes").take_all(str)))


def _link(table: _Table, key: str) -> Link:
    if not (path := table.take(key, str)):
        raise table.error(key, "is missing")
    return Link(path, table.take(f"{key}_recorded_at", str))


def _analysis(table: _Table) -> Analysis:
    analyzer = table.take("analyzer", str)
    if analyzer not in analyzer_names():
        raise table.error(
            "analyzer", f"must be one of {', '.join(analyzer_names())}, unless `program` is given"
        )
    options = table.table("options").take_all(int, str, bool)
    return Analysis(analyzer, _link(table, "pack"), table.inner_path("input") or TEXT_INPUT, options)


def _program(table: _Table) -> Program:
    listed = table.take("runs", list)
    if not listed or not all(isinstance(each, dict) for each in listed):
        raise table.error("runs", "must list at least one run, each as a table")
    tables = [_Table(each, f"runs[{number}].") for number, each in enumerate(listed, 1)]
    runs = tuple(
        run.finish(Run(run.take("arguments", str, default=""), run.inner_path("stdin"))) for run in tables
    )
    return Program(_link(table, "program"), runs, table.inner_path("drive"), table.table("env").take_all(str))


def _settings(table: _Table) -> Settings:
    types = {key: (type(usual),) for key, usual in Settings().to_json().items()} | _MACHINE_TYPES
    values = table.finish({key: table.take(key, *types[key]) for key in types if key in table})
    if "ram" in values:
        values["ram"] = parse_size(values["ram"])
    if isinstance(values.get("profile"), str) and values["profile"] not in bundled_names():
        raise table.error("profile", f"must be one of {', '.join(bundled_names())}, or a table")
    return Settings.from_json(values)


def _tolerance(table: _Table) -> Tolerance:
    values = {key: table.take(key, float, int, default=usual) for key, usual in asdict(Tolerance()).items()}
    for key, percent in values.items():
        if not 0 <= percent <= MOST_TOLERANCE:
            raise table.error(key, f"must be from 0 to {MOST_TOLERANCE:,}")
    return table.finish(Tolerance(**values))
