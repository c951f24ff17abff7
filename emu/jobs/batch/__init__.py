"""Batch files, carried out by the host through the calls of whichever DOS is running."""
