"""Text made safe for a line of a golden file or a terminal, and short diffs of such lines."""

import re
from collections.abc import Sequence
from difflib import unified_diff
from itertools import dropwhile, islice

MOST_DIFF_LINES = 24
# difflib is quadratic, and only the first differences are shown.
_MOST_LINES_COMPARED = 2000
_CONTEXT = 2
# Controls, line separators, lone surrogates, non-characters and the overrides of text direction.
_UNSAFE = re.compile("[\0-\x08\x0a-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff]")
_ESCAPE = re.compile(r"\\(?:[\\nrt]|x[0-9a-f]{2}|u[0-9a-f]{4})")


def visible(text: str) -> str:
    """One line, in which each character that could not be seen or stored is a backslash escape."""
    return _UNSAFE.sub(_escape, text)


def exact(text: str) -> str:
    """`visible`, but no two texts give the same line, even after an editor trims it."""
    return re.sub(r"\s\Z", _escape, visible(text.replace("\\", "\\\\")))


def from_exact(line: str) -> str:
    return _ESCAPE.sub(lambda match: match[0].encode().decode("unicode_escape"), line)


def _escape(match: re.Match[str]) -> str:
    return "\\x20" if match[0] == " " else match[0].encode("unicode_escape").decode()


def short_diff(old: Sequence[str], new: Sequence[str]) -> list[str]:
    pairs = enumerate(zip(old, new, strict=False))
    first = next((at for at, (one, other) in pairs if one != other), min(len(old), len(new)))
    part = slice(max(0, first - _CONTEXT), first + _MOST_LINES_COMPARED)
    hunks = dropwhile(lambda line: not line.startswith("@@"), unified_diff(old[part], new[part], n=_CONTEXT))
    lines = ["  ..." if line.startswith("@@") else f"{line[0]} {line[1:]}" for line in islice(hunks, 1, None)]
    if len(lines) > MOST_DIFF_LINES:
        lines[MOST_DIFF_LINES:] = ["  ..."]
    return lines
