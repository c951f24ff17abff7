"""Cuts a line into words and sentences. firmware/anagramma/tokens.c is its twin."""

from typing import NamedTuple

from harness.analyzers.anagramma.reference.morphology.alphabet import (
    BLANK,
    DIGIT,
    JOINS_NUMBER,
    JOINS_WORD,
    LETTER,
    LOWER,
    STOP,
    UPPER,
    Alphabet,
)
from harness.analyzers.anagramma.reference.morphology.stems import DOT_LEADS, DOT_WEAK, unpack_stem
from harness.toolkit.runtime import Runtime

LONG_WORD_BYTES = 64
"""A word is cut at the first character that begins this far into it."""


class Token(NamedTuple):
    start: int
    """In bytes from the start of the line."""
    text: str
    role: int
    """Of its first character."""


class Scanner:
    def __init__(self, alphabet: Alphabet, text: str, run: Runtime) -> None:
        self._alphabet, self._run = alphabet, run
        self._text = text + "\0\0\0"
        self._end = len(text)
        self._at = 0
        self.offset = 0
        """The bytes that have been read."""

    def sentence(self) -> list[Token]:
        """The next sentence's words. There are none at the end of the line."""
        tokens: list[Token] = []
        ended = False
        while True:
            word_end = self._at
            self._advance(self._after_blanks(word_end))
            role = self._role(self._at)
            if role & BLANK or (ended and (self._at > word_end or role & (LETTER | DIGIT))):
                return tokens
            if role & (LETTER | DIGIT):
                end, ended = self._with_dot(self._word_end(role))
            else:
                end = self._marks_end(role)
                # A closing quote or bracket stays with its stop, but a comma shows that the sentence goes on.
                ended = bool(role & STOP or (ended and not role & JOINS_NUMBER))
            tokens.append(Token(self.offset, self._text[self._at : end], role))
            self._advance(end)

    def _advance(self, to: int) -> None:
        self.offset += self._bytes_to(to)
        self._at = to

    def _bytes_to(self, end: int) -> int:
        return len(self._text[self._at : end].encode())

    def _role(self, at: int) -> int:
        self._run.count("character classed")
        if at >= self._end:
            return BLANK
        count_wide(self._alphabet, self._text[at], self._run)
        return self._alphabet.role(self._text[at])

    def _after_blanks(self, at: int) -> int:
        while at < self._end and self._role(at) & BLANK:
            at += 1
        return at

    def _run_end(self, at: int, roles: int) -> int:
        """Passes the characters that have one of these roles, as far as a word may reach."""
        room = LONG_WORD_BYTES - self._bytes_to(at)
        start = at
        while room > 0 and at < self._end and self._alphabet.role(self._text[at]) & roles:
            room -= len(self._text[at].encode())
            at += 1
        self._run.count("run of characters")
        self._run.count("character passed", at - start)
        count_wide(self._alphabet, self._text[start:at], self._run)
        return at

    def _marks_end(self, role: int) -> int:
        return self._run_end(self._at, STOP) if role & STOP else self._at + 1

    def _word_end(self, role: int) -> int:
        hyphen, dot = chr(self._alphabet.hyphen), chr(self._alphabet.dot)
        in_number = bool(role & DIGIT)
        end = self._at
        while True:
            inside, joiner = (DIGIT, JOINS_NUMBER) if in_number else (LETTER | DIGIT, JOINS_WORD)
            end = self._run_end(end, inside)
            if self._text[end] == " ":
                return end
            role = self._role(end)
            if role & BLANK or self._bytes_to(end) >= LONG_WORD_BYTES:
                return end
            after = self._role(end + 1)
            if role & joiner and after & inside:
                end += 1
            elif self._text[end] == hyphen and after & LETTER:
                end, in_number = end + 1, False
            elif self._text[end : end + 2] == dot + hyphen and self._role(end + 2) & LETTER:
                end, in_number = end + 2, False
            else:
                # A hyphen before a blank or a comma stands for the rest of a compound.
                return end + bool(
                    self._text[end] == hyphen and not in_number and after & (BLANK | JOINS_NUMBER)
                )

    def _with_dot(self, end: int) -> tuple[int, bool]:
        """Takes a following dot into the word if the lexicon has it so, and says if the sentence ends."""
        if self._text[end] != chr(self._alphabet.dot):
            return end, False
        self._run.count("dot weighed")
        key = fold(self._alphabet, self._text[self._at : end + 1], self._run)
        whole = [value for length, value in self._run.prefixes(key) if length == len(key)]
        if not whole:
            return end, False
        way = unpack_stem(whole[0]).dot
        following = self._role(self._after_blanks(end + 1))
        if way == DOT_WEAK:
            return end + bool(following & (LOWER | DIGIT | JOINS_NUMBER) and not following & STOP), False
        return end + 1, way != DOT_LEADS and bool(following & UPPER)


def fold(alphabet: Alphabet, word: str, run: Runtime) -> bytes:
    key = alphabet.key(word)
    run.count("character folded", len(word))
    count_wide(alphabet, word, run)
    return key


def count_wide(alphabet: Alphabet, text: str, run: Runtime) -> None:
    """The firmware searches a list for each character beyond ASCII."""
    if not text.isascii():
        places = [alphabet.wide.get(each, len(alphabet.wide)) for each in text if not each.isascii()]
        run.count("accented character", len(places))
        run.count("accented character tried", sum(places))
