"""AUTOSEG: every cut of a line into words, and every phrase structure over them."""
