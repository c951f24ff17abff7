"""The words of one entry, taken one at a time: names, counts and literals."""

import re
from collections import deque

from corpus.copybook.model import CopybookError, Literal
from corpus.copybook.source import Word

_FIGURATIVE: dict[str, str | bytes] = {
    **dict.fromkeys(("SPACE", "SPACES"), " "),
    **dict.fromkeys(("ZERO", "ZEROS", "ZEROES"), "0"),
    **dict.fromkeys(("QUOTE", "QUOTES"), '"'),
    **dict.fromkeys(("LOW-VALUE", "LOW-VALUES", "NULL", "NULLS"), b"\x00"),
    **dict.fromkeys(("HIGH-VALUE", "HIGH-VALUES"), b"\xff"),
}
_NUMBER = re.compile(r"[-+]?\d*[.,]?\d+")
_HEXADECIMAL = re.compile(r"[Xx].((?:[0-9A-Fa-f]{2})+).")


class WordReader:
    def __init__(self, words: list[Word], constants: dict[str, int]) -> None:
        """`constants` holds the whole numbers that level 78 has named so far."""
        self._words = deque(words)
        self._last = words[0]
        self._constants = constants

    def _literal(self) -> Literal:
        repeated = self._accept("ALL")
        word = self._take("a literal")
        if word.upper in _FIGURATIVE:
            return Literal(_FIGURATIVE[word.upper], True)
        if word.is_quoted:
            return Literal(self._quoted(word), repeated)
        if _NUMBER.fullmatch(word.text):
            return Literal(word.text.replace(",", "."))
        if word.upper in self._constants:
            return Literal(str(self._constants[word.upper]))
        raise self._error(f"VALUE {word.text[:40]} is not supported; write a literal")

    def _quoted(self, word: Word) -> str | bytes:
        if match := _HEXADECIMAL.fullmatch(word.text):
            return bytes.fromhex(match[1])
        quote = word.text[-1]
        prefix, _, text = word.text[:-1].partition(quote)
        if prefix.upper() not in ("", "N", "G", "NC"):
            raise self._error(f"the literal {word.text[:40]} is not supported")
        return text.replace(2 * quote, quote)

    def _count(self) -> int:
        word = self._take("a count")
        if word.text.isdecimal():
            return int(word.text[:20])
        if word.upper not in self._constants:
            raise self._error(f"OCCURS {word.text[:40]} is not supported; write a number")
        return self._constants[word.upper]

    def _peek(self) -> str:
        return self._words[0].upper if self._words else ""

    def _take(self, wanted: str) -> Word:
        if not self._words:
            raise self._error(f"the entry ends where {wanted} belongs")
        self._last = self._words.popleft()
        return self._last

    def _accept(self, *choices: str) -> bool:
        found = self._peek() in choices
        if found:
            self._last = self._words.popleft()
        return found

    def _error(self, cause: str) -> CopybookError:
        return CopybookError(self._last.source, self._last.line, cause)
