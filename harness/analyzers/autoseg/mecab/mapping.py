"""Reads the base pack's mecab.txt, which says what group, category and class a MeCab entry gets."""

import re
from fnmatch import translate

from corpus.pack import Pack, Problems
from harness.analyzers.autoseg.mecab.dictionary import Entry
from harness.analyzers.autoseg.reference.grammar import Kind
from harness.analyzers.autoseg.reference.packfiles.dictionary import Dictionary
from harness.analyzers.autoseg.reference.packfiles.names import Symbols, lines_of
from harness.analyzers.autoseg.reference.packfiles.rules import read_connections

MAPPING_FILE = "mecab.txt"
FEATURES = 6
"""Part of speech in four fields, then the type and form of conjugation, in both UniDic and IPADIC."""

_Pattern = re.Pattern[str]


class Mapping:
    """An entry that no line matches is an independent word, with its first feature as category and class."""

    def __init__(self, pack: Pack) -> None:
        self._lines: list[tuple[_Pattern, _Pattern, list[Kind]]] = []
        self._by_features: dict[tuple[str, ...], list[tuple[_Pattern, list[Kind]]]] = {}
        with Problems() as problems:
            reader = Dictionary(Symbols(), read_connections(pack, problems), 0)
            for line in lines_of(pack, MAPPING_FILE):
                with problems.caught():
                    fields = line.text.split()
                    if len(fields) % 5 != 1 or len(fields) < 6 or set(fields[6::5]) - {"|"}:
                        raise line.error(
                            "expected two patterns, and then a group, category, class and number"
                        )
                    kinds = [reader.read_kind(line, fields[at : at + 4]) for at in range(2, len(fields), 5)]
                    self._lines.append((_pattern(fields[0]), _pattern(fields[1]), kinds))

    def kinds(self, entry: Entry) -> list[Kind]:
        if entry.features not in self._by_features:
            joined = ",".join(entry.features)
            self._by_features[entry.features] = [
                (headwords, kinds) for headwords, features, kinds in self._lines if features.match(joined)
            ]
        for headwords, kinds in self._by_features[entry.features]:
            if headwords.match(entry.surface):
                return kinds
        category = re.sub(r"[\s,]", "_", entry.features[0])[:15] or "*"
        return [Kind(f"X{category}", category)]


def _pattern(field: str) -> _Pattern:
    """Only the star is special, so fnmatch's other signs are put in brackets."""
    return re.compile("|".join(translate(re.sub(r"[?[]", r"[\g<0>]", each)) for each in field.split("|")))
