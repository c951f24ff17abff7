"""Reads a TIL pack, and compiles its rules to the code that both engines run."""
