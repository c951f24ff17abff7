"""Settling, from the start of a file, the options that a reader was not given."""
