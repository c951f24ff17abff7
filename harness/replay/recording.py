"""The only code that writes goldens: making a corpus, and accepting a changed one.

Both write into a temporary folder while they run, and touch the corpus's own only at the very end.
"""

import os
import shutil
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TextIO

from corpus.errors import InputError
from corpus.pack import Pack, bundled_packs, open_pack
from corpus.text.atomic import atomic_folder
from corpus.text.textio import STANDARD_INPUT, iter_lines
from corpus.units import RECORD_SIZE, UnitReader, is_unit_file
from emu import Settings
from emu.errors import MachineError
from harness.engines.prepare import prepare
from harness.replay.baseline import baseline_heading, baseline_lines
from harness.replay.comparison import Comparison, current_hashes
from harness.replay.corpora import (
    BASELINE,
    GOLDEN,
    MANIFEST,
    Corpus,
    is_corpus,
    link_to,
    replace_accepted,
)
from harness.replay.goldens import GOLDEN_HEADER, block_lines
from harness.replay.loading import Loaded, Overrides, load
from harness.replay.manifest import TEXT_INPUT, Analysis, Link, Manifest, Program, Run, Tolerance
from harness.replay.replaying import Replay, gather, run_batches
from harness.replay.results import BatchResult, EnginesDisagree
from harness.replay.subjects.analyses import AnalyzerSubject
from harness.replay.subjects.programs import ProgramSubject, read_drive, read_whole, write_drive
from harness.toolkit.analyzer import OptionValue
from harness.workers.runner import Runner
from proper16_base.options import option

RECORDS_INPUT = "input.rec"
_EMBEDDED_PACK = "pack"
_DRIVE = "drive"
_INPUTS = "inputs"


def record_text(
    analyzer: str,
    text: Path | None,
    folder: Path,
    runner: Runner,
    *,
    pack: str | None = None,
    options: Mapping[str, OptionValue] | None = None,
    encoding: str | None = None,
    settings: Settings | None = None,
    tolerance: Tolerance | None = None,
    embed: bool = False,
) -> Replay:
    """Makes a corpus from lines of text or a unit file; for None, from standard input."""
    prepared = prepare(analyzer, pack)
    with _new_corpus(folder) as draft:
        name = _copy_input(text, encoding, draft)
        if embed:
            prepared.pack.copy_to(draft / _EMBEDDED_PACK)
        link = Link(f"./{_EMBEDDED_PACK}") if embed else _pack_link(prepared.pack, folder)
        work = Analysis(analyzer, link, name, dict(options or {}))
        manifest = Manifest(work, settings or Settings(), tolerance or Tolerance())
        subject = AnalyzerSubject(prepared, draft / name, work.options)
        loaded = Loaded(Corpus(folder, manifest), subject, manifest.settings, manifest.tolerance)
        return _write_accepted(loaded, manifest, runner, draft)


def record_program(
    program: Path,
    inputs: Sequence[Path | None],
    folder: Path,
    runner: Runner,
    *,
    arguments: str = "",
    drive: Path | None = None,
    env: Mapping[str, str] | None = None,
    settings: Settings | None = None,
    tolerance: Tolerance | None = None,
    embed: bool = False,
) -> Replay:
    """Makes a corpus with a run for each input, which is its standard input; or one run without."""
    code = read_whole(program)
    with _new_corpus(folder) as draft:
        runs = tuple(Run(arguments, _copy_stdin(each, draft)) for each in inputs) or (Run(arguments),)
        if drive:
            write_drive(read_drive(drive), draft / _DRIVE)
        if embed:
            (draft / program.name).write_bytes(code)
        link = Link(f"./{program.name}") if embed else link_to(program, folder)
        work = Program(link, runs, _DRIVE if drive else None, dict(env or {}))
        manifest = Manifest(work, settings or Settings(), tolerance or Tolerance())
        subject = ProgramSubject(program, work, draft)
        loaded = Loaded(Corpus(folder, manifest), subject, manifest.settings, manifest.tolerance)
        return _write_accepted(loaded, manifest, runner, draft)


def accept_corpus(corpus: Corpus, runner: Runner, overrides: Overrides | None = None) -> Replay:
    """Makes today's results, costs and overrides the corpus's own. The replay says what that changed."""
    overrides = overrides or Overrides()
    loaded = load(corpus, overrides)
    _check_writable(corpus.folder)
    try:
        comparison = Comparison(loaded)
    except InputError:
        # Accepting is also how missing and damaged files are written anew.
        comparison = None
    work = corpus.manifest.work
    if isinstance(work, Analysis) and overrides.pack:
        work = replace(work, pack=_pack_link(open_pack(overrides.pack), corpus.folder))
    elif isinstance(work, Program) and overrides.program:
        work = replace(work, program=link_to(overrides.program, corpus.folder))
    with TemporaryDirectory(prefix="proper16-") as scratch:
        manifest = Manifest(work, loaded.settings, loaded.tolerance)
        replay = _write_accepted(loaded, manifest, runner, Path(scratch), comparison)
        replace_accepted(corpus.folder, Path(scratch))
    return replay


