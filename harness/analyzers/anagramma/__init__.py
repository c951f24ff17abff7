"""ANAGRAMMA: Hungarian clinical text to frames."""
