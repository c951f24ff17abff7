"""Reads a compiled MeCab dictionary: sys.dic, and beside it matrix.bin, char.bin and unk.dic."""

import csv
import struct
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from corpus.errors import InputError
from harness.analyzers.autoseg.mecab.dictionary import CharacterClass, Dictionary, Entry, ranges_of

_HEADER = struct.Struct("<10I32s")
_MAGIC = 0xEF718F77  # Stored XORed with the file's size.
_UNIT = np.dtype([("base", "<i4"), ("check", "<u4")])
_TOKEN = struct.Struct("<HHHhII")
_NAME_BYTES = 32
_CODE_POINTS = 0xFFFF
_LONGEST_KEY = 255


def read_compiled(path: Path, fields: int) -> Dictionary:
    """Keeps the first `fields` features of each entry."""
    matrix, characters, unknown = (path.with_name(name) for name in ("matrix.bin", "char.bin", "unk.dic"))
    return Dictionary(
        _read_entries(path, fields),
        _read_matrix(matrix) if matrix.exists() else None,
        _read_classes(characters) if characters.exists() else [],
        _read_entries(unknown, fields) if unknown.exists() else [],
    )


def _read_entries(path: Path, fields: int) -> list[Entry]:
    data = path.read_bytes()
    if len(data) < _HEADER.size or _HEADER.unpack_from(data)[0] ^ _MAGIC != len(data):
        raise InputError(f"{path}: not a compiled MeCab dictionary, or cut short")
    *_, array_bytes, token_bytes, _, _, charset = _HEADER.unpack_from(data)
    tokens = _HEADER.size + array_bytes
    features = tokens + token_bytes
    known: dict[str, str] = {}  # Most features repeat; one copy of each saves hundreds of megabytes.
    entries = []
    try:
        encoding = charset.rstrip(b"\0").decode("ascii")
        for key, value in _keys(np.frombuffer(data, _UNIT, array_bytes // _UNIT.itemsize, _HEADER.size)):
            surface = key.decode(encoding)
            for token in range(value >> 8, (value >> 8) + (value & 0xFF)):
                left, right, _, cost, start, _ = _TOKEN.unpack_from(data, tokens + token * _TOKEN.size)
                text = data[features + start : data.index(b"\0", features + start)].decode(encoding)
                kept = _split(text, fields)
                entries.append(Entry(surface, left, right, cost, tuple(map(known.setdefault, kept, kept))))
    except (ValueError, LookupError, struct.error, csv.Error) as error:
        raise InputError(f"{path}: the dictionary is damaged after {len(entries)} entries: {error}") from None
    return entries


def _split(text: str, fields: int) -> list[str]:
    plain = text.split(",", fields)[:fields]
    return next(csv.reader([text]))[:fields] if any(field[:1] == '"' for field in plain) else plain


def _keys(units: NDArray[np.void]) -> list[tuple[bytes, int]]:
    """Every key of a double array with its value, found by climbing from all the leaves at once.

    A unit's `check` is its parent's base, and its distance from there is its byte plus one, or 0 at a leaf.
    """
    base, check = units["base"].astype(np.int64), units["check"].astype(np.int64)
    places = np.arange(len(units))
    owner = np.zeros(len(units), np.int64)
    owner[base[base > 0]] = places[base > 0]
    leaves = places[(base < 0) & (check == places)]
    columns: list[NDArray[np.uint8]] = []
    nodes = owner[check[leaves]]
    while nodes.any():
        if len(columns) == _LONGEST_KEY:
            raise ValueError("its keys form a loop")
        columns.append(np.where(nodes > 0, nodes - check[nodes] - 1, 0).astype(np.uint8))
        nodes = np.where(nodes > 0, owner[check[nodes]], 0)
    backwards = np.column_stack(columns[::-1])
    values = (-base[leaves] - 1).tolist()
    return [(row.tobytes().lstrip(b"\0"), value) for row, value in zip(backwards, values, strict=True)]


def _read_matrix(path: Path) -> NDArray[np.int16]:
    data = path.read_bytes()
    rights, lefts = struct.unpack_from("<HH", data.ljust(4, b"\0"))
    if not rights * lefts or len(data) != 4 + 2 * rights * lefts:
        raise InputError(f"{path}: {len(data)} bytes do not hold a matrix of {rights} by {lefts}")
    return np.frombuffer(data, np.int16, offset=4).reshape(lefts, rights).T


def _read_classes(path: Path) -> list[CharacterClass]:
    data = path.read_bytes()
    count = int.from_bytes(data[:4], "little")
    if len(data) != 4 + count * _NAME_BYTES + 4 * _CODE_POINTS:
        raise InputError(f"{path}: {len(data)} bytes do not hold {count} character classes")
    # Each code point has 18 bits of memberships, then its own class (8), lengths (4), run (1), always (1).
    bits = np.frombuffer(data, "<u4", offset=4 + count * _NAME_BYTES).astype(np.int64)
    classes = []
    for number in range(count):
        name = data[4 + number * _NAME_BYTES :][:_NAME_BYTES].rstrip(b"\0").decode("ascii", "replace")
        if ranges := ranges_of(bits >> 18 & 0xFF, number):
            flags = int(bits[ranges[0][0]]) >> 26
            classes.append(CharacterClass(name, bool(flags & 32), bool(flags & 16), flags & 15, ranges))
    return classes
