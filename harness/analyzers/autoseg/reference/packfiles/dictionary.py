"""Reads the words: dictionary.txt, with the paradigms of conjugations.txt, and an imported dictionary."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from corpus.pack import Line, Pack, Problems
from harness.analyzers.autoseg.reference.grammar import UNKNOWN, Entry, Kind
from harness.analyzers.autoseg.reference.packfiles.names import EMPTY, Symbols, integer, lines_of, name
from harness.analyzers.autoseg.reference.packfiles.rules import MOST_CONNECTION_NUMBER

IMPORTED_KINDS = "imported/kinds.txt"
IMPORTED_WORDS = "imported/words.txt"
IMPORTED_GUESSES = "imported/guesses.txt"
IMPORTED_MATRIX = "imported/matrix.txt"
LEAST_COST, MOST_COST = -128, 127
MOST_HEADWORD_BYTES = 120
MOST_INFORMATION_BYTES = 120
MOST_MATRIX_CLASSES = 160
WORD_GROUPS = "XABC=-"

_COST = re.compile(r"\scost=(\S*)")


class Form(NamedTuple):
    ending: str
    word_class: str
    category: str | None


class Paradigm(NamedTuple):
    ending: str
    forms: list[Form]


class Dictionary:
    """Gathers entries, and numbers their kinds."""

    def __init__(self, symbols: Symbols, connection_numbers: Collection[int], default_cost: int) -> None:
        self.kinds = {Kind(UNKNOWN): 0}
        self.imported_kinds: dict[str, int] = {}
        self.entries: dict[Entry, None] = {}  # An entry given twice would double its trees.
        self._symbols = symbols
        self._connection_numbers = connection_numbers
        self._default_cost = default_cost
        self._matrix_classes: dict[tuple[str, str], tuple[int, int]] = {}

    def read_imported_kinds(self, pack: Pack, matrix_size: int, problems: Problems) -> None:
        for line in lines_of(pack, IMPORTED_KINDS):
            with problems.caught():
                fields = line.text.split()
                if len(fields) != 7:
                    raise line.error("a kind is: name, group, category, class, number, left and right")
                left, right = (integer(line, at, "a matrix class", 0, matrix_size - 1) for at in fields[5:])
                kind = self.read_kind(line, fields[1:5])._replace(left=left, right=right)
                self.imported_kinds[fields[0]] = self._number(kind)
                self._matrix_classes.setdefault((kind.symbol, kind.word_class), (left, right))

    def read_entries(self, pack: Pack, problems: Problems) -> None:
        paradigms = _read_paradigms(pack, problems)
        for line in lines_of(pack, "dictionary.txt", required=True):
            with problems.caught():
                self._read_entry(line, paradigms)

    def read_kind(self, line: Line, fields: Sequence[str]) -> Kind:
        """From a group, category, class and number."""
        group, category, word_class, number_text = fields
        if len(group) != 1:
            raise line.error(f"the group must be X, A, B, C, = or -, not `{group}`")
        symbol = self._symbols.read(line, f"{group} {category}", WORD_GROUPS)
        number = 0
        if number_text != EMPTY:
            number = integer(line, number_text, "the connection number", 1, MOST_CONNECTION_NUMBER)
            if number not in self._connection_numbers:
                raise line.error(f"connections.txt has no line for connection number {number}")
        return Kind(symbol, name(line, word_class), number)

    def _read_entry(self, line: Line, paradigms: Mapping[str, Paradigm]) -> None:
        given = _COST.search(line.text)
        cost = integer(line, given[1], "the cost", LEAST_COST, MOST_COST) if given else self._default_cost
        fields = _COST.sub("", line.text).split(maxsplit=5)
        if len(fields) < 3:
            raise line.error("an entry needs a headword, a group and a category, as in `猫 X N`")
        information = " ".join(fields[5].split()) if len(fields) == 6 else ""
        if len(information.encode()) > MOST_INFORMATION_BYTES:
            raise line.error(f"the information may take at most {MOST_INFORMATION_BYTES} bytes")
        kind = self.read_kind(line, [*fields, EMPTY, EMPTY][1:5])
        headword = unescaped(fields[0])
        if not (paradigm := paradigms.get(kind.word_class)):
            self._add(line, headword, kind, cost, information)
            return
        if not headword.endswith(paradigm.ending):
            raise line.error(f"a word of the paradigm {kind.word_class} must end in {paradigm.ending}")
        for ending, word_class, category in paradigm.forms:
            symbol = kind.symbol
            if category:
                symbol = self._symbols.read(line, f"{symbol[0]} {category}", WORD_GROUPS)
            form = headword.removesuffix(paradigm.ending) + ending
            self._add(line, form, Kind(symbol, word_class, kind.number), cost, information)

    def _add(self, line: Line, headword: str, kind: Kind, cost: int, information: str) -> None:
        _check_headword(line, headword)
        # Beside imported words, the pack's own connect as the first imported kind like them does.
        left, right = self._matrix_classes.get((kind.symbol, kind.word_class), (0, 0))
        self.entries[
            Entry(headword, self._number(kind._replace(left=left, right=right)), cost, information)
        ] = None

    def _number(self, kind: Kind) -> int:
        return self.kinds.setdefault(kind, len(self.kinds))


def escaped(headword: str) -> str:
    return "\\" + headword if headword[0] in "#\\" else headword


def unescaped(field: str) -> str:
    """A line that begins with # is a comment, so the headword # is written with a backslash."""
    return field[1:] if field[:2] in ("\\#", "\\\\") else field


