"""`proper16 benchmark hungarian`: ANAGRAMMA's lemmas and cases against a treebank's."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import click

from corpus.errors import InputError
from harness.engines.prepare import Prepared, prepare
from harness.engines.running import batches, run_reference
from harness.toolkit.analyzer import text_unit
from harness.toolkit.conllu import read_treebank
from harness.toolkit.sentence import Sentence, Token

NOMINALS = {"NOUN", "PROPN", "ADJ", "NUM", "PRON"}
PREVERB_MARK = "+"
"""The Szeged treebank puts this between some preverbs and their verbs, in lemmas."""
MISTAKES_SHOWN = 40


@dataclass
class Tally:
    right: int = 0
    mistakes: Counter[str] = field(default_factory=Counter)

    @property
    def total(self) -> int:
        return self.right + self.mistakes.total()

    @property
    def percent(self) -> float:
        return 100 * self.right / max(self.total, 1)

    def add(self, form: str, found: str, wanted: str) -> None:
        if found == wanted:
            self.right += 1
        else:
            self.mistakes[f"{form}: {found or '(none)'}, not {wanted}"] += 1


@dataclass
class Score:
    lemmas: Tally = field(default_factory=Tally)
    exact_lemmas: Tally = field(default_factory=Tally)
    cases: Tally = field(default_factory=Tally)


@click.command()
@click.argument("treebank", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--pack", help="A pack's name or folder, such as the one that `pack import hunspell` made.")
@click.option("--mistakes", is_flag=True, help="List the commonest mistakes too.")
def hungarian(treebank: Path, pack: str | None, mistakes: bool) -> None:
    """Score lemmas and cases on TREEBANK, a CoNLL-U file, from each sentence's raw text.

    \b
    Example:
      proper16 benchmark hungarian hu_szeged-ud-dev.conllu --pack hungarian-large
    """
    sentences = read_treebank(treebank)
    if not sentences:
        raise InputError(f"{treebank}: it has no sentences")
    score = score_sentences(sentences, analyses(prepare("anagramma", pack), sentences))
    for name, tally in (
        ("lemma, alphabetic tokens", score.lemmas),
        (f"lemma, with {PREVERB_MARK} after preverbs", score.exact_lemmas),
        ("case, nominals", score.cases),
    ):
        click.echo(f"{name:30}{tally.percent:6.1f}% of {tally.total:,}")
    for tally in (score.lemmas, score.cases) if mistakes else ():
        click.echo()
        for mistake, count in tally.mistakes.most_common(MISTAKES_SHOWN):
            click.echo(f"{count:5}  {mistake}")


def analyses(prepared: Prepared, sentences: Sequence[Sentence]) -> Iterator[list[Token]]:
    """What `analyze --format conllu` gives for each sentence's text."""
    for units in batches(text_unit(sentence.text) for sentence in sentences):
        for unit, outcome in zip(units, run_reference(prepared, units).outcomes, strict=True):
            viewed = prepared.analyzer.view(prepared.grammar, unit, outcome.rows)
            yield [token for sentence in viewed for token in sentence.tokens]


def score_sentences(gold: Iterable[Sentence], found: Iterable[list[Token]]) -> Score:
    """Dative and genitive count as one. A word that was cut differently is wrong."""
    score = Score()
    for sentence, tokens in zip(gold, found, strict=True):
        by_span = dict(_spans(tokens))
        for span, wanted in _spans(sentence.tokens):
            token = by_span.get(span, Token("", ""))
            if wanted.form.isalpha():
                score.lemmas.add(wanted.form, token.lemma, wanted.lemma.replace(PREVERB_MARK, ""))
                score.exact_lemmas.add(wanted.form, token.lemma, wanted.lemma)
            if wanted.upos in NOMINALS and _case(wanted):
                score.cases.add(wanted.form, _case(token), _case(wanted))
    return score


def _case(token: Token) -> str:
    features = dict(each.partition("=")[::2] for each in token.feats.split("|"))
    return features.get("Case", "").replace("Gen", "Dat")


def _spans(tokens: Iterable[Token]) -> Iterator[tuple[tuple[int, int], Token]]:
    end = 0
    for token in tokens:
        start, end = end, end + len("".join(token.form.split()))
        yield (start, end), token
