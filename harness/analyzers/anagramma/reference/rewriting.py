"""The rule interpreter that stages 2, 3 and 4 share. firmware/anagramma/matching.asm is the twin."""

from collections.abc import Iterator

from harness.analyzers.anagramma.reference.grammar.rules import (
    MOST_VARIABLES,
    Action,
    Mode,
    Motion,
    Operation,
    Package,
    Program,
    Rule,
    Step,
)
from harness.analyzers.anagramma.reference.grammar.symbols import ANYTHING, Test
from harness.analyzers.anagramma.reference.spelling import Speller
from harness.analyzers.anagramma.reference.symbols import Symbol, SymbolString
from harness.toolkit.runtime import Runtime

NO_SKIPPING_OPTION = "no-skipping"
TRACE_OPTION = "trace"

_SCANS = {1: "symbol scanned for one mask", 2: "symbol scanned for two masks"}
# The other actions are priced by their parts: symbols absorbed, links made, entries looked up.
_PRICED_ACTIONS = {
    Operation.SET: "feature set",
    Operation.CATEGORY: "category changed",
    Operation.COPY: "field copied",
    Operation.COVER: "phrase widened",
    Operation.INSERT: "empty symbol inserted",
    Operation.LIFT: "clause lifted",
}
_WAYS = {
    Motion.RIGHT: ("next",),
    Motion.LEFT: ("prev",),
    Motion.EARLIER: ("earlier",),
    Motion.NEAR: ("prev", "next"),
}


