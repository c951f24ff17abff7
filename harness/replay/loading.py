"""From a corpus's manifest, and what the user overrides, to something that can run."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from corpus.errors import InputError
from corpus.pack import bundled_packs
from emu import Settings
from emu.hardware.dos_prices import ASSUMED_IN_RELEASE_1
from harness.engines.prepare import prepare
from harness.replay.corpora import MANIFEST, Corpus
from harness.replay.manifest import OWN_PACK, Analysis, Program, Tolerance
from harness.replay.subject import Subject
from harness.replay.subjects.analyses import AnalyzerSubject, with_firmware
from harness.replay.subjects.programs import ProgramSubject
from harness.toolkit.registry import find_analyzer
from proper16_base.options import option


@dataclass(frozen=True)
class Overrides:
    """What takes the place of the manifest's own."""

    machine: Mapping[str, Any] = field(default_factory=dict)
    """Fields of Settings."""
    tolerance: Mapping[str, float] = field(default_factory=dict)
    """Fields of Tolerance."""
    pack: str | None = None
    firmware: Path | None = None
    program: Path | None = None
    batch: int | None = None


@dataclass(frozen=True)
class Loaded:
    corpus: Corpus
    subject: Subject
    settings: Settings
    tolerance: Tolerance


def load(corpus: Corpus, overrides: Overrides | None = None) -> Loaded:
    overrides, manifest = overrides or Overrides(), corpus.manifest
    if isinstance(manifest.work, Analysis):
        subject: Subject = _analyzer(corpus, manifest.work, overrides)
    else:
        subject = _program(corpus, manifest.work, overrides)
    # The built-in DOS that is asked for takes the place of a booted one, as a booted one does of it.
    machine = {"boot": None, **overrides.machine} if overrides.machine.get("dos") else overrides.machine
    settings = replace(manifest.settings, **machine)
    if settings.boot and manifest.settings.boot and not Path(manifest.settings.boot).exists():
        # The recorded DOS lies elsewhere now. The machine's hash will tell whether this is the same.
        moved = replace(manifest.settings, boot=settings.boot)
        corpus = replace(corpus, manifest=replace(manifest, settings=moved))
    return Loaded(corpus, subject, settings, replace(manifest.tolerance, **overrides.tolerance))


def machine_digest(settings: Settings) -> str:
    """Equal for settings under which every run that ends costs the same."""
    table: dict[str, Any] = settings.to_json() | {
        "dos": settings.dos_name,
        "clock": settings.clock_hz,
        "max_cycles": None,
    }
    # The hashes of release 1 took these in. A change of the bundled prices shows as MACHINE_MODEL.
    table["profile"]["dos"] |= ASSUMED_IN_RELEASE_1
    if not settings.profile.dos.prices:
        del table["profile"]["dos"]["prices"]
    if settings.boot:
        table["boot"] = Path(settings.boot).exists() and settings.boot_digest
    return hashlib.sha256(json.dumps(_without_prose(table), sort_keys=True).encode()).hexdigest()


def _without_prose(table: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key: _without_prose(value) if isinstance(value, dict) else value
        for key, value in table.items()
        if key not in ("name", "description", "standing")
    }


def _analyzer(corpus: Corpus, work: Analysis, overrides: Overrides) -> AnalyzerSubject:
    if overrides.program:
        raise InputError(
            f"{corpus.name}: {option('program')} is for a DOS program's corpus, and this is {work.analyzer}'s"
        )
    try:
        find_analyzer(work.analyzer).firmware_arguments(work.options)
    except InputError as error:
        raise InputError(f"{corpus.folder / MANIFEST}: {error}") from None
    bundled = work.pack.path if work.pack.path in bundled_packs() else None
    named = overrides.pack or bundled
    prepared = prepare(
        work.analyzer, named or (None if work.pack == OWN_PACK else corpus.follow(work.pack, "pack"))
    )
    if overrides.firmware:
        prepared = with_firmware(prepared, overrides.firmware)
    return AnalyzerSubject(
        prepared,
        corpus.inner(work.input),
        work if overrides.batch is None else replace(work, batch=overrides.batch),
    )


def _program(corpus: Corpus, work: Program, overrides: Overrides) -> ProgramSubject:
    if overrides.pack or overrides.firmware or overrides.batch is not None:
        raise InputError(
            f"{corpus.name}: this corpus is a DOS program's, which has no pack, firmware or batches"
        )
    for name in filter(None, (work.keys, *(run.stdin for run in work.runs))):
        corpus.inner(name)
    notes = []
    try:
        program = overrides.program or corpus.follow(work.program, "program")
    except InputError:
        # A clone of the corpus alone may still have the program, on its drive.
        program = corpus.folder / str(work.drive) / Path(work.program.path).name
        if not work.drive or not program.is_file():
            raise
        notes.append(f"{work.program.path} is missing, so the copy on the corpus's drive was run")
    subject = ProgramSubject(program, work, corpus.folder, corpus.manifest.hashes.get("input"))
    subject.notes = [*subject.notes, *notes]
    return subject
