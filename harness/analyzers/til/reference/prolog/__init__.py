"""As much of Prolog as grammars are written in: terms, their syntax and unification."""