class Rewriter:
    def __init__(self, string: SymbolString, speller: Speller, run: Runtime) -> None:
        self._string = string
        self._speller = speller
        self.run = run
        self._skips = not run.options.get(NO_SKIPPING_OPTION)
        self._traces = bool(run.options.get(TRACE_OPTION))
        self._field_masks = [0, *(field.mask for field in string.vocabulary.fields.values())]
        self._variables = [Symbol(0)] * MOST_VARIABLES
        self._applied = False

    def run_program(self, program: Program, trace_kind: str, unfinished: Test | None = None) -> bool:
        """Tries the rules in order. Ends early, with True, as soon as no symbol passes `unfinished`."""
        if self._is_finished(unfinished):
            return True
        for package in program:
            again = True
            while again and self.may_enter(package):
                again = False
                if package.page is not None:
                    self.run.count("rule page fetched")
                    self.run.prefixes(package.page_key)
                for rule in package.rules:
                    if not self.may_apply(rule) or not self._apply_everywhere(rule):
                        continue
                    self.run.count("rule applied")
                    again = package.repeats
                    if self._traces:
                        self.run.write(trace_kind, f"{rule.number}:{self._speller.categories()}")
                    if self._is_finished(unfinished):
                        return True
        return False

    def passes(self, symbol: Symbol, test: Test) -> bool:
        passed, masks_tried = test.judge(symbol.features)
        counts = self.run.meter.counts
        counts["symbol tested"] += 1
        counts["mask tried"] += masks_tried
        return passed

    def first_passing(self, symbol: Symbol | None, test: Test) -> Symbol | None:
        self.run.count("scan begun")
        quick = test.required[0] if test.quick_bytes else -1
        scanned = 0
        while symbol:
            scanned += 1
            if symbol.features & quick and self.passes(symbol, test):
                break
            symbol = symbol.next
        if test.quick_bytes:
            self.run.count(_SCANS[test.quick_bytes], scanned)
        return symbol

    def _is_finished(self, unfinished: Test | None) -> bool:
        if unfinished is None:
            return False
        self.run.count("success checked")
        return not self.first_passing(self._string.first, unfinished)

    def may_enter(self, package: Package) -> bool:
        """Package skipping. A variant may override this and the next."""
        if package.page is not None:
            self.run.count("page weighed")
            return not self._skips or any(
                self._has_keys(rule, "page's key checked") for rule in package.rules
            )
        if self._skips:
            passed, masks_tried = package.gate.judge(self._string.present)
            self.run.count("mask tried", masks_tried)
            if not passed:
                self.run.count("package skipped")
                return False
        self.run.count("package entered")
        return True

    def may_apply(self, rule: Rule) -> bool:
        return not self._skips or self._has_keys(rule, "rule's key checked")

    def _has_keys(self, rule: Rule, operation: str) -> bool:
        for key in rule.keys:
            self.run.count(operation)
            if not self._string.present & key:
                return False
        return True

    def _apply_everywhere(self, rule: Rule) -> bool:
        self.run.count("rule tried")
        self._applied = False
        symbol = self._string.first
        while symbol := self.first_passing(symbol, rule.steps[0].test):
            self._variables[0] = symbol
            self._match(rule, 1)
            # Absorbing puts the head into variable 0.
            symbol = self._variables[0].next
        return self._applied

    def _match(self, rule: Rule, index: int) -> None:
        """Acts on the rule for each way in which the steps from `index` on succeed."""
        if index == len(rule.steps):
            self._applied = True
            self.run.count("left side matched")
            for action in rule.actions:
                self._act(action)
            return
        self.run.count("condition tried")
        step = rule.steps[index]
        for symbol in self._candidates(step):
            if step.mode is Mode.NO:
                return
            self.run.count("condition met")
            self._variables[index] = symbol
            self._match(rule, index + 1)
            if step.mode is Mode.FIRST:
                return
        if step.mode is Mode.NO:
            self._match(rule, index + 1)

    def _candidates(self, step: Step) -> Iterator[Symbol]:
        """Lazy, because the actions for one candidate may change what comes after it."""
        origin = self._variables[step.origin]
        if step.motion is Motion.IS:
            if self.passes(origin, step.test):
                yield origin
        elif step.motion is Motion.LIKE:
            self.run.count("names compared")
            if self._speller.name(origin) == self._speller.name(self._variables[step.operand]):
                yield origin
        elif step.motion is Motion.LINK:
            yield from self._fillers(origin, step)
        else:
            for way in _WAYS[step.motion]:
                self.run.count("search begun")
                symbol: Symbol | None = origin
                while symbol and (symbol := self._next_to_test(symbol, way, step)):
                    if self.passes(symbol, step.test):
                        yield symbol
                    if step.barrier and (step.barrier == ANYTHING or self.passes(symbol, step.barrier)):
                        break

    def _next_to_test(self, symbol: Symbol, way: str, step: Step) -> Symbol | None:
        """With a simple barrier, the firmware hurries past symbols that lack the test's first mask."""
        following: Symbol | None = getattr(symbol, way)
        barrier = step.barrier
        if barrier == ANYTHING:
            return following
        self.run.count("masks fetched")
        if step.test.quick_bytes != 1 or (barrier and not barrier.is_one_mask):
            return following
        self.run.count("quick search")
        while following and not following.features & step.test.required[0]:
            self.run.count("symbol passed quickly")
            if barrier and following.features & barrier.required[0]:
                return None
            following = getattr(following, way)
        return following

    def _fillers(self, symbol: Symbol, step: Step) -> Iterator[Symbol]:
        at = 0
        while at < len(symbol.links):
            link = symbol.links[at]
            self.run.count("link followed")
            if link.role == step.operand and self.passes(link.filler, step.test):
                yield link.filler
                at = symbol.links.index(link)
            at += 1

    def _act(self, action: Action) -> None:
        string, variables = self._string, self._variables
        operation, target = action.operation, variables[action.target]
        if operation in _PRICED_ACTIONS:
            self.run.count(_PRICED_ACTIONS[operation])
        if operation is Operation.SET:
            self.run.count("field cleared", bool(action.other))
            target.features &= ~self._field_masks[action.other]
            string.mark(target, 1 << action.what)
        elif operation is Operation.CATEGORY:
            string.set_category(target, action.what)
        elif operation is Operation.LINK:
            string.link(target, action.what, variables[action.other])
        elif operation is Operation.COPY:
            mask = self._field_masks[action.what]
            copied = variables[action.other].features & mask
            target.features &= ~mask
            string.mark(target, copied)
        elif operation is Operation.COVER:
            target.cover(variables[action.other])
        elif operation is Operation.JOIN:
            string.join(target, variables[action.other])
        elif operation is Operation.INSERT:
            variables[action.target] = string.insert(variables[action.other], action.what)
        elif operation is Operation.LIFT:
            string.lift(variables[0], target)
        else:
            self.run.count("symbol absorbed", action.what - 1)
            for dependent in variables[: action.what]:
                if dependent is not target:
                    string.absorb(target, dependent)
            variables[0] = target
