"""Reads a MeCab dictionary's source: CSV files, and beside them matrix.def, char.def and unk.def."""

import codecs
import csv
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from corpus.errors import InputError
from corpus.text.textio import iter_lines, marked_encoding
from harness.analyzers.autoseg.mecab.dictionary import CharacterClass, Dictionary, Entry, ranges_of

MOST_IDS = 20_000
_CHARSET = re.compile(rb"^config-charset\s*=\s*(\S+)", re.MULTILINE)
_RANGE = re.compile(r"0x([0-9A-Fa-f]{1,8})(?:\.\.0x([0-9A-Fa-f]{1,8}))?\s+(\S+).*")
_CLASS = re.compile(r"(\S+)\s+([01])\s+([01])\s+([0-9]{1,2})")
_CODE_POINTS = 0x10000


def read_sources(path: Path, fields: int) -> Dictionary:
    """`path` is one CSV file, or a folder of them. Keeps the first `fields` features of each entry."""
    folder = path if path.is_dir() else path.parent
    files = sorted(path.glob("*.csv")) if path.is_dir() else [path]
    if not files:
        raise InputError(f"{path}: this folder has neither a sys.dic nor .csv files")
    matrix, characters, unknown = (folder / name for name in ("matrix.def", "char.def", "unk.def"))
    return Dictionary(
        [entry for file in files for entry in _read_entries(file, fields)],
        _read_matrix(matrix) if matrix.exists() else None,
        _read_classes(characters) if characters.exists() else [],
        list(_read_entries(unknown, fields)) if unknown.exists() else [],
    )


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    return iter_lines(path, _encoding(path))


def _encoding(path: Path) -> str | None:
    """None for Unicode. MeCab's own default is EUC-JP, and a dicrc may name another."""
    data = path.read_bytes()
    if marked_encoding(data[:4]) or _decodes(data, "utf-8"):
        return None
    settings = path.with_name("dicrc")
    declared = _CHARSET.search(settings.read_bytes()) if settings.exists() else None
    for encoding in [declared[1].decode("latin-1")] if declared else ["euc_jp", "cp932"]:
        if _decodes(data, encoding):
            return encoding
    raise InputError(
        f"{path}: not in UTF-8, EUC-JP or Shift-JIS, nor in the config-charset of a dicrc beside it; "
        "save it as UTF-8"
    )


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        codecs.decode(data, encoding)
    except (UnicodeError, LookupError):
        return False
    return True


def _read_entries(path: Path, fields: int) -> Iterator[Entry]:
    for number, line in _lines(path):
        if not line.strip(",; \t"):
            continue
        try:
            surface, left, right, cost, *features = _fields(line)
            # A user dictionary may leave the numbers for MeCab to fill in.
            ids = [max(0, int(field.strip() or 0)) for field in (left, right)]
            if not surface or not features or max(ids) >= MOST_IDS:
                raise ValueError
            price = max(-0x8000, min(0x7FFF, int(cost.strip() or 0)))
        except (ValueError, csv.Error):
            raise InputError(
                f"{path}:{number}: an entry is a word, a left and a right id below {MOST_IDS:,}, a cost and "
                "features, with commas between them, as in `猫,1285,1285,5000,名詞,一般`"
            ) from None
        yield Entry(
            surface, ids[0], ids[1], price, tuple(sys.intern(each.strip()) for each in features[:fields])
        )


def _fields(line: str) -> list[str]:
    """A spreadsheet may have saved the file with semicolons or tabs."""
    delimiter = max(",;\t", key=line.count)
    fields = next(csv.reader([line], delimiter=delimiter)) if '"' in line else line.split(delimiter)
    return [fields[0].strip(" ") or fields[0], *fields[1:]]


def _read_matrix(path: Path) -> NDArray[np.int16]:
    """A line of sizes, and then `right id, left id, cost` for each pair."""
    try:
        with path.open(encoding="utf-8-sig") as file:
            rights, lefts = map(int, file.readline().split())
            if not (0 < rights <= MOST_IDS and 0 < lefts <= MOST_IDS):
                raise ValueError(f"its sizes must be from 1 to {MOST_IDS:,}")
            matrix = np.zeros((rights, lefts), np.int16)
            while lines := file.readlines(1 << 20):
                if filled := [line for line in lines if line.strip()]:
                    right, left, cost = np.loadtxt(filled, np.int16, ndmin=2).T
                    matrix[right, left] = cost
    except (ValueError, IndexError) as error:
        raise InputError(f"{path}: not a MeCab connection matrix: {error}") from None
    return matrix


def _read_classes(path: Path) -> list[CharacterClass]:
    classes: dict[str, CharacterClass] = {}
    ranges = []
    for number, line in _lines(path):
        text = line.partition("#")[0].strip()
        if match := _RANGE.fullmatch(text):
            ranges.append((number, int(match[1], 16), int(match[2] or match[1], 16), match[3]))
        elif match := _CLASS.fullmatch(text):
            classes[match[1]] = CharacterClass(match[1], match[2] == "1", match[3] == "1", int(match[4]))
        elif text:
            raise InputError(
                f"{path}:{number}: expected a class (`KANJI 0 0 2`) or a range (`0x4E00..0x9FA5 KANJI`)"
            )
    names = list(classes)
    class_numbers = np.full(_CODE_POINTS, -1)
    for number, first, last, name in ranges:
        if name not in classes:
            raise InputError(f"{path}:{number}: no line defines the class {name}")
        class_numbers[first : last + 1] = names.index(name)
    for index, each in enumerate(classes.values()):
        each.ranges = ranges_of(class_numbers, index)
    return list(classes.values())
