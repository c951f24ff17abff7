"""Turns rules of any length into the steps of one or two children that a packed forest needs."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from graphlib import TopologicalSorter

from harness.analyzers.autoseg.reference.grammar import (
    ANY_CONTEXT,
    INDEPENDENT,
    LINE_END,
    SENTENCE,
    UNKNOWN,
    Rule,
    Step,
    Steps,
)

NO_LEFT = 0


def unary_order(symbols: Iterable[str], rules: Sequence[Rule]) -> list[str]:
    """The symbols, each after those that one-child rules make it from. Raises graphlib.CycleError."""
    sorter: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(symbols, ()))
    for rule in rules:
        if len(rule.body) == 1:
            sorter.add(rule.result, rule.body[0])
    return list(sorter.static_order())


def binarize(symbols: Iterable[str], rules: Sequence[Rule]) -> Steps:
    ordered = [UNKNOWN, *unary_order((symbol for symbol in symbols if symbol != UNKNOWN), rules)]
    labels = {symbol: label for label, symbol in enumerate(ordered)}
    # Rules that begin alike share the labels of their first parts.
    parts: dict[tuple[str, ...], int] = {(symbol,): label for symbol, label in labels.items()}
    steps: defaultdict[int, list[Step]] = defaultdict(list)
    for number, rule in enumerate(rules):
        for length in range(2, len(rule.body)):
            part = rule.body[:length]
            if part not in parts:
                parts[part] = len(parts)
                steps[labels[part[-1]]].append(Step(parts[part[:-1]], parts[part], 0, ANY_CONTEXT, False))
        left = parts.get(rule.body[:-1], NO_LEFT)
        steps[labels[rule.body[-1]]].append(
            Step(left, labels[rule.result], number, rule.context, rule.makes_sentence)
        )

    line = len(parts)
    has_sentences = any(rule.makes_sentence for rule in rules)
    for symbol, label in labels.items():
        if symbol[0] == SENTENCE:
            steps[label] += [Step(left, line, 0, ANY_CONTEXT, True) for left in (NO_LEFT, line)]
        elif symbol[0] == INDEPENDENT and not has_sentences:
            steps[label].append(Step(NO_LEFT, line, 0, LINE_END, True))
    awaited = frozenset(step.left for each in steps.values() for step in each) - {NO_LEFT}
    return Steps(ordered, labels, [steps[label] for label in range(line + 1)], awaited)
