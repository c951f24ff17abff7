"""Reads the file of one stage: packages and cycles of numbered rules."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from corpus.pack import Line, Problems
from harness.analyzers.anagramma.reference.grammar.notation import read_rule
from harness.analyzers.anagramma.reference.grammar.rules import (
    PAGE_BYTES,
    Motion,
    Operation,
    Package,
    Program,
    Rule,
)
from harness.analyzers.anagramma.reference.grammar.symbols import ANYTHING, Test, Vocabulary
from harness.analyzers.anagramma.reference.grammar.termination import check_cycle

_KEYWORDS = {
    Operation.INSERT: "insert a symbol",
    Operation.LIFT: "lift a clause",
    Operation.ABSORB: "join symbols",
}


class Limits(NamedTuple):
    """What the rules of one stage may do."""

    barred: tuple[Operation, ...] = ()
    looks_back: bool = False
    """Whether they see earlier sentences."""


def read_program(
    lines: Iterable[Line], vocabulary: Vocabulary, limits: Limits, page_numbers: Iterator[int]
) -> Program:
    groups: list[tuple[str, str, list[Rule]]] = []
    last_number = -1
    with Problems() as problems:
        for line in _joined(lines):
            with problems.caught():
                keyword, *name = line.text.split(maxsplit=1)
                if keyword in ("package", "cycle", "paged") and name:
                    groups.append((name[0], keyword, []))
                    continue
                rule = read_rule(line, vocabulary)
                _check_stage(rule, limits)
                if not groups:
                    raise line.error("the first rule needs a line `package NAME` or `cycle NAME` before it")
                previous, last_number = last_number, rule.number
                if rule.number <= previous:
                    raise line.error(f"rule {rule.number} follows rule {previous}; the numbers must rise")
                name_so_far, kind, rules = groups[-1]
                if kind == "paged" and _page_bytes([rule]) > PAGE_BYTES:
                    raise line.error(f"rule {rule.number} is too long for a page of {PAGE_BYTES} bytes")
                if kind == "paged" and _page_bytes([*rules, rule]) > PAGE_BYTES:
                    groups.append((name_so_far, kind, []))
                groups[-1][2].append(rule)
        # A page needs no gate, since its rules' keys stay in memory and say more.
        packages = tuple(
            Package(name, False, tuple(rules), page=next(page_numbers))
            if kind == "paged"
            else Package(name, kind == "cycle", tuple(rules), gate(map(_requirements, rules), vocabulary))
            for name, kind, rules in groups
            if rules
        )
        for package in packages:
            if package.repeats:
                with problems.caught():
                    check_cycle(package, vocabulary)
    return packages


def _page_bytes(rules: Sequence[Rule]) -> int:
    """A page holds its rules' tests, then the rules and a zero. Its first byte says where the rules begin."""
    tests = {step.test.encoded for rule in rules for step in rule.steps}
    return 2 + sum(map(len, tests)) + sum(8 + 4 * len(rule.steps) + 3 * len(rule.actions) for rule in rules)


def _joined(lines: Iterable[Line]) -> Iterator[Line]:
    """A line that ends in a comma or an arrow goes on in the next, and so does one before an arrow."""
    held: Line | None = None
    for line in lines:
        if held and (held.text.endswith((",", "->")) or line.text.startswith("->")):
            held = held._replace(text=f"{held.text} {line.text}")
            continue
        if held:
            yield held
        held = line
    if held:
        yield held


def _check_stage(rule: Rule, limits: Limits) -> None:
    for action in rule.actions:
        if action.operation in limits.barred:
            raise rule.line.error(f"a rule of this stage cannot {_KEYWORDS[action.operation]}")
    if not limits.looks_back and any(step.motion is Motion.EARLIER for step in rule.steps):
        raise rule.line.error("only evaluation can look at earlier sentences")


def _requirements(rule: Rule) -> list[int]:
    return [need for step in rule.steps for need in step.needs]


def gate(patterns: Iterable[Sequence[int]], vocabulary: Vocabulary) -> Test:
    """One set of features that holds, for each pattern, the rarest of the sets that it requires."""
    union = 0
    for choices in patterns:
        if not choices:
            return ANYTHING
        union |= min(choices, key=lambda choice: vocabulary.weight(choice & ~union))
    return Test((union,)) if union else ANYTHING
