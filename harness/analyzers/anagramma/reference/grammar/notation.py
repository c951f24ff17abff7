"""Reads one rule: `NUMBER: SYMBOL... , CONDITION... -> ACTION, ...`. docs/anagramma-rules.md explains it."""

import re

from corpus.pack import Line
from harness.analyzers.anagramma.reference.grammar.rules import (
    MOST_STEPS,
    MOST_VARIABLES,
    Action,
    Mode,
    Motion,
    Operation,
    Rule,
    Step,
)
from harness.analyzers.anagramma.reference.grammar.symbols import (
    ANYTHING,
    FINAL,
    NAME,
    Vocabulary,
    byte_masks,
)

MOST_RULE_NUMBER = 65535
MOST_ACTIONS = 32

_TEST = r"(?=[^\s:])[^\s\[\]:]*(?:\[[^\[\]]*\])?"
_NAMED = rf"(?:(?P<name>\w+):)?(?P<test>{_TEST})"
_RULE = re.compile(r"(?P<number>[0-9]{1,9}):(?P<pattern>.+?)->(?P<actions>.+)")
_ELEMENT = re.compile(rf"\s*{_NAMED}(?!\S)")
_CONDITION = re.compile(
    rf"(?:(?P<mode>no|each)\s+)?(?:(?P<origin>\w+)\.)?(?P<motion>{NAME})\s+{_NAMED}"
    rf"(?:\s+until\s+(?P<barrier>{_TEST}))?"
)
_REDUCE = re.compile(rf"(?:(?P<target>\w+):)?(?P<category>{NAME})")
_SET = re.compile(r"(?P<target>\w+)\[(?P<names>[^\[\]]+)\]")
_ASSIGN = re.compile(rf"(?P<target>\w+)\.(?P<what>{NAME})\s*=\s*(?P<other>\w+)")
_PAIRED = re.compile(r"(?P<target>\w+)\s+(?P<verb>covers|joins)\s+(?P<other>\w+)")
_INSERT = re.compile(
    rf"insert\s+(?:(?P<name>\w+):)?(?P<category>{NAME})(?:\[(?P<names>[^\[\]]*)\])?\s+after\s+(?P<other>\w+)"
)
_LIFT = re.compile(r"lift\s+(?P<target>\w+)")

_MOTIONS = {
    "next": Motion.RIGHT,
    "right": Motion.RIGHT,
    "prev": Motion.LEFT,
    "left": Motion.LEFT,
    "near": Motion.NEAR,
    "earlier": Motion.EARLIER,
    "is": Motion.IS,
    "like": Motion.LIKE,
}
_MODES = {None: Mode.FIRST, "each": Mode.EACH, "no": Mode.NO}


def read_rule(line: Line, vocabulary: Vocabulary) -> Rule:
    match = _RULE.fullmatch(line.text)
    if not match:
        raise line.error("expected `package NAME`, `cycle NAME` or a rule such as `5: ADJ N2 -> N1`")
    number = int(match["number"])
    if number > MOST_RULE_NUMBER:
        raise line.error(f"a rule's number may be at most {MOST_RULE_NUMBER}")
    reader = _RuleReader(line, vocabulary)
    symbols, *conditions = match["pattern"].split(",")
    reader.read_symbols(symbols.strip())
    for condition in conditions:
        reader.read_condition(condition.strip())
    for action in match["actions"].split(","):
        reader.read_action(action.strip())
    return reader.finish(number)