@contextmanager
def _new_corpus(folder: Path) -> Iterator[Path]:
    _check_free(folder)
    _check_writable(next(each for each in folder.resolve().parents if each.exists()))
    with TemporaryDirectory(prefix="proper16-") as scratch:
        yield Path(scratch)
        _check_free(folder)
        with atomic_folder(folder) as beside:
            for path in Path(scratch).iterdir():
                shutil.move(path, beside)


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


def _check_writable(folder: Path) -> None:
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"{folder}: a corpus cannot be written here, since this is not a writable folder")


def _pack_link(pack: Pack, folder: Path) -> Link:
    return Link(pack.name) if pack.bundled and pack.name in bundled_packs() else link_to(pack.folder, folder)


def _copy_input(source: Path | None, encoding: str | None, draft: Path) -> str:
    """Text is kept as clean UTF-8, so that line N is record N. Gives the copy's name."""
    place, records = STANDARD_INPUT if source is None else str(source), draft / RECORDS_INPUT
    with records.open("w+b") as copy:
        with sys.stdin.buffer if source is None else source.open("rb") as stream:
            shutil.copyfileobj(stream, copy)
        copy.seek(0)
        is_text = not is_unit_file(copy.read(RECORD_SIZE))
        copy.seek(0)
        if is_text:
            with _text_file(draft / TEXT_INPUT) as out:
                lines = (
                    line.strip() for _, line in iter_lines(copy, encoding, place, named_by=option("encoding"))
                )
                count = _write_lines(out, filter(None, lines))
        else:
            count = sum(1 for _ in UnitReader(copy, place))
    if not count:
        raise InputError(f"{place}: there is no text in it to record")
    if is_text:
        records.unlink()
    return TEXT_INPUT if is_text else RECORDS_INPUT


def _copy_stdin(source: Path | None, draft: Path) -> str:
    (draft / _INPUTS).mkdir(exist_ok=True)
    wanted = name = source.name if source else "stdin"
    copies = 1
    while (draft / _INPUTS / name).exists():
        copies += 1
        name = f"{copies}-{wanted}"
    (draft / _INPUTS / name).write_bytes(read_whole(source) if source else sys.stdin.buffer.read())
    return f"{_INPUTS}/{name}"


def _write_accepted(
    loaded: Loaded, manifest: Manifest, runner: Runner, draft: Path, comparison: Comparison | None = None
) -> Replay:
    try:
        replay = gather(loaded, _written(loaded, run_batches(loaded, runner), draft), comparison)
    except MachineError as error:
        raise type(error)(f"{loaded.corpus.name}: {error}") from None
    hashes = current_hashes(replace(loaded, corpus=Corpus(draft, manifest)))
    try:
        (draft / MANIFEST).write_bytes(replace(manifest, hashes=hashes).to_toml().encode())
    except UnicodeEncodeError as error:
        line = error.object[: error.end].rpartition("\n")[2]
        raise InputError(f"a manifest holds only UTF-8, and this is not: {line!a}") from None
    return replay


def _written(loaded: Loaded, batches: Iterator[BatchResult], draft: Path) -> Iterator[BatchResult]:
    """Passes the batches on, writing the goldens and the baseline on the way."""
    subject = loaded.subject
    (draft / GOLDEN).mkdir()
    with ExitStack() as files:
        baseline = files.enter_context(_text_file(draft / BASELINE))
        _write_lines(baseline, baseline_heading(subject.cost_stages))
        goldens = {}
        for stage in subject.result_stages:
            goldens[stage] = files.enter_context(_text_file(draft / GOLDEN / f"{stage}.txt"))
            _write_lines(goldens[stage], [GOLDEN_HEADER])
        for batch in batches:
            _write_lines(baseline, baseline_lines(batch, subject.cost_stages))
            for record in batch.records:
                if record.disagreement:
                    raise EnginesDisagree(record.disagreement)
                for stage, file in goldens.items():
                    _write_lines(file, block_lines(record.number, record.text, record.goldens[stage]))
            yield batch


def _text_file(path: Path) -> TextIO:
    return path.open("w", encoding="utf-8", newline="\n")


def _write_lines(file: TextIO, lines: Iterable[str]) -> int:
    return sum(file.write(f"{line}\n") > 0 for line in lines)
