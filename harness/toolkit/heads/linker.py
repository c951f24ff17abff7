"""Gives each word a part of speech, a head and a relation. The twin is firmware/heads/linker.c."""

from collections.abc import Iterable, Mapping, Sequence

from harness.toolkit.heads.features import (
    FIELDS,
    HEAD,
    LINKING,
    NAMING,
    TAG,
    TAGGING,
    Record,
    Word,
    answers,
    feature_key,
    records_of,
)
from harness.toolkit.heads.moves import Moves, attach, measure_arc
from harness.toolkit.heads.preferences import NO_RELATION, ROOT, Decision, Preferences
from harness.toolkit.runtime import Runtime

HEADS_STAGE = "heads"
HEADS_ROW = "H"
PIECE_WORDS = 150
"""A longer line is linked in pieces, whose roots hang on the first piece's."""
RECORD_BYTES = 2 * len(FIELDS) + 8
LINKER_BYTES = RECORD_BYTES * (PIECE_WORDS + 1)


def weigh(decision: Decision, records: Sequence[Record], subjects: Sequence[int], run: Runtime) -> list[int]:
    """Each outcome's score. The twin is in firmware/heads/weights.c."""
    values = answers(decision.atoms, records, subjects)
    scores = [0] * len(decision.outcomes)
    counts = run.meter.counts
    for atoms, number in decision.templates.items():
        for _, pairs in run.prefixes(feature_key(number, [values[atom] for atom in atoms])):
            counts["feature found"] += 1
            counts["weight added"] += len(pairs) // 2
            for outcome, weight in zip(pairs[::2], pairs[1::2], strict=True):
                scores[outcome] += weight - 128
    counts["decision weighed"] += 1
    counts["question answered"] += len(values)
    counts["question step"] += sum(len(atom.steps) for atom in decision.atoms)
    counts["feature sought"] += len(decision.templates)
    counts["answer hashed"] += sum(map(len, decision.templates))
    return scores


def note_words(count: int, run: Runtime) -> None:
    """The work and the memory of the firmware's records, which it gives back after each use."""
    mark = run.heap_mark()
    for _ in range(count + 1):
        run.allocate(RECORD_BYTES)
    run.count("word noted", count)
    run.heap_release(mark)


class Linker:
    """Takes the words of one line."""

    def __init__(self, preferences: Preferences, run: Runtime) -> None:
        self._decisions, self._run = preferences.decisions, run
        self._written = self._root = 0

    def link(self, words: Sequence[Word]) -> None:
        for start in range(0, len(words), PIECE_WORDS):
            piece = words[start : start + PIECE_WORDS]
            note_words(len(piece), self._run)
            self.link_fragments(piece, {})

    def link_fragments(self, words: Sequence[Word], heads: Mapping[int, int]) -> None:
        """Writes one piece's row. It keeps the `heads` that are given, and joins the words that have none."""
        run = self._run
        run.count("piece linked")
        run.count("word linked", len(words))
        run.count("head given", len(heads))
        run.count("byte hashed", sum(len(text.encode()) for word in words for text in word.texts))
        records = records_of(words)
        for number in range(1, len(records)):
            records[number][TAG] = self._best(TAGGING, records, (number,))
        for arc in heads.items():
            attach(records, *arc)
        moves = Moves(records)
        while allowed := moves.allowed():
            run.count("move made")
            moves.make(self._best(LINKING, records, moves.subjects(), allowed) if allowed[1:] else allowed[0])
        run.write(HEADS_ROW, " ".join(self._item(records, *each) for each in enumerate(words, 1)))
        self._written += len(words)

    def _best(
        self, kind: int, records: Sequence[Record], subjects: Sequence[int], among: Iterable[int] = ()
    ) -> int:
        scores = weigh(self._decisions[kind], records, subjects, self._run)
        among = list(among or range(len(scores)))
        self._run.count("outcome compared", len(among))
        return max(among, key=scores.__getitem__)

    def _item(self, records: Sequence[Record], number: int, word: Word) -> str:
        if head := records[number][HEAD]:
            measure_arc(records, number, head)
            relation = self._name(NAMING, self._best(NAMING, records, (number, head)))
            head += self._written
        else:
            head, relation = self._root, NO_RELATION if self._root else ROOT
            self._root = self._root or self._written + number
        self._run.count("head digit", len(str(head)))
        return f"{head},{self._name(TAGGING, records[number][TAG])},{relation},{word.word_class},{word.form}"

    def _name(self, kind: int, outcome: int) -> str:
        self._run.count("outcome name passed", outcome)
        return self._decisions[kind].outcomes[outcome]
