"""Reads the paper's three rule tables: rules.txt (RULE-1), connections.txt (2) and merges.txt (3)."""

import re
from collections.abc import Collection
from graphlib import CycleError
from typing import NamedTuple

from corpus.pack import Line, Pack, Problems
from harness.analyzers.autoseg.reference.grammar import (
    ANY_CONTEXT,
    CONTEXT,
    ENDING,
    INDEPENDENT,
    LINE_END,
    MERGING,
    NO_CONTEXT,
    SENTENCE,
    Rule,
)
from harness.analyzers.autoseg.reference.packfiles.names import Symbols, integer, lines_of, name
from harness.analyzers.autoseg.reference.steps import unary_order

MOST_X_UNITS = 3
MOST_RULE_LENGTH = 12
MOST_CONNECTION_NUMBER = 99

_ARROW = re.compile("<-|←")
_MERGE = re.compile(r"(.+?)\s\+\s+(.+?)\s*(?:->|→)(.+)")


class Connection(NamedTuple):
    classes: tuple[str, ...]
    excepted: bool
    """The classes are those that may not precede."""

    def allowed(self, all_classes: Collection[str]) -> frozenset[str]:
        return frozenset(all_classes).difference(self.classes) if self.excepted else frozenset(self.classes)


def read_rules(pack: Pack, symbols: Symbols, problems: Problems) -> list[Rule]:
    lines: dict[Rule, Line] = {}
    seen: dict[tuple[str, tuple[str, ...]], list[Rule]] = {}
    for line in lines_of(pack, "rules.txt", required=True):
        with problems.caught():
            rule = _read_rule(line, symbols)
            for other in seen.setdefault((rule.result, rule.body), []):
                if rule.context == other.context or ANY_CONTEXT in (rule.context, other.context):
                    raise line.error(f"this rule makes the same trees as that on line {lines[other].number}")
            seen[rule.result, rule.body].append(rule)
            lines[rule] = line
    try:
        unary_order((), list(lines))
    except CycleError as error:
        loop = error.args[1][::-1]
        closing = seen[loop[0], (loop[1],)][0]
        chain = " <- ".join(symbols.spellings[symbol] for symbol in loop)
        raise lines[closing].error(f"a unary loop would give endless trees: {chain}") from None
    return list(lines)


def _read_rule(line: Line, symbols: Symbols) -> Rule:
    sides = _ARROW.split(line.text, maxsplit=1)
    head = sides[0].split()
    if len(sides) != 2 or not head:
        raise line.error("a rule looks like `TO1 2 X N <- X AD, X N`")
    symbol_at = -2 if len(head) > 1 and head[-2] in "XSABC=" and len(head[-2]) == 1 else -1
    result = symbols.read(line, " ".join(head[symbol_at:]), INDEPENDENT + SENTENCE)
    titles = head[:symbol_at]
    if len(titles) > 2 or (len(titles) == 2 and not titles[1].isdecimal()):
        raise line.error("before `<-` come the rule's name, its count of X units, and a result such as `X N`")

    parts = [part.strip() for part in sides[1].split(",")]
    context = NO_CONTEXT
    if parts[-1].startswith("(") and parts[-1].endswith(")"):
        inside = parts.pop()[1:-1].strip()
        context = inside if inside == ANY_CONTEXT else symbols.read(line, inside, CONTEXT)
    body = [symbols.read(line, part, "XBC=") for part in parts]
    if result[0] == SENTENCE:
        if context:
            raise line.error("a sentence rule takes in all its words, so it has nothing in brackets")
        # Only an = word lets another sentence follow on the line.
        context = ANY_CONTEXT if body[-1][0] == ENDING else LINE_END
    elif not context and body[-1][0] == CONTEXT:
        context = body.pop()  # The paper writes it without brackets.

    rule = Rule(name(line, titles[0]) if titles else f"R{line.number}", result, tuple(body), context)
    _check_shape(line, rule, titles[1] if len(titles) == 2 else None)
    return rule


def _check_shape(line: Line, rule: Rule, stated_count: str | None) -> None:
    groups = "".join(symbol[0] for symbol in rule.body)
    count = groups.count(INDEPENDENT)
    if not groups.startswith(INDEPENDENT):
        raise line.error("a rule must begin with an X unit")
    if count > MOST_X_UNITS or len(groups) > MOST_RULE_LENGTH:
        raise line.error(f"a rule joins at most {MOST_X_UNITS} X units, and {MOST_RULE_LENGTH} items in all")
    if ENDING in (groups[:-1] if rule.makes_sentence else groups):
        raise line.error("an = word can only end a sentence rule, whose result has the group S")
    if not rule.makes_sentence and not groups.endswith(INDEPENDENT):
        raise line.error("a phrase rule must end with an X unit, or with an X unit and one C word")
    expected = 0 if rule.makes_sentence else count
    if stated_count not in (None, str(expected)):
        raise line.error(f"this rule's count of X units is {expected}, not {stated_count}")


def read_connections(pack: Pack, problems: Problems) -> dict[int, Connection]:
    connections: dict[int, Connection] = {}
    for line in lines_of(pack, "connections.txt"):
        with problems.caught():
            head, _, listed = line.text.partition(":")
            classes = [name(line, word) for word in listed.replace(",", " ").split()]
            excepted = classes[:1] == ["except"]
            if not classes[excepted:]:
                raise line.error("a connection rule looks like `3: AUX-G-7, V-4, COP-7`")
            number = integer(line, head.strip(), "a connection number", 1, MOST_CONNECTION_NUMBER)
            if number in connections:
                raise line.error(f"connection number {number} already has a line")
            connections[number] = Connection(tuple(classes[excepted:]), excepted)
    return connections


def read_merges(pack: Pack, symbols: Symbols, problems: Problems) -> dict[str, dict[str, str]]:
    merges: dict[str, dict[str, str]] = {}
    for line in lines_of(pack, "merges.txt"):
        with problems.caught():
            if not (match := _MERGE.fullmatch(line.text)):
                raise line.error("a merge rule looks like `X V + A AUXF -> X V`")
            before, result = (symbols.read(line, match[side], "XBC=") for side in (1, 3))
            results = merges.setdefault(symbols.read(line, match[2], MERGING), {})
            if results.setdefault(before, result) != result:
                raise line.error(f"an earlier line merges these into {symbols.spellings[results[before]]}")
    return merges
