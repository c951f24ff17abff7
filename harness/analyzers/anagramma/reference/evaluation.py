"""Stage 4: links predicates to arguments, anaphors to antecedents, and parallel parts to each other."""

from harness.analyzers.anagramma.reference.grammar.symbols import EMPTY
from harness.analyzers.anagramma.reference.paragraph import Paragraph
from harness.analyzers.anagramma.reference.spelling import role_label
from harness.analyzers.anagramma.reference.symbols import Symbol, onwards

STAGE = "evaluation"
TRACE_KIND = "4"
LINKS_KIND = "E"
EMPTY_MARK = "'"


def evaluate(paragraph: Paragraph, symbols: list[Symbol]) -> None:
    """Phrases inside others come back into the string, so that a partial parse can be linked as well."""
    run, string = paragraph.run, paragraph.string
    run.stage(STAGE)
    string.first = last = None
    for symbol in symbols:
        if not paragraph.rewriter.passes(symbol, paragraph.syntax.visible):
            run.count("symbol discarded")
            string.discard(symbol)
            continue
        run.count("symbol evaluated")
        symbol.next, symbol.prev = None, last
        symbol.earlier = last or (paragraph.symbols[-1] if paragraph.symbols else None)
        if last:
            last.next = symbol
        else:
            string.first = symbol
        last = symbol
    paragraph.rewriter.run_program(paragraph.syntax.evaluation, TRACE_KIND)
    paragraph.symbols += onwards(string.first)


def write_links(paragraph: Paragraph) -> None:
    """One row for the paragraph, since a later sentence may add to an earlier one: `5 WHO 1 WHEN 3,7 ...`"""
    run = paragraph.run
    run.stage(STAGE)
    roles = paragraph.syntax.vocabulary.roles

    def place(symbol: Symbol) -> str:
        return paragraph.speller.number(symbol.number) + (EMPTY_MARK if symbol.features & EMPTY else "")

    groups = []
    for symbol in paragraph.symbols:
        if symbol.links:
            run.count("link written", len(symbol.links))
            links = (role_label(roles[role]) + place(filler) for role, filler in symbol.links)
            groups.append(place(symbol) + "".join(links))
    run.write(LINKS_KIND, ",".join(groups))
