"""Stage 5: writes a frame for each symbol that one of the pack's patterns selects."""

from harness.analyzers.anagramma.reference.grammar.frames import Frame, Slot
from harness.analyzers.anagramma.reference.grammar.symbols import Test
from harness.analyzers.anagramma.reference.paragraph import Paragraph
from harness.analyzers.anagramma.reference.spelling import Speller
from harness.analyzers.anagramma.reference.symbols import Symbol

STAGE = "mapping"
FRAME_KIND = "F"
UNUSED_KIND = "U"
CERTAIN, SUSPECTED, CONDITIONAL = "certain", "suspected", "conditional"
AT_RISK_MARK = "!"
PRESENT, NEGATED, DOUBTFUL = "+", "-", "?"
SLOT_SEPARATOR = "\t"
"""No word has a blank in it, so no text can be mistaken for a slot."""


def map_frames(paragraph: Paragraph) -> None:
    paragraph.run.stage(STAGE)
    paragraph.run.count("symbol mapped", len(paragraph.symbols))
    for symbol in paragraph.symbols:
        if not paragraph.rewriter.passes(symbol, paragraph.syntax.framed):
            continue
        for frame in paragraph.syntax.frames:
            paragraph.run.count("frame tried")
            if paragraph.rewriter.passes(symbol, frame.test):
                fillers = [] if frame.repeated is None else symbol.fillers(frame.repeated)
                for filler in fillers or (None,):
                    _write_frame(paragraph, frame, symbol, filler)
                break
    _write_unused(paragraph)


def _write_unused(paragraph: Paragraph) -> None:
    """The numbers of the content words that no frame holds: ` 3! 7`. There is no row for none."""
    syntax, speller = paragraph.syntax, paragraph.speller
    if syntax.content is None:
        return
    paragraph.run.count("symbol checked for use", len(paragraph.symbols))
    row = ""
    for symbol in paragraph.symbols:
        if symbol.number not in speller.written and paragraph.rewriter.passes(symbol, syntax.content):
            row += f" {speller.number(symbol.number)}" + AT_RISK_MARK * _passes(
                paragraph, symbol, syntax.at_risk
            )
    if row:
        paragraph.run.write(UNUSED_KIND, row)


def _passes(paragraph: Paragraph, symbol: Symbol, test: Test | None) -> bool:
    return test is not None and paragraph.rewriter.passes(symbol, test)


def _certainty(paragraph: Paragraph, symbol: Symbol) -> str:
    """It follows the sign, and a certain frame has none."""
    if _passes(paragraph, symbol, paragraph.syntax.conditional):
        return f"{CONDITIONAL} "
    return f"{SUSPECTED} " if _passes(paragraph, symbol, paragraph.syntax.suspected) else ""


def _write_frame(paragraph: Paragraph, frame: Frame, symbol: Symbol, only: Symbol | None) -> None:
    """`only` is this copy's filler of the repeated role."""
    run = paragraph.run
    run.count("frame written")
    negated = paragraph.rewriter.passes(symbol, paragraph.syntax.negation)
    sign = NEGATED if negated else DOUBTFUL if paragraph.in_doubt else PRESENT
    row = f"{sign}{_certainty(paragraph, symbol)}{frame.section}/{frame.name}"
    for slot in frame.slots:
        parts = []
        for role, test in slot.sources:
            run.count("slot's source tried")
            if role is None:
                fillers = [symbol]
            elif only and role == frame.repeated:
                fillers = [only]
            else:
                run.count("link followed", len(symbol.links))
                fillers = symbol.fillers(role)
            if fillers := [each for each in fillers if paragraph.rewriter.passes(each, test)]:
                run.count("slot filler written", len(fillers))
                parts.append(_listed(paragraph.speller, slot, fillers))
        if parts:
            row += f"{SLOT_SEPARATOR}{slot.name}={', '.join(parts)}"
    run.write(FRAME_KIND, row)


def _listed(speller: Speller, slot: Slot, fillers: list[Symbol]) -> str:
    """Wordings that follow each other in the text read on; all else is a list."""
    text = ""
    previous: Symbol | None = None
    for filler in fillers:
        if previous:
            text += " " if not slot.base_form and previous.last + 1 == filler.first else ", "
        text += speller.base_form(filler) if slot.base_form else speller.wording(filler)
        previous = filler
    return text
