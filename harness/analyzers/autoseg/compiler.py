"""An AUTOSEG pack as the tables that firmware/autoseg/tables.h describes."""

import struct
from collections.abc import Iterable, Iterator

from harness.analyzers.autoseg.reference.cuts import LEXICON_VALUE
from harness.analyzers.autoseg.reference.grammar import ANY_CONTEXT, LINE_END, NO_CONTEXT, Entry, Grammar
from harness.analyzers.autoseg.reference.packfiles.rules import MOST_CONNECTION_NUMBER
from harness.analyzers.autoseg.reference.rows import CLASS_WIDTH, SYMBOL_WIDTH
from harness.toolkit.heads.preferences import preferences_table

# The data segment, less the firmware's variables, its stack and the longest answer of a lexicon.
TABLES_AND_WORKSPACE_BYTES = 57_000
MOST_TABLE_BYTES = 34_000

_CONTEXTS = {NO_CONTEXT: 0, LINE_END: 0xFFFE, ANY_CONTEXT: 0xFFFF}
_CONNECTION_BIAS = 128
_KIND = struct.Struct("<2H3Bx")
_LABEL = struct.Struct("<3H2B")
_STEP = struct.Struct("<5H")
_SCRIPT = struct.Struct("<3Bx2H")
_GUESS = struct.Struct("<Hh")


class _Names:
    """Each name is how many blanks pad it to its column, its text and a zero byte."""

    def __init__(self) -> None:
        self.data = bytearray()

    def add(self, name: str, width: int = 0) -> int:
        offset = len(self.data)
        self.data += bytes([max(0, width - len(name))]) + name.encode() + b"\0"
        return offset


def tables(grammar: Grammar) -> list[bytes]:
    """Raises struct.error if an offset passes 16 bits."""
    steps = grammar.steps
    classes = {word_class: number for number, word_class in enumerate(grammar.classes)}
    names = _Names()
    label_table, step_table, merge_table = _label_tables(grammar, names)
    class_names = _words(names.add(word_class, CLASS_WIDTH) for word_class in classes)
    rule_names = _words(names.add(rule.name) for rule in grammar.rules)
    settings = (
        grammar.default_cost & 0xFFFF,
        grammar.beam,
        grammar.workspace_bytes,
        len(steps.symbols),
        len(classes),
        steps.line_label,
        len(grammar.matrix or ()),
        len(grammar.range_ends),
    )
    return [
        _words(settings),
        b"".join(
            _KIND.pack(steps.labels[symbol], classes[name], *rest) for symbol, name, *rest in grammar.kinds
        ),
        label_table,
        step_table,
        merge_table,
        bytes(names.data),
        class_names,
        rule_names,
        _predecessors(grammar),
        _words(grammar.range_ends),
        bytes(grammar.range_scripts),
        *_script_tables(grammar),
        bytes(cost + _CONNECTION_BIAS for row in grammar.matrix or () for cost in row),
        preferences_table(grammar.preferences),
    ]


def lexicon_entries(entries: Iterable[Entry]) -> Iterator[tuple[bytes, bytes]]:
    for headword, kind, cost, information in entries:
        yield headword.encode(), LEXICON_VALUE.pack(kind, cost) + information.encode()


def _words(values: Iterable[int]) -> bytes:
    listed = list(values)
    return struct.pack(f"<{len(listed)}H", *listed)


def _label_tables(grammar: Grammar, names: _Names) -> tuple[bytes, bytes, bytes]:
    """A label's steps and merges end where the next label's begin, so one more label closes the table."""
    symbols, numbers = grammar.steps.symbols, grammar.steps.labels
    contexts = {**numbers, **_CONTEXTS}
    labels, steps, merges = bytearray(), bytearray(), bytearray()
    for label, own_steps in enumerate([*grammar.steps.by_label, ()]):
        symbol = symbols[label] if label < len(symbols) else ""
        name, group = (names.add(symbol, SYMBOL_WIDTH), ord(symbol[0])) if symbol else (0, 0)
        labels += _LABEL.pack(name, len(steps), len(merges), group, label in grammar.steps.awaited)
        for step in own_steps:
            steps += _STEP.pack(
                step.left, step.result, step.rule, contexts[step.context], step.opens_sentence
            )
        for before, result in grammar.merges.get(symbol, {}).items():
            merges += _words((numbers[before], numbers[result]))
    return bytes(labels), bytes(steps), bytes(merges)


def _predecessors(grammar: Grammar) -> bytes:
    """For each connection number an offset, or 0; and there, a byte for each class."""
    offsets = [0] * (MOST_CONNECTION_NUMBER + 1)
    rows = bytearray()
    for number, allowed in grammar.may_precede.items():
        offsets[number] = 2 * len(offsets) + len(rows)
        rows += bytes(word_class in allowed for word_class in grammar.classes)
    return _words(offsets) + rows


def _script_tables(grammar: Grammar) -> tuple[bytes, bytes]:
    scripts, guesses = bytearray(), bytearray()
    for script in grammar.scripts:
        scripts += _SCRIPT.pack(
            script.always, script.whole_run, script.lengths, len(guesses), len(script.guesses)
        )
        guesses += b"".join(_GUESS.pack(guess.kind, guess.cost) for guess in script.guesses)
    return bytes(scripts), bytes(guesses)
