"""AUTOSEG's own commands."""
