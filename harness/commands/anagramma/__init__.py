"""ANAGRAMMA's own commands."""
