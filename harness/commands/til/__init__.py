"""TIL's own commands."""
