"""`--why N`: says in the trace why one rule did not apply. Only the reference has it."""

from harness.analyzers.anagramma.reference.grammar.rules import Mode, Package, Program, Rule
from harness.analyzers.anagramma.reference.grammar.symbols import Test
from harness.analyzers.anagramma.reference.rewriting import Rewriter
from harness.analyzers.anagramma.reference.symbols import Symbol

WHY_OPTION = "why"
EXPLANATION = "?"
"""Begins a row of the trace that explains."""


class ExplainingRewriter(Rewriter):
    """Never skips the named rule, and notes how far it got at the place where it got furthest."""

    _furthest: tuple[int, Symbol] | None = None
    _outcome = ""

    def run_program(self, program: Program, trace_kind: str, unfinished: Test | None = None) -> bool:
        self._outcome = ""
        finished = super().run_program(program, trace_kind, unfinished)
        if any(map(self._has_named, program)):
            outcome = self._outcome or "was not tried: the sentence was parsed before its turn"
            self.run.write(trace_kind, f"{EXPLANATION}rule {self.run.options[WHY_OPTION]} {outcome}")
        return finished

    def may_enter(self, package: Package) -> bool:
        return self._has_named(package) or super().may_enter(package)

    def may_apply(self, rule: Rule) -> bool:
        return self._is_named(rule) or super().may_apply(rule)

    def _apply_everywhere(self, rule: Rule) -> bool:
        self._furthest = None
        applied = super()._apply_everywhere(rule)
        # A cycle's last pass always fails, which is no news.
        if self._is_named(rule) and self._outcome != "applied":
            self._outcome = "applied" if applied else f"did not apply: {self._reason(rule)}"
        return applied

    def _match(self, rule: Rule, index: int) -> None:
        if self._furthest is None or index > self._furthest[0]:
            self._furthest = index, self._variables[0]
        super()._match(rule, index)

    def _reason(self, rule: Rule) -> str:
        if self._furthest is None:
            return f"no symbol passes `{rule.texts[0]}`"
        index, symbol = self._furthest
        word = self._string.word(symbol.number).text.decode()
        failure = "found what it forbids" if rule.steps[index].mode is Mode.NO else "found nothing"
        return f"at word {symbol.number}, {word}, `{rule.texts[index]}` {failure}"

    def _is_named(self, rule: Rule) -> bool:
        return rule.number == self.run.options[WHY_OPTION]

    def _has_named(self, package: Package) -> bool:
        return any(map(self._is_named, package.rules))
