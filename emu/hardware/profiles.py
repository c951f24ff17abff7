"""Machine profiles: the figures that describe a machine, read from TOML and checked."""

import re
from collections.abc import Mapping
from dataclasses import MISSING, Field, dataclass, field, fields, is_dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from emu.errors import MachineError
from emu.hardware.dos_prices import (
    ASSUMED_IN_RELEASE_1,
    figures_of_release_1,
    measured_prices,
    prices_from_release_1,
)
from emu.hardware.textfile import read_text
from proper16_base.tables import REQUIRED, Table

FORMAT = 1
SECTOR_BYTES = 512
LARGEST_PROFILE_BYTES = 64 * 1024
# A directory of DOS 2 or 3 numbers its clusters with 16 bits at most.
MOST_CLUSTERS = 0xFFF0
MOST_PRICE = 10_000_000
_ASSUMED_STANDING = (
    "sourced: resident sizes; assumed: the cycles of every call, for which no XT figure was found"
)
_BUNDLED = Path(__file__).parent / "machines"

_Section = TypeVar("_Section")


def _between(least: float, most: float, default: Any = MISSING) -> Any:
    """A key that is newer than format 1 has a default, so that stored profiles still open."""
    return field(default=default, metadata={"range": (least, most)})


@dataclass(frozen=True)
class CpuSpec:
    standing: str
    clock_hz: int = _between(100_000, 100_000_000)
    memory_wait_states: int = _between(0, 7)
    io_wait_states: int = _between(0, 7)
    display_wait_states: int = _between(0, 15, default=6)


@dataclass(frozen=True)
class DiskSpec:
    standing: str
    cylinders: int = _between(1, 4096)
    heads: int = _between(1, 64)
    sectors_per_track: int = _between(1, 255)
    sectors_per_cluster: int = _between(1, 64)
    system_sectors: int = _between(3, 4096)
    root_entries: int = _between(16, 4096)
    rpm: float = _between(1, 100_000)
    interleave: int = _between(1, 255)
    step_ms: float = _between(0, 1000)
    settle_ms: float = _between(0, 1000)
    motor_start_ms: float = _between(0, 60_000)
    motor_stop_ms: float = _between(0, 3_600_000, default=2000)
    """How long the motor runs on after a request."""

    @property
    def sectors_per_cylinder(self) -> int:
        return self.heads * self.sectors_per_track

    @property
    def cluster_bytes(self) -> int:
        return self.sectors_per_cluster * SECTOR_BYTES

    @property
    def clusters(self) -> int:
        return (self.cylinders * self.sectors_per_cylinder - self.system_sectors) // self.sectors_per_cluster

    @property
    def capacity(self) -> int:
        """The bytes that files can take."""
        return self.clusters * self.cluster_bytes


@dataclass(frozen=True)
class DosRelease:
    version: str
    resident_kb: int = _between(8, 256)
    least_ram_kb: int = _between(0, 640)


@dataclass(frozen=True)
class DosSpec:
    standing: str
    releases: tuple[DosRelease, ...]
    buffers: int = _between(1, 99)
    prices: tuple[tuple[str, float], ...] = ()
    """By operation, those that differ from the bundled ones."""


@dataclass(frozen=True)
class Hardware:
    name: str
    description: str
    cpu: CpuSpec
    floppy: DiskSpec
    hard: DiskSpec
    dos: DosSpec

    def to_json(self) -> dict[str, Any]:
        table = {"format": FORMAT, **_stored(self)}
        table["dos"] |= {**figures_of_release_1(dict(self.dos.prices)), "prices": dict(self.dos.prices)}
        return table


def _stored(value: Any) -> Any:
    """Keys at their defaults are left out, so that adding one changes no machine's hash."""
    if isinstance(value, tuple):
        return [_stored(each) for each in value]
    if not is_dataclass(value):
        return value
    given = [entry.name for entry in fields(value) if getattr(value, entry.name) != entry.default]
    return {name: _stored(getattr(value, name)) for name in given}


def parse_version(text: str) -> tuple[int, int]:
    """DOS reports 3.3 as 3 and 30."""
    match = re.fullmatch(r"([0-9]{1,3})(?:\.([0-9]{1,2}))?", text.strip())
    if not match or not 1 <= int(match[1]) <= 255:
        raise MachineError(f"{text!r} is not a DOS version; write it like 2.11 or 3.30")
    return int(match[1]), int((match[2] or "").ljust(2, "0"))


