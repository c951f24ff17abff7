"""A treebank's words as stage 1 sees them, for `pack train`."""

from contextlib import suppress

from harness.analyzers.autoseg.reference import cuts, rows
from harness.analyzers.autoseg.reference.grammar import NO_CLASS, UNKNOWN, Grammar
from harness.analyzers.autoseg.reference.heads import seen_word
from harness.toolkit.heads.features import Word
from harness.toolkit.runtime import Refusal, Runtime
from harness.toolkit.sentence import Sentence
from harness.toolkit.workspace import Workspace


def training_words(grammar: Grammar, sentence: Sentence, run: Runtime) -> list[Word]:
    """Each takes the likeliest entry that has its span. One that stage 1 does not find is unknown."""
    cut = cuts.BestCut()
    with suppress(Refusal):
        cuts.cut(grammar, sentence.spaced_forms, grammar.beam, run, Workspace(run), cut)
    found = [word for row in run.rows if (word := rows.parse_word(row.text))]
    found.sort(key=lambda word: (word.best, -word.penalty))
    entries = {(word.start, word.next): (word.symbol, word.word_class) for word in found}
    words, start = [], 0
    for token in sentence.tokens:
        form = "".join(token.form.split())
        span = start, start + len(form)
        words.append(
            seen_word(grammar, cut, *span, *entries.get(span, (UNKNOWN, NO_CLASS)))._replace(form=form)
        )
        start += len(form)
    return words
