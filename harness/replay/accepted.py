"""What a corpus has accepted, record by record: read from its goldens and baseline, and written to them."""

import hashlib
import re
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple, TextIO

from corpus.errors import InputError
from harness.replay.baseline import (
    BASELINE_HEADER,
    MACHINE_MODEL,
    Recorded,
    baseline_heading,
    baseline_line,
    read_baseline,
)
from harness.replay.corpora import BASELINE, GOLDEN, KEPT, Corpus
from harness.replay.goldens import (
    GOLDEN_HEADER,
    REPAIR,
    Block,
    block_lines,
    damaged_golden,
    read_blocks,
    stored_digest,
    stored_version,
)
from harness.replay.results import Input, RecordResult
from harness.replay.subject import Subject

_DIGEST = re.compile("SHA-256 ([0-9a-f]{64})$")


class Accepted(NamedTuple):
    given: Input
    blocks: Mapping[str, Block]
    cost: Recorded


def as_accepted(subject: Subject, given: Input, record: RecordResult, cost: Recorded) -> Accepted:
    blocks = {
        stage: Block(record.goldens[stage], subject.reading(given, record, stage))
        for stage in subject.result_stages
    }
    return Accepted(given, blocks, cost)


def accepted_stages(corpus: Corpus, subject: Subject) -> list[str]:
    """A stage that the analyzer gained after the corpus was recorded has no golden, and that is no damage."""
    named = [stage for stage in subject.result_stages if f"{GOLDEN}/{stage}.txt" in corpus.manifest.hashes]
    return named or list(subject.result_stages)


def read_accepted(corpus: Corpus, subject: Subject) -> Iterator[Accepted]:
    """Raises InputError unless the files all hold the same records."""
    paths = {stage: corpus.golden_path(stage) for stage in accepted_stages(corpus, subject)}
    first = next(iter(paths.values()))
    from_release_1 = stored_version(first, GOLDEN_HEADER) == 1
    columns: Iterator[Any] = zip_longest(
        read_baseline(corpus.baseline_path), *map(read_blocks, paths.values())
    )
    for number, (cost, *found) in enumerate(columns, 1):
        given = _agreed(number, cost is not None, dict(zip(paths.values(), found, strict=True)), corpus)
        if from_release_1:
            given = given._replace(text=subject.from_format_1(given.text))
        yield Accepted(given, {stage: block for stage, (_, block) in zip(paths, found, strict=True)}, cost)


def _agreed(
    number: int, has_cost: bool, found: Mapping[Path, tuple[Input, Block] | None], corpus: Corpus
) -> Input:
    """The file that the others outvote is the one to blame."""
    headings = {path: each and each[0][:2] for path, each in found.items()}
    votes = list(headings.values())
    usual = max(votes, key=lambda heading: (votes.count(heading), (heading is not None) == has_cost))
    for path, each in found.items():
        if headings[path] != usual:
            line = each[1].line if each else sum(1 for _ in path.read_bytes().splitlines())
            raise damaged_golden(path, line, f"its record {number:,} is not that of the other goldens")
    first = next(iter(found.values()))
    if first is None or not has_cost:
        cause = (
            "it has more records than the goldens" if has_cost else f"it ends after {number - 1:,} records"
        )
        raise InputError(f"{corpus.baseline_path}: the baseline is damaged: {cause}; {REPAIR}")
    return first[0]


def stored_hashes(corpus: Corpus, stages: Iterable[str]) -> dict[str, str]:
    goldens = {
        f"{GOLDEN}/{each}.txt": stored_digest(corpus.golden_path(each), GOLDEN_HEADER) for each in stages
    }
    return {**goldens, BASELINE: stored_digest(corpus.baseline_path, BASELINE_HEADER)}


def kept_path(folder: Path, digest: str) -> Path | None:
    """`folder` holds a program's output files, each named by the start of its SHA-256."""
    return next(folder.glob(f"{digest[:16]}-*"), None)


class AcceptedWriter:
    """Writes the goldens and the baseline into a draft folder. A context manager."""

    def __init__(self, draft: Path, subject: Subject, model: int = MACHINE_MODEL) -> None:
        self._subject, self._kept, self._count = subject, draft / GOLDEN / KEPT, 0
        (draft / GOLDEN).mkdir()
        self._files = ExitStack()
        self._baseline = self._opened(draft / BASELINE, baseline_heading(subject.cost_stages, model))
        self._goldens = {
            stage: self._opened(draft / GOLDEN / f"{stage}.txt", [GOLDEN_HEADER])
            for stage in subject.result_stages
        }

    def __enter__(self) -> "AcceptedWriter":
        return self

    def __exit__(self, *error: object) -> None:
        self._files.close()

    def add(self, record: Accepted) -> None:
        self._count += 1
        _write(self._baseline, [baseline_line(self._count, record.cost, self._subject.cost_stages)])
        for number, (stage, file) in enumerate(self._goldens.items()):
            _write(file, block_lines(record.given, record.blocks.get(stage, Block(())), with_kept=not number))

    def keep(self, files: Mapping[str, bytes]) -> None:
        for name, data in files.items():
            self._kept.mkdir(exist_ok=True)
            (self._kept / f"{hashlib.sha256(data).hexdigest()[:16]}-{Path(name).name}").write_bytes(data)

    def keep_from(self, corpus: Corpus, record: Accepted) -> None:
        """Carries over the files of a record that stays as it was."""
        lines = (line for block in record.blocks.values() for line in block.fields)
        for found in filter(None, map(_DIGEST.search, lines)):
            if path := kept_path(corpus.kept_folder, found[1]):
                self._kept.mkdir(exist_ok=True)
                shutil.copyfile(path, self._kept / path.name)

    def _opened(self, path: Path, heading: Iterable[str]) -> TextIO:
        file = self._files.enter_context(path.open("w", encoding="utf-8", newline="\n"))
        _write(file, heading)
        return file


def _write(file: TextIO, lines: Iterable[str]) -> None:
    file.writelines(f"{line}\n" for line in lines)
