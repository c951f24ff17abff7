"""Compiles an ANAGRAMMA pack to the tables and lexicon that both engines read."""
