"""Puts a pack's files together as one Grammar."""

from collections.abc import Iterable, Iterator, Sequence

from corpus.pack import MANIFEST, Pack, PackError, Problems
from harness.analyzers.autoseg.reference.grammar import (
    KEEP_EVERY_CUT,
    MERGING,
    NO_CLASS,
    START_CLASS,
    Entry,
    Grammar,
    Script,
)
from harness.analyzers.autoseg.reference.packfiles.characters import (
    CHARACTERS,
    IMPORTED_CHARACTERS,
    read_characters,
)
from harness.analyzers.autoseg.reference.packfiles.dictionary import (
    IMPORTED_GUESSES,
    LEAST_COST,
    MOST_COST,
    Dictionary,
    read_imported_words,
    read_matrix,
)
from harness.analyzers.autoseg.reference.packfiles.names import Symbols
from harness.analyzers.autoseg.reference.packfiles.rules import read_connections, read_merges, read_rules
from harness.analyzers.autoseg.reference.steps import binarize
from harness.toolkit.heads.preferences import read_preferences


def load_grammar(pack: Pack) -> Grammar:
    default_cost = pack.table().number("default_cost", LEAST_COST, MOST_COST, default=1)
    symbols = Symbols()
    with Problems() as problems:
        rules = read_rules(pack, symbols, problems)
        merges = read_merges(pack, symbols, problems)
        connections = read_connections(pack, problems)
        matrix = read_matrix(pack)
        dictionary = Dictionary(symbols, connections, default_cost)
        dictionary.read_imported_kinds(pack, len(matrix) if matrix else 1, problems)
        dictionary.read_entries(pack, problems)
        characters = read_characters(pack, CHARACTERS, problems)
        scripts, entries = _split_guesses(characters.scripts, dictionary.entries)
        if (pack.folder / IMPORTED_CHARACTERS).exists():
            # An imported dictionary's costs are meant for its own guesses, which replace the pack's.
            characters = read_characters(pack, IMPORTED_CHARACTERS, problems)
            guesses = read_imported_words(pack, IMPORTED_GUESSES, dictionary.imported_kinds)
            scripts, _ = _split_guesses(characters.scripts, guesses)

    named = [kind.word_class for kind in dictionary.kinds]
    named += [word_class for connection in connections.values() for word_class in connection.classes]
    classes = list(dict.fromkeys([NO_CLASS, START_CLASS, *named]))
    return Grammar(
        kinds=list(dictionary.kinds),
        entries=entries,
        imported_kinds=dictionary.imported_kinds,
        scripts=scripts,
        range_ends=characters.range_ends,
        range_scripts=characters.range_scripts,
        matrix=matrix,
        default_cost=default_cost,
        beam=pack.table().number("beam", 0, KEEP_EVERY_CUT, default=KEEP_EVERY_CUT),
        classes=classes,
        may_precede={number: connection.allowed(classes) for number, connection in connections.items()},
        merges=merges,
        rules=rules,
        steps=binarize(symbols.spellings, rules),
        spellings=symbols.spellings,
        upos=_upos(pack),
        preferences=read_preferences(pack),
    )


def idle_names(grammar: Grammar) -> Iterator[str]:
    """Likely slips, but no errors: the paper's own rule SO4 names a category that it lacks."""
    made = {kind.symbol for kind in grammar.kinds} | {rule.result for rule in grammar.rules}
    made.update(result for results in grammar.merges.values() for result in results.values())
    for rule in grammar.rules:
        for symbol in dict.fromkeys((*rule.body, rule.context)):
            if symbol in grammar.spellings and symbol not in made:
                yield f"rule {rule.name} never applies: nothing makes {grammar.spellings[symbol]}"
    for symbol in dict.fromkeys(kind.symbol for kind in grammar.kinds):
        if symbol[0] == MERGING and symbol not in grammar.merges:
            yield f"every word of {grammar.spellings[symbol]} is rejected: merges.txt has no line for it"
    used = {NO_CLASS, START_CLASS, *(kind.word_class for kind in grammar.kinds)}
    yield from (
        f"connections.txt names the class {name}, which no word has"
        for name in grammar.classes
        if name not in used
    )


def _split_guesses(scripts: Sequence[Script], entries: Iterable[Entry]) -> tuple[list[Script], list[Entry]]:
    """An entry whose headword is `<NAME>` belongs to that class of characters."""
    guesses: dict[str, list[Entry]] = {f"<{script.name}>": [] for script in scripts if script.name}
    words: list[Entry] = []
    for entry in entries:
        guesses.get(entry.headword, words).append(entry)
    return [script._replace(guesses=tuple(guesses.get(f"<{script.name}>", ()))) for script in scripts], words


def _upos(pack: Pack) -> dict[str, str]:
    table = pack.settings.get("upos", {})
    if not isinstance(table, dict) or not all(
        tag.isalpha() and isinstance(symbols, str) for tag, symbols in table.items()
    ):
        raise PackError(f'{pack.folder / MANIFEST}: under [upos], a line looks like `NOUN = "XN XNT"`')
    return {symbol: tag for tag, symbols in table.items() for symbol in symbols.split()}
