"""COPY and REPLACE: the words of other files, and words changed on the way in."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from corpus.copybook.model import CopybookError
from corpus.copybook.source import Form, Word, source_lines, split_words, words_of
from corpus.errors import InputError
from proper16_base.options import option

MOST_DEPTH = 20
MOST_COPIES = 1000
MOST_WORDS = 300_000
MOST_REPLACEMENTS = 100
LONGEST_WORD = 10_000
ENDINGS = ("", ".cpy", ".cbl", ".cob", ".copy", ".txt")

_OPERAND = r"""==(?:(?!==).)*==|"[^"]*"|'[^']*'|[^\s=]+"""
_PAIR = re.compile(rf"\s*(?:(LEADING|TRAILING)\s+)?({_OPERAND})\s+BY\s+({_OPERAND})\s*[,;]?", re.IGNORECASE)


class _Replacement(NamedTuple):
    old: list[str]
    new: str
    # Finds it inside a word, such as :TAG: in :TAG:-NAME.
    within: re.Pattern[str] | None


class Copier:
    def __init__(self, folders: Sequence[Path], read: Callable[[Path], str]) -> None:
        self._folders = folders
        self._read = read
        self._words = 0
        self._listings: dict[Path, dict[str, Path]] = {}
        self.copies = 0

    def expanded(self, words: Iterable[Word]) -> Iterator[Word]:
        """COBOL does every COPY first, and then every REPLACE."""
        copied = self._copied(iter(words), ())
        for word in copied:
            if word.upper == "REPLACE":
                break
            yield word
        else:
            return
        replacements: list[_Replacement] = []
        while word.upper == "REPLACE":
            text = " ".join(each.text for each in _statement(word, copied))
            is_added = text.upper().startswith("ALSO ")
            new = [] if text.upper() == "OFF" else _replacements(text[5 * is_added :], word)
            replacements = new + replacements * is_added
            stretch = []
            for word in copied:
                if word.upper == "REPLACE":
                    break
                stretch.append(word)
            else:
                word = Word("", 0, "")
            yield from self._replaced(stretch, replacements)

    def _copied(self, words: Iterator[Word], outer: tuple[Path, ...]) -> Iterator[Word]:
        for word in words:
            if word.upper != "COPY":
                yield word
                continue
            statement = _statement(word, words)
            uppers = [each.upper for each in statement]
            end = uppers.index("REPLACING") if "REPLACING" in uppers else len(statement)
            names = [
                each.text.strip("\"'")
                for each in statement[:end]
                if each.upper not in ("SUPPRESS", "PRINTING")
            ]
            if len(names) != 1 and (len(names) != 3 or names[1].upper() not in ("OF", "IN")):
                raise _error(word, "COPY needs a name, and a full stop or REPLACING after it")
            path = self._find(word, names[0], names[2:])
            self.copies += 1
            if path in outer:
                raise _error(word, f"{path.name} copies itself")
            if len(outer) >= MOST_DEPTH or self.copies > MOST_COPIES:
                raise _error(
                    word, f"COPY nests at most {MOST_DEPTH} deep, and stands at most {MOST_COPIES:,} times"
                )
            pairs = _replacements(" ".join(each.text for each in statement[end + 1 :]), word)
            inner = self._copied(iter(self._counted(_words_in(self._read(path), str(path)))), (*outer, path))
            yield from self._replaced(list(inner), pairs)

    def _find(self, word: Word, name: str, library: list[str]) -> Path:
        """Mainframe names are in capitals and have no ending, and their copies on a PC often differ."""
        for folder in self._folders:
            for wanted in (*(folder / each / name for each in library), folder / name):
                listing = self._listing(wanted.parent)
                for ending in ENDINGS:
                    path = listing.get(wanted.name + ending) or listing.get(wanted.name.lower() + ending)
                    if path and path.is_file():
                        return path
        where = f"in {', '.join(map(str, self._folders))}" if self._folders else "for a layout given as text"
        raise _error(
            word, f"COPY {name[:60]}: no such file {where}; name its folder with {option('copy_path')}"
        )

    def _listing(self, folder: Path) -> dict[str, Path]:
        if folder not in self._listings:
            try:
                paths = sorted(folder.iterdir())
            except (OSError, ValueError):
                paths = []
            self._listings[folder] = {p.name.lower(): p for p in paths} | {p.name: p for p in paths}
        return self._listings[folder]

    def _replaced(self, words: list[Word], replacements: list[_Replacement]) -> Iterator[Word]:
        if not replacements:
            yield from words
            return
        spelled = [word.text if word.is_quoted else word.upper for word in words]
        place = 0
        while place < len(words):
            word = words[place]
            whole = next((r for r in replacements if r.old == spelled[place : place + len(r.old)]), None)
            text = (
                whole.new
                if whole
                else word.text
                if word.is_quoted
                else _changed_within(word.text, replacements)
            )
            if len(text) > LONGEST_WORD:
                raise _error(word, f"a replacement is longer than {LONGEST_WORD:,} characters")
            place += len(whole.old) if whole else 1
            if text == word.text:
                yield word
            else:
                yield from self._counted([word._replace(text=part) for part in split_words(text)])

    def _counted(self, words: list[Word]) -> list[Word]:
        self._words += sum(1 + len(word.text) // 30 for word in words)
        if words and self._words > MOST_WORDS:
            raise _error(words[0], f"COPY and REPLACE bring in at most {MOST_WORDS:,} words")
        return words


def _words_in(text: str, source: str) -> list[Word]:
    """In the first form in which every sentence starts as an entry does."""
    lines = source_lines(text)
    for form in Form:
        try:
            words = list(words_of(lines, form, source))
        except InputError:
            continue
        starts = (
            word.upper
            for before, word in zip([None, *words], words, strict=False)
            if not before or before.text == "."
        )
        if all(re.fullmatch(r"\d\d?|COPY|REPLACE|[FS]D|\.", start) for start in starts):
            return words
    return list(words_of(lines, Form.MIXED, source))


def _statement(first: Word, words: Iterator[Word]) -> list[Word]:
    """The rest of it. A full stop between == marks does not end it."""
    statement: list[Word] = []
    marks = 0
    for word in words:
        if word.text == "." and marks % 2 == 0:
            break
        marks += 0 if word.is_quoted else word.text.count("==")
        statement.append(word)
    if marks % 2:
        raise _error(first, f"in {first.upper}, an == has no partner")
    return statement


def _replacements(text: str, word: Word) -> list[_Replacement]:
    replacements: list[_Replacement] = []
    place = 0
    while place < len(text):
        pair = _PAIR.match(text, place)
        old, new = (
            (operand.removeprefix("==").removesuffix("==").strip() for operand in pair.groups()[1:])
            if pair
            else ("", "")
        )
        if not pair or not old:
            raise _error(word, f"found {text[place:][:40]!r} where ==old== BY ==new== belongs")
        if len(replacements) == MOST_REPLACEMENTS:
            raise _error(word, f"a statement has at most {MOST_REPLACEMENTS} replacements")
        parts = [part if part[-1] in "\"'" else part.upper() for part in split_words(old)]
        if not parts:
            raise _error(word, f"{old[:40]!r} is no text to replace")
        side = (pair[1] or "").upper()
        # Colons and brackets part words as blanks do.
        before = r"(?<![\w-])" * (side != "TRAILING" and old[0] not in ":()")
        after = r"(?![\w-])" * (side != "LEADING" and old[-1] not in ":()")
        within = re.compile(before + re.escape(old) + after, re.IGNORECASE) if len(parts) == 1 else None
        replacements.append(_Replacement(parts, new, within))
        place = pair.end()
    return replacements


def _changed_within(word: str, replacements: list[_Replacement]) -> str:
    """From left to right, and never in what a replacement has put there."""
    done, place = "", 0
    while len(done) <= LONGEST_WORD:
        found = [(m, r.new) for r in replacements if r.within and (m := r.within.search(word, place))]
        if not found:
            break
        match, new = min(found, key=lambda each: each[0].start())
        done, place = done + word[place : match.start()] + new, match.end()
    return done + word[place:]


def _error(word: Word, cause: str) -> CopybookError:
    return CopybookError(word.source, word.line, cause)
