"""Proves that a cycle ends, or names the rule that could keep it going.

Nothing takes a flag or a link away, and a cycle may not insert. So a rule can apply only so often if it
shortens the string or sets a flag or role that it requires to be absent. Every other rule must give a
symbol a new category, and those changes must not lead round in a circle.
"""

from graphlib import CycleError, TopologicalSorter

from harness.analyzers.anagramma.reference.grammar.rules import Mode, Motion, Operation, Package, Rule
from harness.analyzers.anagramma.reference.grammar.symbols import Vocabulary


def check_cycle(package: Package, vocabulary: Vocabulary) -> None:
    endless = f"the cycle {package.name} could not end"
    changes: dict[tuple[str, str], Rule] = {}
    relabelled: list[Rule] = []
    for rule in package.rules:
        operations = {action.operation for action in rule.actions}
        if Operation.INSERT in operations:
            raise rule.line.error(f"{endless}: rule {rule.number} lengthens the string")
        if Operation.ABSORB in operations or _is_guarded(rule, vocabulary):
            continue
        if Operation.CATEGORY not in operations:
            raise rule.line.error(
                f"{endless}: rule {rule.number} neither shortens the string, nor changes a category, "
                "nor sets a flag or role that it requires to be absent"
            )
        relabelled.append(rule)
    for rule in relabelled:
        changes.update(dict.fromkeys(_category_changes(rule, vocabulary), rule))
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for old, new in changes:
        sorter.add(new, old)
    try:
        sorter.prepare()
    except CycleError as error:
        circle = error.args[1]
        rule = changes[circle[0], circle[1]]
        raise rule.line.error(f"{endless}: rule {rule.number} is part of {' -> '.join(circle)}") from None


def _is_guarded(rule: Rule, vocabulary: Vocabulary) -> bool:
    lasting = ~sum(field.mask for field in vocabulary.fields.values())
    for action in rule.actions:
        if action.operation is Operation.SET:
            gained = 1 << action.what
        elif action.operation is Operation.LINK:
            gained = 1 << vocabulary.first_role_bit + action.what
        else:
            continue
        for variable, step in enumerate(rule.steps):
            tested = step.origin if step.motion is Motion.IS else variable
            if (
                tested == action.target
                and step.mode is not Mode.NO
                and step.test.forbidden & gained & lasting
            ):
                return True
    return False


def _category_changes(rule: Rule, vocabulary: Vocabulary) -> list[tuple[str, str]]:
    """Each category that the rule can find on a symbol, with the one that it gives that symbol."""
    names = {number: name for name, number in vocabulary.categories.items()}
    every_category = vocabulary.fields["category"].mask
    changes = []
    for action in rule.actions:
        if action.operation is Operation.CATEGORY:
            test = rule.steps[action.target].test
            possible = every_category & ~test.forbidden
            for choice in test.required:
                if not choice & ~every_category:
                    possible &= choice
            changes += [
                (old, names[action.what]) for old in names.values() if possible >> vocabulary.bits[old] & 1
            ]
    return changes
