"""`proper16 benchmark hungarian`: ANAGRAMMA's lemmas and cases against a treebank's."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import click

from corpus.errors import InputError
from corpus.text.textio import read_text
from harness.engines.running import batches, run_reference, text_unit
from harness.toolkit.extras import needs_extra
from harness.engines.prepare import Prepared, prepare

NOMINALS = {"NOUN", "PROPN", "ADJ", "NUM", "PRON"}
PREVERB_MARK = "+"
"""The Szeged treebank puts this between some preverbs and their verbs, in lemmas."""
MISTAKES_SHOWN = 40


class Token(NamedTuple):
    form: str
    lemma: str
    upos: str
    case: str


class Sentence(NamedTuple):
    text: str
    tokens: list[Token]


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
    sentences = read_sentences(read_text(treebank), str(treebank))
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


def read_sentences(text: str, source: str) -> list[Sentence]:
    with needs_extra("benchmark"):
        from conllu import parse
        from conllu.exceptions import ParseException
    sentences = []
    try:
        for sentence in parse(text):
            words = [each for each in sentence if isinstance(each["id"], int)]
            cases = ((each["feats"] or {}).get("Case") or "" for each in words)
            tokens = [
                Token(each["form"], each["lemma"], each["upos"], case.replace("Gen", "Dat"))
                for each, case in zip(words, cases, strict=True)
            ]
            if tokens:
                sentences.append(
                    Sentence(sentence.metadata.get("text") or " ".join(each.form for each in tokens), tokens)
                )
    except (ParseException, KeyError) as error:
        cause = error if isinstance(error, ParseException) else "a word has too few fields"
        raise InputError(f"{source}: this is not CoNLL-U: {cause}") from None
    return sentences


def analyses(prepared: Prepared, sentences: Sequence[Sentence]) -> Iterator[list[Token]]:
    """What `analyze --format conllu` gives for each sentence's text, read back."""
    for units in batches(text_unit(sentence.text) for sentence in sentences):
        for unit, outcome in zip(units, run_reference(prepared, units).outcomes, strict=True):
            written = prepared.analyzer.conllu(prepared.grammar, unit, outcome.rows)
            yield [token for sentence in read_sentences(written, "the output") for token in sentence.tokens]


def score_sentences(gold: Iterable[Sentence], found: Iterable[list[Token]]) -> Score:
    """Dative and genitive count as one. A word that was cut differently is wrong."""
    score = Score()
    for sentence, tokens in zip(gold, found, strict=True):
        by_span = dict(_spans(tokens))
        for span, wanted in _spans(sentence.tokens):
            token = by_span.get(span, Token("", "", "", ""))
            if wanted.form.isalpha():
                score.lemmas.add(wanted.form, token.lemma, wanted.lemma.replace(PREVERB_MARK, ""))
                score.exact_lemmas.add(wanted.form, token.lemma, wanted.lemma)
            if wanted.upos in NOMINALS and wanted.case:
                score.cases.add(wanted.form, token.case, wanted.case)
    return score


def _spans(tokens: Iterable[Token]) -> Iterator[tuple[tuple[int, int], Token]]:
    end = 0
    for token in tokens:
        start, end = end, end + len("".join(token.form.split()))
        yield (start, end), token
