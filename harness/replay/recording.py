"""Making a corpus. It is written in a temporary folder, which takes its place only at the very end."""

import os
import shutil
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from corpus.errors import InputError
from corpus.pack import Pack, bundled_packs
from corpus.text.atomic import atomic_folder
from corpus.text.textio import STANDARD_INPUT
from corpus.units import RECORD_SIZE, is_unit_file
from emu import Settings
from emu.errors import MachineError
from emu.jobs.keys.script import read_keys
from harness.engines.inputs import Source, read_source
from harness.engines.prepare import Prepared, prepare
from harness.engines.running import BATCH_UNITS
from harness.replay.accepted import AcceptedWriter, as_accepted, stored_hashes
from harness.replay.comparison import Comparison
from harness.replay.corpora import MANIFEST, Corpus, fit_for_git, is_corpus, link_to
from harness.replay.loading import Loaded, machine_digest
from harness.replay.manifest import (
    OWN_PACK,
    TEXT_INPUT,
    Analysis,
    Link,
    Manifest,
    Output,
    Program,
    Run,
    Tolerance,
)
from harness.replay.replaying import Replay, gather, run_batches
from harness.replay.results import BatchResult, EnginesDisagree
from harness.replay.subject import Subject
from harness.replay.subjects.analyses import AnalyzerSubject
from harness.replay.subjects.drives import copy_drives, read_whole
from harness.replay.subjects.outputs import check_output, plain_name
from harness.replay.subjects.programs import ProgramSubject
from harness.toolkit.analyzer import OptionValue, unit_text
from harness.workers.runner import Runner
from proper16_base.writing import move

RECORDS_INPUT = "input.rec"
_EMBEDDED_PACK = "pack"
_KEYS = "keys.txt"
_INPUTS = "inputs"


def record_text(
    analyzer: str,
    text: Path | None,
    folder: Path,
    runner: Runner,
    *,
    pack: str | None = None,
    options: Mapping[str, OptionValue] | None = None,
    source: Source | None = None,
    batch: int = BATCH_UNITS,
    settings: Settings | None = None,
    tolerance: Tolerance | None = None,
    embed: bool = False,
) -> Replay:
    """Makes a corpus from lines of text, a unit file or a file of records; for None, from standard input."""
    prepared, source = prepare(analyzer, pack), source or Source()
    with _new_corpus(folder) as draft:
        place = STANDARD_INPUT if text is None else str(text)
        name = _copy_input(text, place, source, draft)
        if embed:
            prepared.pack.copy_to(draft / _EMBEDDED_PACK)
        link = Link(f"./{_EMBEDDED_PACK}") if embed else _link_for(prepared, folder)
        work = Analysis(
            analyzer, link, name, dict(options or {}), source if source.of_records else None, batch
        )
        subject = AnalyzerSubject(prepared, draft / name, work, place)
        return _record(
            folder, Manifest(work, settings or Settings(), tolerance or Tolerance()), subject, runner, draft
        )


def record_program(
    program: Path,
    inputs: Sequence[Path | None],
    folder: Path,
    runner: Runner,
    *,
    arguments: str = "",
    drive: Path | None = None,
    env: Mapping[str, str] | None = None,
    outputs: Sequence[Output] = (),
    keys: Path | None = None,
    drives: Mapping[str, Path] | None = None,
    settings: Settings | None = None,
    tolerance: Tolerance | None = None,
    embed: bool = False,
) -> Replay:
    """Makes a corpus with a run for each input, which is its standard input; or one run without."""
    code = read_whole(program)
    with _new_corpus(folder) as draft:
        runs = tuple(Run(arguments, _copy_stdin(each, draft)) for each in inputs) or (Run(arguments),)
        codepage = (settings or Settings()).codepage
        folders = copy_drives({**({"C": drive} if drive else {}), **(drives or {})}, draft, codepage)
        if keys:
            read_keys(keys, codepage)
            (draft / _KEYS).write_bytes(read_whole(keys))
        if embed:
            (draft / program.name).write_bytes(code)
        link = Link(f"./{program.name}") if embed else link_to(program, folder)
        work = Program(
            link,
            runs,
            folders.pop("C", None),
            dict(env or {}),
            tuple(outputs),
            _KEYS if keys else None,
            folders,
        )
        subject = ProgramSubject(program, work, draft)
        return _record(
            folder, Manifest(work, settings or Settings(), tolerance or Tolerance()), subject, runner, draft
        )


def _record(folder: Path, manifest: Manifest, subject: Subject, runner: Runner, draft: Path) -> Replay:
    loaded = Loaded(Corpus(folder, manifest), subject, manifest.settings, manifest.tolerance)
    replay = run_whole(loaded, runner)
    write_results(replay, draft)
    write_manifest(loaded, manifest, draft)
    fit_for_git(draft, manifest.work.folders if isinstance(manifest.work, Program) else ())
    return replay


