"""Numbers as spreadsheets write them, where 1.234 is a fraction in one country and a thousand in the next."""

import re
from collections import defaultdict
from collections.abc import Callable

from corpus.records.model.errors import FieldError
from proper16_base.options import option

MARKS = {"point": ".", "comma": ","}

_SIGN = r"[-+−]?"
_OPEN = re.compile(_SIGN + r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
# For each decimal mark, the numbers that can be written with it.
_WRITTEN = {
    mark: re.compile(
        rf"{_SIGN}(?:[0-9]*|[1-9][0-9]{{0,2}}([{other} '’])[0-9]{{3}}(?:\1[0-9]{{3}})*)"
        rf"(?:[{mark}][0-9]*)?(?:[eE][-+]?[0-9]+)?"
    )
    for mark, other in (".,", ",.")
}
_BRACKETED = re.compile(r"\(([0-9.,' ]+)\)|([0-9.,' ]+)-")


class DecimalMarks:
    """A cell that could be read both ways follows its column, or else the rest of the file."""

    def __init__(self, delimiter: str, named: str | None, note: Callable[[str], None]) -> None:
        self._delimiter = delimiter
        self._named = MARKS.get(named or "")
        self._note: Callable[[str], None] | None = note
        self._seen: dict[str, set[str]] = defaultdict(set)

    def learn(self, column: str, cell: str) -> None:
        if len(marks := _marks_that_fit(_unbracketed(cell))) == 1:
            self._seen[column].add(marks[0])

    def plain(self, column: str, cell: str) -> str:
        """With a decimal point and no grouping. What is no number stays as it is."""
        if cell.isdigit():
            return cell
        text = _unbracketed(cell)
        marks = _marks_that_fit(text)
        if not marks:
            return cell
        if len(marks) == 1:
            self._seen[column].add(marks[0])
        mark = self._settle(column, text) if _OPEN.fullmatch(text) else marks[0]
        whole, point, fraction = text.partition(mark)
        return re.sub("[., '’]", "", whole) + "." * bool(point) + fraction

    def _settle(self, column: str, text: str) -> str:
        if self._named:
            return self._named
        seen = self._seen[column] or set().union(*self._seen.values())
        if len(seen) == 1:
            return next(iter(seen))
        mark = "." if "." in text else ","
        choice = f"{option('decimal_mark', 'point')} or {option('decimal_mark', 'comma')}"
        # Each delimiter has its usual mark.
        if seen or mark != ("," if self._delimiter == ";" else "."):
            raise FieldError(
                f"{text!r} could be a fraction or a number of thousands; say which with {choice}"
            )
        if self._note and self._delimiter != ",":
            self._note(f"{text!r} in {column} is read as a fraction; to be sure, give {choice}")
            self._note = None
        return mark


def _marks_that_fit(text: str) -> list[str]:
    return [mark for mark, written in _WRITTEN.items() if written.fullmatch(text) and text.strip(".,")]


def _unbracketed(cell: str) -> str:
    """Accounts write a negative number in brackets, or with the minus last."""
    text = cell.strip().replace("\u202f", " ")
    negative = _BRACKETED.fullmatch(text)
    return f"-{negative[1] or negative[2]}" if negative else text
