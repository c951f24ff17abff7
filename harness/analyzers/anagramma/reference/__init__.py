"""ANAGRAMMA in Python: a stage a module, and the grammar that drives them."""
