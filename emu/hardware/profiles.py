"""Machine profiles: the figures that describe a machine, read from TOML and checked."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from emu.errors import MachineError
from emu.hardware.textfile import read_text

FORMAT = 1
SECTOR_BYTES = 512
LARGEST_PROFILE_BYTES = 64 * 1024
# A directory of DOS 2 or 3 numbers its clusters with 16 bits at most.
MOST_CLUSTERS = 0xFFF0
_BUNDLED = Path(__file__).parent / "machines"

_Section = TypeVar("_Section")


def _between(least: float, most: float) -> Any:
    return field(metadata={"range": (least, most)})


@dataclass(frozen=True)
class CpuSpec:
    standing: str
    clock_hz: int = _between(100_000, 100_000_000)
    memory_wait_states: int = _between(0, 7)
    io_wait_states: int = _between(0, 7)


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
    file_call_cycles: int = _between(0, 1_000_000)
    path_call_cycles: int = _between(0, 1_000_000)
    simple_call_cycles: int = _between(0, 1_000_000)
    copy_byte_cycles: int = _between(0, 10_000)
    bios_call_cycles: int = _between(0, 1_000_000)
    screen_call_cycles: int = _between(0, 1_000_000)


@dataclass(frozen=True)
class Hardware:
    name: str
    description: str
    cpu: CpuSpec
    floppy: DiskSpec
    hard: DiskSpec
    dos: DosSpec

    def to_json(self) -> dict[str, Any]:
        table = {"format": FORMAT, **asdict(self)}
        table["dos"]["releases"] = list(table["dos"]["releases"])
        return table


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
    try:
        table = tomllib.loads(read_text(path, LARGEST_PROFILE_BYTES))
    except (ValueError, RecursionError) as error:
        raise MachineError(f"{path}: not a TOML machine profile: {error}") from None
    return hardware_from_table({"name": path.stem, **table}, str(path))


def hardware_from_table(table: Mapping[str, Any], source: str) -> Hardware:
    """Checks a profile's table. `source` names it in messages."""
    table = dict(table)
    if table.pop("format", FORMAT) != FORMAT:
        raise MachineError(f"{source}: this release reads machine profiles of format {FORMAT} only")
    if "base" in table:
        table = _over_base(table, source)
    hardware = _section(Hardware, table, source, "")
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


def _over_base(table: dict[str, Any], source: str) -> dict[str, Any]:
    base = table.pop("base")
    if base not in bundled_names():
        raise MachineError(f"{source}: base must be one of {', '.join(bundled_names())}, not {base!r}")
    merged = _bundled(base).to_json()
    del merged["format"]
    merged["description"] = f"{base}, changed"
    for key, value in table.items():
        if isinstance(value, dict) and isinstance(merged.get(key), dict):
            # The base's sources do not vouch for changed figures.
            value = {**merged[key], "standing": f"assumed: set in {Path(source).name}", **value}
        merged[key] = value
    return merged


def _section(kind: type[_Section], table: Any, source: str, prefix: str) -> _Section:
    if not isinstance(table, dict):
        raise MachineError(f"{source}: {prefix.rstrip('.')} must be a table")
    known = {entry.name: entry for entry in fields(kind)}  # type: ignore[arg-type]
    if unknown := sorted(table.keys() - known.keys()):
        raise MachineError(f"{source}: unknown key {prefix}{unknown[0]}; the keys are {', '.join(known)}")
    if missing := [name for name in known if name not in table]:
        raise MachineError(f'{source}: {prefix}{missing[0]} is missing; give it, or add base = "ibm-xt"')
    values = {
        name: _value(entry.type, entry.metadata.get("range"), table[name], source, prefix + name)
        for name, entry in known.items()
    }
    return kind(**values)


def _value(kind: Any, limits: tuple[float, float] | None, value: Any, source: str, key: str) -> Any:
    if limits:
        least, most = limits
        if type(value) not in (int, kind) or not least <= value <= most:
            wanted = "a whole number" if kind is int else "a number"
            raise MachineError(f"{source}: {key} must be {wanted} from {least:,} to {most:,}")
        return value
    if kind is str:
        if not isinstance(value, str):
            raise MachineError(f"{source}: {key} must be text in quotes")
        return value
    if kind == tuple[DosRelease, ...]:
        if not isinstance(value, list) or not value:
            raise MachineError(f"{source}: {key} must list at least one release")
        return tuple(_section(DosRelease, entry, source, f"{key}.") for entry in value)
    return _section(kind, value, source, f"{key}.")
