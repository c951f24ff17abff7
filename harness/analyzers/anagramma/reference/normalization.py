"""Stage 2: inserts the empty morphemes, and lifts embedded clauses out."""

from harness.analyzers.anagramma.reference.morphology import Sentence
from harness.analyzers.anagramma.reference.paragraph import Paragraph

STAGE = "normalization"
TRACE_KIND = "2"
STRING_KIND = "N"


def normalize(paragraph: Paragraph, sentence: Sentence) -> None:
    paragraph.run.stage(STAGE)
    paragraph.string.fill(sentence)
    paragraph.rewriter.run_program(paragraph.syntax.normalization, TRACE_KIND)
    paragraph.run.write(STRING_KIND, paragraph.speller.categories())
