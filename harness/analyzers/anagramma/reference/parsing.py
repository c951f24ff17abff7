"""Stage 3: rewrites the string until every symbol is in the distinguished set, or the rules run out."""

from harness.analyzers.anagramma.reference.paragraph import Paragraph
from harness.analyzers.anagramma.reference.symbols import Symbol, onwards

STAGE = "parsing"
TRACE_KIND = "3"
RESULT_KIND = "P"
PARSED, FAILED = "+", "-"
POINTER_BYTES = 2


def parse(paragraph: Paragraph) -> list[Symbol]:
    """Returns all the symbols that it began with, those now inside phrases too."""
    run, speller = paragraph.run, paragraph.speller
    run.stage(STAGE)
    symbols = list(onwards(paragraph.string.first))
    run.allocate(POINTER_BYTES * (len(symbols) + 1))
    run.count("symbol parsed", len(symbols))
    parsed = paragraph.rewriter.run_program(paragraph.syntax.parsing, TRACE_KIND, paragraph.syntax.unfinished)
    row = PARSED if parsed else FAILED
    for phrase in onwards(paragraph.string.first):
        row += f"{speller.category(phrase)}:{speller.number(phrase.first)}"
        if phrase.last != phrase.first:
            row += f"-{speller.number(phrase.last)}"
    run.write(RESULT_KIND, row)
    return symbols