def run_whole(loaded: Loaded, runner: Runner, comparison: Comparison | None = None) -> Replay:
    """A run whose results are fit to keep: it ended, its engines agree, and its files can be read."""
    try:
        replay = gather(loaded, _agreeing(run_batches(loaded, runner)), comparison)
    except MachineError as error:
        raise type(error)(f"{loaded.corpus.name}: {error}") from None
    work = loaded.corpus.manifest.work
    for output in work.outputs if isinstance(work, Program) else ():
        _check_written(output, replay)
    return replay


def _agreeing(batches: Iterator[BatchResult]) -> Iterator[BatchResult]:
    for batch in batches:
        for disagreement in filter(None, (record.disagreement for record in batch.records)):
            raise EnginesDisagree(disagreement)
        yield batch


def _check_written(output: Output, replay: Replay) -> None:
    files = (each for replayed in replay.records for each in replayed.record.files.items())
    written = [data for name, data in files if plain_name(name) == plain_name(output.file)]
    if not written:
        first = replay.records[0]
        shown = replay.loaded.subject.shown(first.given, first.record).splitlines()
        did = "\n".join(line[:200] for line in shown if not line.startswith("  > ") or len(shown) < 20)
        raise InputError(f"{output.file}: no run wrote or changed this file. The first gave:\n{did}")
    for data in written:
        check_output(output, data)


def write_results(replay: Replay, draft: Path) -> None:
    subject = replay.loaded.subject
    with AcceptedWriter(draft, subject) as writer:
        for each in replay.records:
            writer.add(as_accepted(subject, each.given, each.record, each.cost))
            writer.keep(each.record.files)


def write_manifest(
    loaded: Loaded, manifest: Manifest, draft: Path, old_hashes: Mapping[str, str] | None = None
) -> None:
    """The goldens and the baseline must be in `draft`. `old_hashes` take the place of the subject's."""
    subject = loaded.subject
    hashes = {name: (old_hashes or {}).get(name, digest) for name, digest in subject.hashes.items()}
    hashes["machine"] = machine_digest(manifest.settings)
    hashes |= stored_hashes(Corpus(draft, manifest), subject.result_stages)
    try:
        (draft / MANIFEST).write_bytes(replace(manifest, hashes=hashes).to_toml().encode())
    except UnicodeEncodeError as error:
        line = error.object[: error.end].rpartition("\n")[2]
        raise InputError(f"a manifest holds only UTF-8, and this is not: {line!a}") from None


@contextmanager
def _new_corpus(folder: Path) -> Iterator[Path]:
    _check_free(folder)
    check_writable(next(each for each in folder.resolve().parents if each.exists()))
    with TemporaryDirectory(prefix="proper16-") as scratch:
        yield Path(scratch)
        _check_free(folder)
        with atomic_folder(folder) as beside:
            for path in Path(scratch).iterdir():
                move(path, beside / path.name)


def _check_free(folder: Path) -> None:
    if is_corpus(folder):
        raise InputError(
            f"{folder}: this is a corpus already, and is left as it is; "
            f"`proper16 accept {folder}` approves changed results"
        )
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder}: this already exists and is left as it is; name a new folder")
    if folder.resolve() == Path.cwd():
        raise InputError(f"{folder}: a corpus cannot take the place of the current folder; name a new one")


def check_writable(folder: Path) -> None:
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"{folder}: a corpus cannot be written here, since this is not a writable folder")


def pack_link(pack: Pack, folder: Path) -> Link:
    return Link(pack.name) if pack.bundled and pack.name in bundled_packs() else link_to(pack.folder, folder)


def _link_for(prepared: Prepared, folder: Path) -> Link:
    own = not prepared.pack.bundled and prepared.pack.folder == prepared.analyzer.default_pack
    return OWN_PACK if own else pack_link(prepared.pack, folder)


def _copy_input(path: Path | None, place: str, source: Source, draft: Path) -> str:
    """Gives the copy's name. Records keep their bytes; lines become clean UTF-8, a record to each."""
    # The suffixes may be all that says what kind of file it is.
    suffixes = "".join(
        each for each in (path.suffixes[-2:] if path else ()) if each[1:].isascii() and each[1:].isalnum()
    )
    copy = draft / (f"input{suffixes.lower() or '.dat'}" if source.of_records else RECORDS_INPUT)
    with sys.stdin.buffer if path is None else path.open("rb") as stream, copy.open("w+b") as out:
        shutil.copyfileobj(stream, out)
        out.seek(0)
        if source.of_records or is_unit_file(out.read(RECORD_SIZE)):
            return copy.name
    with (draft / TEXT_INPUT).open("w", encoding="utf-8", newline="\n") as text:
        text.writelines(f"{unit_text(each.unit)}\n" for each in read_source(copy, source, place))
    copy.unlink()
    return TEXT_INPUT


def _copy_stdin(source: Path | None, draft: Path) -> str:
    (draft / _INPUTS).mkdir(exist_ok=True)
    wanted = name = source.name if source else "stdin"
    copies = 1
    while (draft / _INPUTS / name).exists():
        copies += 1
        name = f"{copies}-{wanted}"
    (draft / _INPUTS / name).write_bytes(read_whole(source) if source else sys.stdin.buffer.read())
    return f"{_INPUTS}/{name}"
