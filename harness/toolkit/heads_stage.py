"""What an analyzer declares to have the `heads` stage."""

from harness.toolkit.analyzer import Option, Stage
from harness.toolkit.heads.linker import HEADS_ROW, HEADS_STAGE
from harness.toolkit.heads.ranking import CHOSEN_ROW

HEADS = Stage(HEADS_STAGE, CHOSEN_ROW + HEADS_ROW)
SKIP_GRAMMAR = Option(
    "skip-grammar", "With a pack that has preferences, link the best cut's words without parsing.", flag=True
)
