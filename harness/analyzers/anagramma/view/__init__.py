"""Reads ANAGRAMMA's rows back, and shows them."""
