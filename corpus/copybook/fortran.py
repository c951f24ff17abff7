"""A FORTRAN FORMAT as a layout, with the names of a READ statement or of a plain list."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from corpus.copybook.model import CopybookError, Layout
from corpus.copybook.positions import MAX_VARIABLES, Variable, record_of

MOST_NESTING = 20

_START = re.compile(
    r"(?im)^[ \t]*(?:\d*[ \t]*FORMAT[ \t]*\(|['\"]?\((?=[ \t\d(]*[AIFEDGLXTB][A-Z]?[ \t]*[\d,)]))"
)
_READ = re.compile(r"(?i)^\s*\d*\s*READ\s*(?:\([^)]*\)|\d+\s*,|INPUT\s*TAPE\s*\d+\s*,\s*\d+\s*,)")
_COMMENT = re.compile(r"[Cc](?:\s|$)|[*#]|\s*!")
_DESCRIPTOR = re.compile(r"(\d{0,9})(\(|X|T[LR]?|B[NZ]|E[SN]|[AIFEDGL])(\d{0,9})(?:\.(\d{1,3})(?:E\d)?)?")
_NAME = re.compile(r"\((\w+)\((\w+)\),\2=(\d{1,5}),(\d{1,5})\)|(\w[\w$#@-]*(?:\(\d+\))?)")


def is_format(text: str) -> bool:
    return bool(_START.search(_joined(text))) and not re.search(r"(?i)\bPIC(?:TURE)?\s", text)


def parse_format(text: str, source: str) -> Layout:
    code = _joined(text)
    start = _START.search(code)
    assert start is not None
    line = code.count("\n", 0, start.start()) + 1
    body = code[start.end() :]
    walk = _Walk(source, line)
    depth, end = 1, 0
    while depth and end < len(body):
        depth, end = depth + (body[end] == "(") - (body[end] == ")"), end + 1
        if depth > MOST_NESTING:
            raise walk.error(f"a FORMAT nests at most {MOST_NESTING} deep")
    if depth:
        raise walk.error("the FORMAT has no closing bracket")
    if _START.search(body[end:]):
        raise walk.error("there is a second FORMAT after this one; a layout has one")
    walk.group(re.sub(r"\s", "", body[:end]).upper(), 0)
    names = list(_names(code[: start.start()] + "\n" + body[end:].lstrip("'\"")))
    if names and len(names) != len(walk.variables):
        raise walk.error(f"the FORMAT has {len(walk.variables)} fields, and there are {len(names)} names")
    variables = [
        v._replace(name=name) for v, name in zip(walk.variables, names, strict=False)
    ] or walk.variables
    if len(walk.blanks) > 1:
        raise walk.error("BN and BZ in one FORMAT are not supported")
    record = record_of("RECORD", variables, source)
    return Layout(source, (record,), text, is_open_ended=True, blanks=next(iter(walk.blanks), None))


def _joined(text: str) -> str:
    """Without comments, card labels and the marks of continuation lines, which are joined on."""
    lines: list[str] = []
    for line in text.expandtabs(6).split("\n"):
        if len(line) <= 80 and line.startswith(" ") and re.fullmatch(r"\w*\d\s*", line[72:]):
            line = line[:72]
        line = (
            ""
            if _COMMENT.match(line)
            else line.partition("!")[0].strip("& ")
            if "&" in line[6:]
            else line.partition("!")[0]
        )
        if (
            lines
            and re.match(r" {5}[^ 0]", line)
            and not _START.match(line[:14].replace("(", " ", line[5] != "("))
        ):
            lines[-1] += line[6:]
            line = ""
        lines.append(line)
    return "\n".join(lines)


def _names(text: str) -> Iterator[str]:
    for line in text.split("\n"):
        listed = re.sub(r"\s*([,()=])\s*", r"\1", _READ.sub("", line))
        for array, _, first, last, name in _NAME.findall(listed):
            yield from [name] if name else (f"{array}({n})" for n in range(int(first), int(last) + 1))


@dataclass
class _Walk:
    source: str
    line: int
    column: int = 1
    steps: int = 0
    variables: list[Variable] = field(default_factory=list)
    blanks: set[str] = field(default_factory=set)

    def group(self, text: str, place: int) -> int:
        """Follows the descriptors up to a closing bracket, and returns the place after it."""
        while text[place] != ")":
            if text[place] in ",:":
                place += 1
                continue
            if text[place] == "/":
                raise self.error("a / starts another line, and records of several lines are not supported")
            found = _DESCRIPTOR.match(text, place)
            if found is None:
                raise self.error(f"the descriptor {re.split('[,)]', text[place:])[0][:20]} is not supported")
            count, kind = int(found[1] or 1), found[2]
            if count < 1:
                raise self.error(f"{found[0]} has a count of 0")
            place = found.end() if kind in "AIFEDGL" or kind[0] in "TE" else found.end(2)
            start = place
            for _ in range(1 if kind == "X" else count):
                self.steps += 1
                if self.steps > 4 * MAX_VARIABLES:
                    raise self.error(f"a layout has at most {MAX_VARIABLES:,} variables")
                if kind == "(":
                    place = self.group(text, start)
                else:
                    self._step(kind, count if kind == "X" else int(found[3] or 0), int(found[4] or 0))
        return place + 1

    def _step(self, kind: str, width: int, decimals: int) -> None:
        if kind in ("BN", "BZ"):
            self.blanks.add("pad" if kind == "BN" else "zero")
        elif not width:
            raise self.error(f"{kind} needs a width")
        elif kind in ("T", "TL"):
            self.column = width if kind == "T" else max(self.column - width, 1)
        elif kind in ("X", "TR"):
            self.column += width
        else:
            scale = None if kind in "AL" else 0 if kind == "I" else decimals
            name = f"V{len(self.variables) + 1}"
            self.variables.append(Variable(name, self.column, width, self.line, scale, kind[0] in "EDG"))
            self.column += width

    def error(self, cause: str) -> CopybookError:
        return CopybookError(self.source, self.line, cause)
