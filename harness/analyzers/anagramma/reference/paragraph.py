"""What stages 2 to 5 share while they work through a line."""

from harness.analyzers.anagramma.reference.grammar import Syntax
from harness.analyzers.anagramma.reference.morphology import LineAnalysis, Morphology
from harness.analyzers.anagramma.reference.rewriting import Rewriter
from harness.analyzers.anagramma.reference.spelling import Speller
from harness.analyzers.anagramma.reference.symbols import Symbol, SymbolString
from harness.toolkit.runtime import Runtime


class Paragraph:
    def __init__(
        self,
        syntax: Syntax,
        morphology: Morphology,
        line: LineAnalysis,
        run: Runtime,
        rewriter: type[Rewriter],
    ) -> None:
        self.syntax = syntax
        self.run = run
        self.string = SymbolString(syntax.vocabulary, line, run)
        self.speller = Speller(syntax, morphology, self.string, run)
        self.rewriter = rewriter(self.string, self.speller, run)
        self.symbols: list[Symbol] = []
        """Those of the evaluated sentences, in which later ones look for antecedents."""
        self.in_doubt = False
        """Set while a sentence that denies something is worked in parts: the denial may lie beyond a cut."""
