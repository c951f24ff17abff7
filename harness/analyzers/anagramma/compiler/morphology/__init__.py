"""Stage 1 of ANAGRAMMA, compiled for the firmware."""

from harness.analyzers.anagramma.compiler.morphology.layers import entries
from harness.analyzers.anagramma.compiler.morphology.sections import MORPHOLOGY_SECTIONS, tables

__all__ = ["MORPHOLOGY_SECTIONS", "entries", "tables"]
