"""AUTOSEG's rows as text, JSON and CoNLL-U."""
