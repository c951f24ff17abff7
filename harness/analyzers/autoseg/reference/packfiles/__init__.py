"""Reads an AUTOSEG pack's text files; docs/autoseg-packs.md describes them."""
