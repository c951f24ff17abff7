"""Cost against RAM, and against the machine's and the corpus's other settings."""

from harness.sweep.curves import Curve, Point, Sweep
from harness.sweep.grid import USUAL_RAM, Grid, length_ranges
from harness.sweep.sweeping import sweep_corpus

__all__ = ["USUAL_RAM", "Curve", "Grid", "Point", "Sweep", "length_ranges", "sweep_corpus"]