def bundled_names() -> list[str]:
    return sorted(path.stem for path in _BUNDLED.glob("*.toml"))


def load_hardware(name_or_path: str | Path) -> Hardware:
    """A bundled profile by its name, or the user's own file."""
    if str(name_or_path) in bundled_names():
        return _bundled(str(name_or_path))
    path = Path(name_or_path)
    if not path.is_file():
        raise MachineError(
            f"{path}: no such machine profile; give a TOML file or one of {', '.join(bundled_names())}"
        )
    return _from_file(path)


@cache
def _bundled(name: str) -> Hardware:
    return _from_file(_BUNDLED / f"{name}.toml")


def _from_file(path: Path) -> Hardware:
    table = Table.parse(read_text(path, LARGEST_PROFILE_BYTES), path, MachineError)
    return hardware_from_table({"name": path.stem, **table.rest}, str(path))


def hardware_from_table(values: Mapping[str, Any], source: str) -> Hardware:
    """Checks a profile's table. `source` names it in messages."""
    table = Table(values, source, MachineError)
    table.version("machine profile", FORMAT, default=FORMAT)
    if base := table.choice("base", bundled_names(), default=None):
        table = Table(_over_base(table.rest, base, source), source, MachineError)
    elif "description" not in table:
        raise table.error("description", 'is missing; give every key, or add base = "ibm-xt"')
    hardware = _section(Hardware, table)
    if hardware.dos.standing == _ASSUMED_STANDING and not hardware.dos.prices:
        # A profile that release 1 stored whole, with prices that are now the measured ones.
        hardware = replace(hardware, dos=replace(hardware.dos, standing=_bundled("ibm-xt").dos.standing))
    for name, disk in (("floppy", hardware.floppy), ("hard", hardware.hard)):
        if not 1 <= disk.clusters <= MOST_CLUSTERS:
            raise MachineError(
                f"{source}: [{name}] gives {disk.clusters:,} clusters, and DOS needs 1 to {MOST_CLUSTERS:,}"
            )
    for release in hardware.dos.releases:
        try:
            parse_version(release.version)
        except MachineError as error:
            raise MachineError(f"{source}: dos.releases: {error}") from None
    return hardware


def _over_base(table: dict[str, Any], base: str, source: str) -> dict[str, Any]:
    merged = _bundled(base).to_json()
    del merged["format"]
    merged["dos"] = {
        key: value for key, value in merged["dos"].items() if key not in (*ASSUMED_IN_RELEASE_1, "prices")
    }
    merged["description"] = f"{base}, changed"
    for key, value in table.items():
        if isinstance(value, dict) and isinstance(merged.get(key), dict):
            # The base's sources do not vouch for changed figures.
            value = {**merged[key], "standing": f"assumed: set in {Path(source).name}", **value}
        merged[key] = value
    return merged


def _section(kind: type[_Section], table: Table) -> _Section:
    return table.finish(kind(**{entry.name: _value(entry, table) for entry in fields(kind)}))  # type: ignore[arg-type]


def _value(entry: Field[Any], table: Table) -> Any:
    key, default = entry.name, REQUIRED if entry.default is MISSING else entry.default
    if limits := entry.metadata.get("range"):
        return table.number(key, limits[0], limits[1], default, whole=entry.type is not float)
    if entry.type is str:
        return table.take(key, str, default=default)
    if entry.type == tuple[DosRelease, ...]:
        if releases := tuple(_section(DosRelease, each) for each in table.tables(key)):
            return releases
        raise table.error(key, "must list at least one release")
    if key == "prices":
        return _prices(table)
    return _section(entry.type, table.table(key, required=True))  # type: ignore[arg-type]


def _prices(dos: Table) -> tuple[tuple[str, float], ...]:
    prices: dict[str, float] = {}
    for key in ASSUMED_IN_RELEASE_1:
        cycles = dos.number(key, 0, MOST_PRICE, default=None)
        # Beside a table of prices they only sum it up, for readers of release 1's reports.
        if cycles is not None and "prices" not in dos:
            prices |= prices_from_release_1(key, cycles)
    # It is for the reader: `standing` is what reports quote.
    dos.table("provenance")
    given = dos.table("prices")
    for name in given.rest:
        if name not in measured_prices():
            raise given.error(name, "is no operation of the built-in DOS; `calibrate dos` lists them")
        prices[name] = given.number(name, 0, MOST_PRICE, whole=False)
    return tuple(sorted(prices.items()))
