"""`pack train`: learns a pack's preferences from a treebank."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from random import Random

from corpus.errors import InputError
from corpus.pack import Line
from harness.toolkit.heads import lessons
from harness.toolkit.heads.features import (
    DECISIONS,
    ENTRY,
    FIELDS,
    LINKING,
    NAMING,
    RANKING,
    SUBJECTS,
    TAG,
    TAGGING,
    Word,
    records_of,
    text_code,
)
from harness.toolkit.heads.lessons import Example
from harness.toolkit.heads.perceptron import Perceptron
from harness.toolkit.heads.preferences import (
    MOST_OUTCOMES,
    NOTHING,
    Preferences,
    is_outcome_name,
    read_headings,
)
from harness.toolkit.sentence import Sentence

LEAST_FEATURES, MOST_FEATURES = 15_000, 150_000
"""By default, there is a line of weights for each word of the treebank, within these bounds."""
MOST_WORDS = 500
TEMPLATES = Path(__file__).with_name("templates.txt")

_ROUNDS = {TAGGING: 4, LINKING: 10, NAMING: 3, RANKING: 1}
_SHARES = {TAGGING: 0.2, LINKING: 0.7, NAMING: 0.07, RANKING: 0.03}
_SCALES = {TAGGING: 4, LINKING: 4, NAMING: 4, RANKING: 2}
_FOLDS = 3


def check_trees(treebank: Sequence[Sentence], source: Path) -> None:
    if not treebank:
        raise InputError(f"{source}: found no sentences in it")
    for number, sentence in enumerate(treebank, 1):
        place = f"{source}: sentence {sentence.comments.get('sent_id', number)}"
        if len(sentence.tokens) > MOST_WORDS:
            raise InputError(f"{place} has more than {MOST_WORDS} words")
        heads = [0, *(token.head for token in sentence.tokens)]
        for word, token in enumerate(sentence.tokens, 1):
            if token.head is None or token.head >= len(heads) or not token.form.split():
                raise InputError(f"{place}, word {word}: it needs a FORM, and a HEAD within its sentence")
        for word in range(1, len(heads)):
            above = word
            for _ in heads:
                above = heads[above] or 0
            if above:
                raise InputError(f"{place}, word {word}: its heads lead in a circle")


def learn_preferences(
    treebank: Sequence[Sentence],
    words: Sequence[Sequence[Word]],
    base: Preferences | None,
    most_features: int | None,
) -> str:
    """The text of preferences.txt. `words` are the treebank's, as the analyzer would see them."""
    tokens = [token for sentence in treebank for token in sentence.tokens]
    most_features = most_features or max(LEAST_FEATURES, min(MOST_FEATURES, len(tokens)))
    settings = ["follow-trees no", *_inherited(base)]
    settings.append(" ".join(["tags", *_commonest(token.upos for token in tokens)]))
    settings.append(" ".join(["relations", *_commonest(token.relation for token in tokens if token.head)]))
    headings = [text for text in TEMPLATES.read_text(encoding="utf-8").splitlines() if text.startswith("[")]
    preferences = read_headings(Line(str(TEMPLATES), 0, text) for text in [*settings, *headings])
    models = _trained(
        preferences, [_example(preferences, *each) for each in zip(treebank, words, strict=True)]
    )

    texts = {text_code(text): text for sentence in words for word in sentence for text in word.texts}
    lines = ["# Written by `pack train`. The weights derive from the treebank, and come under its licence."]
    lines += settings
    for kind, model in enumerate(models):
        most = round(most_features * _SHARES[kind])
        lines += _weight_lines(kind, model, most, texts, preferences.decisions[TAGGING].outcomes)
    return "\n".join(lines) + "\n"


def _inherited(base: Preferences | None) -> Iterator[str]:
    if base:
        yield f"ties {'right' if base.right_wins else 'left'}"
        yield f"daughters {'flat' if base.is_flat else 'paired'}"
        for level in sorted(set(base.strengths.values())):
            yield f"strength {level} {' '.join(name for name, own in base.strengths.items() if own == level)}"


def _commonest(names: Iterable[str]) -> list[str]:
    return [name for name, _ in Counter(filter(is_outcome_name, names)).most_common(MOST_OUTCOMES - 1)]


def _example(preferences: Preferences, sentence: Sentence, words: Sequence[Word]) -> Example:
    def numbers(kind: int, names: Iterable[str]) -> list[int]:
        known = preferences.decisions[kind].outcomes
        return [0, *(known.index(name) if name in known else 0 for name in names)]

    return Example(
        records_of(words),
        numbers(TAGGING, (token.upos for token in sentence.tokens)),
        [0, *(token.head or 0 for token in sentence.tokens)],
        numbers(NAMING, (token.relation for token in sentence.tokens)),
    )


def _trained(preferences: Preferences, examples: Sequence[Example]) -> list[Perceptron]:
    chance = Random(0)

    def rounds(kind: int, chosen: Sequence[Example]) -> Iterator[tuple[int, Example]]:
        for number in range(_ROUNDS[kind]):
            yield from ((number, example) for example in chance.sample(chosen, len(chosen)))

    def tagger(chosen: Sequence[Example]) -> Perceptron:
        model = Perceptron(preferences.decisions[TAGGING])
        for _, example in rounds(TAGGING, chosen):
            lessons.tag(model, example)
        return model

    models = [tagger(examples), *map(Perceptron, preferences.decisions[LINKING:])]
    # The later decisions learn from tags that were guessed for unseen sentences, as they will be in use.
    guessed = {}
    for fold in range(_FOLDS):
        model = tagger([example for at, example in enumerate(examples) if at % _FOLDS != fold])
        for at in range(fold, len(examples), _FOLDS):
            guessed[at] = lessons.tag(model, examples[at], learning=False)
    for at, tags in guessed.items():
        for record, tag in zip(examples[at].records, tags, strict=True):
            record[TAG] = tag
    for number, example in rounds(LINKING, examples):
        lessons.link(models[LINKING], example, chance if number else None)
    for _, example in rounds(NAMING, examples):
        lessons.name_relations(models[NAMING], example)
    for _, example in rounds(RANKING, examples):
        lessons.rank(models[RANKING], example)
    return models


def _weight_lines(
    kind: int, model: Perceptron, most: int, texts: dict[int, str], tags: Sequence[str]
) -> Iterator[str]:
    decision = model.decision
    templates = [[decision.atoms[atom] for atom in atoms] for atoms in decision.templates]

    def spelled(field: int, value: int) -> str:
        if field < ENTRY:
            return texts[value] if value else NOTHING
        return tags[value] if field == TAG else str(value)

    by_template = defaultdict(list)
    for (*values, place), weights in model.averages(_SCALES[kind], most):
        given = (
            f"{name}={weight}" for name, weight in zip(decision.outcomes, weights, strict=True) if weight
        )
        answers = (spelled(atom.field, value) for atom, value in zip(templates[place], values, strict=True))
        by_template[place].append(f"{' '.join(given)} : {' '.join(answers)}")
    for place, lines in sorted(by_template.items()):
        paths = (
            ".".join([SUBJECTS[kind][subject], *(FIELDS[each] for each in (*steps, field))])
            for subject, steps, field in templates[place]
        )
        yield f"\n[{DECISIONS[kind]} {' '.join(paths)}]"
        yield from lines
