"""A whole TIL pack, checked and numbered for both engines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from corpus.errors import InputError
from corpus.pack import Line, Pack, PackError, Problems
from harness.toolkit.heads.preferences import Preferences, read_preferences

from ..prolog.terms import Functor, Term, arguments, functor, numbered
from ..prolog.tokens import Place
from ..translator.corners import WORD_LABEL, corner_rules, daughters, endless_rules
from ..translator.dcg import Translation, translate
from ..translator.notation import DcgRule, is_words
from .code import FAIL, Instruction
from .lexicon import Entry, add_word, read_lexicon
from .links import Links, find_links
from .rules import SPELLED, RuleCompiler, category_key, constraining, parsing_order
from .script import Script, read_script
from .settings import Settings, manifest_error, read_settings
from .store import Encoder, Pairs

ID_FILE, LP_FILE, SCRIPT_FILE = "rules.id", "rules.lp", "script.txt"
MOST_CATEGORIES = 255
MOST_RULES = 20_000


class Category(NamedTuple):
    name: str
    rules: int
    """The first instruction of the rules that have this left corner."""
    links: Links


class Reading(NamedTuple):
    category: int
    args: int


@dataclass(frozen=True)
class Grammar:
    settings: Settings
    script: Script
    categories: list[Category]
    """Numbered from 1, after the end of the line."""
    start: int
    instructions: list[Instruction]
    pairs: Pairs
    words: dict[str, Entry]
    readings: dict[Term, Reading]
    """The categories of words and tokens, in code."""
    preferences: Preferences | None


def read_rules(pack: Pack) -> Translation:
    return translate(
        pack.text(ID_FILE), pack.text(LP_FILE), *(str(pack.folder / f) for f in (ID_FILE, LP_FILE))
    )


def read_grammar(pack: Pack) -> Grammar:
    try:
        return _read_grammar(pack)
    except InputError as error:
        raise PackError(str(error)) from None


def _read_grammar(pack: Pack) -> Grammar:
    settings = read_settings(pack)
    script_place = Place(str(pack.folder / SCRIPT_FILE), 1)
    script = read_script(pack.lines(SCRIPT_FILE), Line(*script_place, ""))
    words = read_lexicon(pack)
    rules = list(_without_words(_checked(corner_rules(read_rules(pack).rules)), words))
    lexical = {each.category: script_place for each in script.classes if each.category is not None}
    for entry in words.values():
        for category in entry.counts:
            lexical.setdefault(category, entry.place)

    defined = {category_key(category, place): place for category, place in lexical.items()}
    defined |= {functor(rule.mother): rule.place for rule in rules}
    _check_categories(defined, rules)
    numbers = {key: number for number, key in enumerate(parsing_order(list(defined), rules), 1)}
    starts = [
        number for (name, arity), number in numbers.items() if name == settings.start and arity != SPELLED
    ]
    if len(starts) != 1:
        raise manifest_error(
            pack, f"`start` must name one category, but {len(starts)} are called {settings.start}"
        )

    encoder = Encoder()
    compiler = RuleCompiler(numbers, encoder)
    categories = _categories(numbers, rules, compiler.compile(rules), starts[0])
    readings = {
        category: Reading(
            numbers[category_key(category, place)],
            encoder.sequence(() if is_words(category) else constraining(arguments(category)), place),
        )
        for category, place in lexical.items()
    }
    instructions = compiler.code.instructions
    return Grammar(
        settings,
        script,
        categories,
        starts[0],
        instructions,
        encoder.pairs,
        words,
        readings,
        read_preferences(pack),
    )


def _checked(rules: list[DcgRule]) -> list[DcgRule]:
    if len(rules) > MOST_RULES:
        raise rules[MOST_RULES].place.error(f"the parser takes at most {MOST_RULES:,} DCG rules")
    for endless in endless_rules(rules):
        name = functor(endless.mother)[0]
        raise endless.place.error(f"by this rule {name} can consist of itself alone, in endless ways")
    return rules


def _without_words(rules: Sequence[DcgRule], words: dict[str, Entry]) -> Iterator[DcgRule]:
    """Moves into the lexicon the words that the rules spell out."""
    for rule in rules:
        for word in filter(is_words, rule.body):
            category = numbered(rule.mother) if len(rule.body) == 1 else word
            add_word(words, category_key(word, rule.place)[0], category, rule.place)
        if len(rule.body) > 1 or not is_words(rule.body[0]):
            yield rule


def _check_categories(defined: dict[Functor, Place], rules: Sequence[DcgRule]) -> None:
    used = {category_key(daughter, rule.place): rule.place for rule in rules for daughter in daughters(rule)}
    with Problems() as problems:
        for number, ((name, arity), place) in enumerate(defined.items()):
            if number == MOST_CATEGORIES:
                raise PackError(f"{place}: a pack may have at most {MOST_CATEGORIES} categories")
            if arity != SPELLED and not f"_{name}".isidentifier():
                problems.add(
                    PackError(f"{place}: a category's name has only letters, digits and _: {name!r}")
                )
        for (name, arity), place in used.items():
            if (name, arity) not in defined:
                others = [f"{name}/{other}" for same, other in defined if same == name and other != SPELLED]
                hint = f"; there is {others[0]}" if others else ""
                problems.add(PackError(f"{place}: no rule or word makes {name}/{arity}{hint}"))


def _categories(
    numbers: dict[Functor, int], rules: Sequence[DcgRule], code: dict[int, int], start: int
) -> list[Category]:
    shapes = (
        (numbers[functor(rule.mother)], [numbers[category_key(each, rule.place)] for each in daughters(rule)])
        for rule in rules
    )
    links = find_links(shapes, len(numbers), start)
    names = ["", *(WORD_LABEL if arity == SPELLED else name for name, arity in numbers)]
    return [Category(name, code.get(number, FAIL), links[number]) for number, name in enumerate(names)]