class _RuleReader:
    def __init__(self, line: Line, vocabulary: Vocabulary) -> None:
        self._line = line
        self._vocabulary = vocabulary
        self._steps: list[Step] = []
        self._texts: list[str] = []
        self._actions: list[Action] = []
        self._variables: dict[str, int] = {}
        self._adjacent = 0
        """How many steps the left side proper has."""
        self._inserted = 0
        self._head: int | None = None

    def read_symbols(self, text: str) -> None:
        at = 0
        while at < len(text) or not self._steps:
            match = _ELEMENT.match(text, at)
            if not match:
                raise self._line.error(f"expected a symbol such as n:N2[disease] at {text[at:].strip()!r}")
            test = self._vocabulary.test(self._line, match["test"])
            origin = max(self._adjacent - 1, 0)
            self._add_step(match["name"], Step(Motion.RIGHT, Mode.FIRST, origin, test, ANYTHING))
            self._texts.append(match[0].strip())
            self._adjacent += 1
            at = match.end()

    def read_condition(self, text: str) -> None:
        match = _CONDITION.fullmatch(text)
        if not match:
            raise self._line.error(f"{text!r} is not a condition such as `no left FIN until PUNCT`")
        word, mode = match["motion"], _MODES[match["mode"]]
        if word not in _MOTIONS and word not in self._vocabulary.roles:
            raise self._line.error(f"{word!r} is neither a role nor one of {', '.join(_MOTIONS)}")
        motion = _MOTIONS.get(word, Motion.LINK)
        edge = self._adjacent - 1 if motion is Motion.RIGHT else 0
        origin = self._variable(match["origin"]) if match["origin"] else edge
        barrier = ANYTHING if word in ("next", "prev") else None
        if match["barrier"]:
            if barrier or motion > Motion.NEAR:
                raise self._line.error(f"`until` goes with left, right, near and earlier, not with {word}")
            barrier = self._vocabulary.test(self._line, match["barrier"])
        if motion is Motion.LIKE:
            step = Step(motion, mode, origin, ANYTHING, operand=self._variable(match["test"]), local=False)
        else:
            step = Step(
                motion,
                mode,
                origin,
                self._vocabulary.test(self._line, match["test"]),
                barrier,
                self._vocabulary.role(self._line, word) if motion is Motion.LINK else 0,
                self._steps[origin].local and motion not in (Motion.EARLIER, Motion.LINK),
            )
        if mode is Mode.NO and match["name"]:
            raise self._line.error(f"a condition with `no` finds nothing to call {match['name']}")
        self._add_step(match["name"], step)
        self._texts.append(text)

    def read_action(self, text: str) -> None:
        if match := _INSERT.fullmatch(text):
            self._read_insertion(match)
        elif match := _LIFT.fullmatch(text):
            self._read_lifting(self._variable(match["target"]))
        elif match := _PAIRED.fullmatch(text):
            target, other = (self._local_variable(match[part]) for part in ("target", "other"))
            operation = Operation.COVER if match["verb"] == "covers" else Operation.JOIN
            self._actions.append(Action(operation, target, other=other))
        elif match := _ASSIGN.fullmatch(text):
            self._read_assignment(match)
        elif match := _SET.fullmatch(text):
            self._set(self._variable(match["target"]), match["names"])
        elif match := _REDUCE.fullmatch(text):
            self._read_reduction(match)
        else:
            raise self._line.error(f"{text!r} is not an action such as n:N1, n[negated] or n.who = p")

    def finish(self, number: int) -> Rule:
        if self._head is not None and self._adjacent > 1:
            # Last, so that the other actions find every symbol still in the string.
            self._actions.append(Action(Operation.ABSORB, self._head, self._adjacent))
        moves = any(action.operation in (Operation.ABSORB, Operation.LIFT) for action in self._actions)
        if moves and any(step.mode is Mode.EACH for step in self._steps):
            raise self._line.error("a rule that joins or lifts symbols cannot use `each`")
        if len(self._actions) > MOST_ACTIONS:
            raise self._line.error(f"a rule may make at most {MOST_ACTIONS} changes")
        needs = {need for step in self._steps for need in step.needs if len(byte_masks(need)) == 1}
        # Every sentence has a final symbol.
        first, second, *_ = (
            *sorted(needs, key=lambda need: (self._vocabulary.weight(need), need)),
            FINAL,
            FINAL,
        )
        return Rule(
            number, self._line, tuple(self._steps), tuple(self._actions), tuple(self._texts), (first, second)
        )

    def _read_insertion(self, match: re.Match[str]) -> None:
        after = self._local_variable(match["other"])
        target = len(self._steps) + self._inserted
        if target >= MOST_VARIABLES:
            raise self._line.error(f"a rule may find and insert at most {MOST_VARIABLES} symbols")
        self._inserted += 1
        self._name(match["name"], target)
        self._actions.append(Action(Operation.INSERT, target, self._category(match["category"]), after))
        self._set(target, match["names"] or "")

    def _read_lifting(self, last: int) -> None:
        at = last
        while 0 < at < len(self._steps) and self._steps[at].motion is Motion.RIGHT:
            at = self._steps[at].origin
        if at or not last or any(action.operation is Operation.LIFT for action in self._actions):
            raise self._line.error(
                "a rule may lift once, up to a symbol that it found to the right of its first"
            )
        self._actions.append(Action(Operation.LIFT, last))

    def _read_assignment(self, match: re.Match[str]) -> None:
        target, other, what = self._variable(match["target"]), self._variable(match["other"]), match["what"]
        if what == "category":
            raise self._line.error("a category is given by its name, not copied")
        if field := self._vocabulary.fields.get(what):
            self._actions.append(Action(Operation.COPY, target, field.number, other))
        else:
            self._actions.append(
                Action(Operation.LINK, target, self._vocabulary.role(self._line, what), other)
            )

    def _read_reduction(self, match: re.Match[str]) -> None:
        head = self._variable(match["target"]) if match["target"] else 0
        if self._head is not None or head >= self._adjacent:
            raise self._line.error("a rule has one head, which is a symbol before the first comma")
        self._head = head
        self._actions.append(Action(Operation.CATEGORY, head, self._category(match["category"])))

    def _set(self, target: int, names: str) -> None:
        for name in names.split():
            if name in self._vocabulary.roles:
                raise self._line.error(f"{name} is a role: write x.{name} = y")
            if name in self._vocabulary.categories:
                self._actions.append(Action(Operation.CATEGORY, target, self._category(name)))
                continue
            field = self._vocabulary.exclusive.get(name)
            bit = self._vocabulary.bit(self._line, name)
            self._actions.append(Action(Operation.SET, target, bit, field.number if field else 0))

    def _add_step(self, name: str | None, step: Step) -> None:
        if len(self._steps) == MOST_STEPS:
            raise self._line.error(f"a rule may have at most {MOST_STEPS} symbols and conditions")
        self._name(name, len(self._steps))
        self._steps.append(step)

    def _name(self, name: str | None, variable: int) -> None:
        if name in self._variables:
            raise self._line.error(f"the rule calls two symbols {name}")
        if name:
            self._variables[name] = variable

    def _variable(self, name: str) -> int:
        if name not in self._variables:
            raise self._line.error(f"the rule has not called any symbol {name}")
        return self._variables[name]

    def _local_variable(self, name: str) -> int:
        variable = self._variable(name)
        if variable < len(self._steps) and not self._steps[variable].local:
            raise self._line.error(
                f"{name} may lie outside the sentence, since a role or `earlier` led to it"
            )
        return variable

    def _category(self, name: str) -> int:
        if name not in self._vocabulary.categories:
            raise self._line.error(f"{name!r} is not a category of features.txt")
        return self._vocabulary.categories[name]