def _check_headword(line: Line, headword: str) -> None:
    if not 0 < len(headword.encode()) <= MOST_HEADWORD_BYTES:
        raise line.error(f"a headword, and each of its forms, must take 1 to {MOST_HEADWORD_BYTES} bytes")


def _read_paradigms(pack: Pack, problems: Problems) -> dict[str, Paradigm]:
    paradigms: dict[str, Paradigm] = {}
    for line in lines_of(pack, "conjugations.txt"):
        with problems.caught():
            head, _, listed = line.text.partition(":")
            forms = [form.split() for form in listed.split(",")]
            if len(head.split()) != 2 or any(len(form) not in (2, 3) for form in forms):
                raise line.error("a paradigm looks like `KU く: か V-1, き V-4, く V-10 V-10`")
            title, ending = head.split()
            paradigm = paradigms.setdefault(title, Paradigm(_ending(ending), []))
            if paradigm.ending != _ending(ending):
                raise line.error(f"an earlier line gives the paradigm {title} another ending")
            paradigm.forms.extend(
                Form(_ending(form[0]), name(line, form[1]), form[2] if form[2:] else None) for form in forms
            )
    return paradigms


def _ending(field: str) -> str:
    return "" if field == EMPTY else field


def read_imported_words(pack: Pack, file: str, kinds: Mapping[str, int]) -> Iterator[Entry]:
    with Problems() as problems:
        for line in lines_of(pack, file):
            fields = line.text.split()
            if len(fields) % 2 == 0 or len(fields) == 1 or not all(kind in kinds for kind in fields[1::2]):
                problems.add(
                    line.error(f"expected a headword, then pairs of a kind from {IMPORTED_KINDS} and a cost")
                )
                continue
            headword = unescaped(fields[0])
            _check_headword(line, headword)
            for kind, cost in zip(fields[1::2], fields[2::2], strict=True):
                yield Entry(headword, kinds[kind], integer(line, cost, "a cost", LEAST_COST, MOST_COST))


def read_matrix(pack: Pack) -> list[list[int]] | None:
    lines = list(lines_of(pack, IMPORTED_MATRIX))
    matrix = []
    for line in lines:
        fields = line.text.split()
        if len(fields) != len(lines) or len(lines) > MOST_MATRIX_CLASSES:
            raise line.error(f"the matrix must be square, with at most {MOST_MATRIX_CLASSES} rows")
        matrix.append([integer(line, field, "a cost", LEAST_COST, MOST_COST) for field in fields])
    return matrix or None
