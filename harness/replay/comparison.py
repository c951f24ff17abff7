"""Compares a run's results, record by record, with what its corpus has accepted."""

import hashlib
import re
from collections.abc import Iterable, Iterator

from harness.replay.accepted import Accepted, accepted_stages, kept_path, read_accepted, stored_hashes
from harness.replay.alignment import Matches, align_texts, match_equal
from harness.replay.baseline import Recorded, baseline_model
from harness.replay.diffs import MOST_DIFF_LINES, exact, short_diff, visible
from harness.replay.goldens import Block
from harness.replay.loading import Loaded, machine_digest
from harness.replay.results import Difference, Input, Kind, Part, RecordResult
from harness.replay.spool import Spool

INPUT_STAGE = "input"


class Comparison:
    def __init__(self, loaded: Loaded) -> None:
        """Reads all the accepted files, so that damage is found before a long run and not after it."""
        corpus, subject = loaded.corpus, loaded.subject
        self.loaded = loaded
        with corpus.reading():
            self.accepted: Spool[Accepted] = Spool()
            self.accepted_inputs: Spool[Input] = Spool()
            """These two are parts of the same, which are much quicker to go through."""
            self.accepted_costs: Spool[Recorded] = Spool()
            for each in read_accepted(corpus, subject):
                self.accepted.append(each)
                self.accepted_inputs.append(each.given)
                self.accepted_costs.append(each.cost)
            self.machine_model = baseline_model(corpus.baseline_path)
            stored = stored_hashes(corpus, accepted_stages(corpus, subject))
        self.hashes = {**subject.hashes, "machine": machine_digest(corpus.manifest.settings), **stored}
        self.changed = [
            name for name, digest in self.hashes.items() if corpus.manifest.hashes.get(name) != digest
        ]
        self.matches = self._match()

    def _match(self) -> Matches:
        old, new = self.accepted_inputs, self.loaded.subject.inputs
        if len(old) and old[0].key is not None and new[0].key is not None:
            return match_equal(map(_identity, old), map(_identity, new))
        digests = _digests(old), _digests(new)
        return align_texts(*digests, lambda index: old[index].text, lambda index: new[index].text)

    def old_self(self, record: RecordResult) -> Accepted | None:
        index = self.matches[record.number - 1]
        return None if index is None else self.accepted[index]

    def difference(self, given: Input, record: RecordResult, old: Accepted | None) -> Difference | None:
        subject = self.loaded.subject
        if record.disagreement:
            return record.disagreement._replace(own_key=given.key)
        heading = subject.heading(given.text)
        if old is None:
            last = subject.result_stages[-1]
            part = Part(last, (), subject.shown(given, record).splitlines())
            what = "the corpus has not accepted this record"
            return Difference(
                record.number,
                heading,
                INPUT_STAGE,
                what,
                [f"+ {exact(given.text)}"],
                Kind.ADDED,
                given.key,
                [part],
            )
        compared = [
            found
            for stage in subject.result_stages
            if (
                found := subject.compare(
                    given, record, stage, old.blocks.get(stage, Block(())), self._kept_file
                )
            )
        ]
        parts = [each.part for each in compared]
        if (old.given.text, tuple(old.given.kept)) != (given.text, tuple(given.kept)):
            parts.insert(0, Part(INPUT_STAGE, _input_lines(old.given), _input_lines(given)))
        if not parts:
            return None
        stage, fields = parts[0].stage, [change for each in compared for change in each.fields]
        kind = Kind.INPUT if stage == INPUT_STAGE else Kind.RESULT
        what = f"the {kind.value} (+) differs from the golden (-) at {self._place(old, stage)}"
        diff = short_diff(parts[0].old, parts[0].new) or [
            visible(str(each)) for each in fields[:MOST_DIFF_LINES]
        ]
        return Difference(record.number, heading, stage, what, diff, kind, given.key, parts, fields)

    def removed(self) -> Iterator[Difference]:
        subject = self.loaded.subject
        for index in sorted(set(range(len(self.accepted))).difference(self.matches)):
            old = self.accepted[index]
            what = f"the input has no such record, but the golden has, at {self._place(old, INPUT_STAGE)}"
            parts = [Part(stage, block.reading or block.fields, ()) for stage, block in old.blocks.items()]
            text, last = old.given.text, [part for part in parts if part.old][-1:]
            yield Difference(
                index + 1,
                subject.heading(text),
                INPUT_STAGE,
                what,
                [f"- {exact(text)}"],
                Kind.REMOVED,
                old.given.key,
                last,
            )

    def _place(self, old: Accepted, stage: str) -> str:
        stage = stage if stage in old.blocks else next(iter(old.blocks))
        return f"{self.loaded.corpus.golden_path(stage)}:{old.blocks[stage].line}"

    def _kept_file(self, digest: str) -> bytes | None:
        path = kept_path(self.loaded.corpus.kept_folder, digest)
        data = path.read_bytes() if path else None
        return data if data is not None and hashlib.sha256(data).hexdigest() == digest else None


# A whole number as a data frame saves it, alone or as a part of a key.
_NO_FRACTION = re.compile(r"(?<![^/])(-?[0-9]+)\.0+(?![^/#])")


def key_identity(key: str) -> str:
    """A spreadsheet drops a number's leading zeros, and it is still the same key."""
    return re.sub(r"(?<![^/])0+(?=[0-9]+(?:[/#]|$))", "", _NO_FRACTION.sub(r"\1", key))


def _identity(given: Input) -> str:
    return key_identity(given.key or "")


def _digests(inputs: Iterable[Input]) -> list[int]:
    hashed = (hashlib.blake2b(each.text.encode(errors="surrogatepass"), digest_size=7) for each in inputs)
    return [int.from_bytes(each.digest()) for each in hashed]


def _input_lines(given: Input) -> list[str]:
    return [exact(given.text), *(f"{exact(name)}: {exact(value)}" for name, value in given.kept)]
