"""TIL: ID/LP grammars, their translation to Prolog, and a left-corner parser for unspaced text."""
