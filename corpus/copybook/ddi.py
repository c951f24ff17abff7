"""A DDI Codebook (versions 1 and 2), as IPUMS, ICPSR and Dataverse give them, as a layout."""

from dataclasses import dataclass, field
from xml.parsers import expat

from corpus.copybook.model import Condition, CopybookError, Item, Layout, Literal
from corpus.copybook.positions import Variable, record_of

MOST_NESTING = 100

_WANTED = ("location", "varFormat")


@dataclass
class _Var:
    line: int
    # Its own attributes, and those of its location and format.
    facts: dict[str, str] = field(default_factory=dict)


class _Codebook:
    """Keeps the few elements that place variables. Most of a codebook is prose."""

    def __init__(self, text: str, source: str) -> None:
        self.source = source
        self.variables: list[_Var] = []
        self.groups: list[dict[str, str]] = []
        self.charset: str | None = None
        self._open: list[str] = []
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.StartElementHandler = self._start
        parser.EndElementHandler = lambda _: self._open.pop()
        parser.EntityDeclHandler = self._refuse_entity
        try:
            parser.Parse(text.lstrip().encode(errors="replace"), True)
        except expat.ExpatError as error:
            raise CopybookError(
                source, error.lineno, f"this is not sound XML: {expat.ErrorString(error.code)}"
            ) from None

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name = name.rpartition(":")[2]
        if not self._open and name != "codeBook":
            raise self._error(f"this XML is a {name[:40]}, and only a DDI Codebook (codeBook) is a layout")
        if len(self._open) >= MOST_NESTING:
            raise self._error(f"elements nest at most {MOST_NESTING} deep")
        if name == "var":
            self.variables.append(_Var(self._parser.CurrentLineNumber, attributes))
        elif name in _WANTED and self._open[-1] == "var":
            self.variables[-1].facts = attributes | self.variables[-1].facts
        elif name == "recGrp":
            self.groups.append(attributes)
        elif name == "fileType":
            self.charset = attributes.get("charset")
        self._open.append(name)

    def _refuse_entity(self, *_: object) -> None:
        raise self._error("entity declarations are not supported")

    def _error(self, cause: str) -> CopybookError:
        return CopybookError(self.source, self._parser.CurrentLineNumber, cause)


def is_ddi(text: str) -> bool:
    return text.lstrip().startswith("<")


def parse_ddi(text: str, source: str) -> Layout:
    book = _Codebook(text, source)
    files = dict.fromkeys(v.facts.get("fileid") or v.facts.get("files", "") for v in book.variables)
    if len({name for names in files for name in names.split()}) > 1:
        raise CopybookError(source, 1, "it describes several data files; keep the variables of one")
    types = dict.fromkeys(group["rectype"] for group in book.groups if "rectype" in group)
    if len(types) < 2:
        records = [record_of("RECORD", [_variable(var, source) for var in book.variables], source)]
    else:
        records = [_record_of_type(book, record_type) for record_type in types]
    return Layout(source, tuple(records), text, is_open_ended=True, charset=book.charset)


def _record_of_type(book: _Codebook, record_type: str) -> Item:
    """In a hierarchical file, one variable says which type a line is."""
    own = [var for var in book.variables if record_type in var.facts.get("rectype", record_type).split()]
    record = record_of(record_type, [_variable(var, book.source) for var in own], book.source)
    group = next(group for group in book.groups if group.get("rectype") == record_type)
    wanted = group.get("recidvar", "RECTYPE")
    names = [
        var.facts.get("name")
        for var in own
        if wanted in (var.facts.get("ID"), var.facts.get("name"))
        or ("rtypeloc" in group and group["rtypeloc"] == var.facts.get("StartPos"))
    ]
    marker = next((item for item in record.children if item.name in names), None)
    if marker is None:
        raise CopybookError(
            book.source, record.line, f"no variable tells records of type {record_type} from the others"
        )
    code = Literal(record_type)
    marker.conditions.append(Condition(f"IS-{record_type}", ((code, code),)))
    return record


def _variable(var: _Var, source: str) -> Variable:
    facts, name = var.facts, var.facts.get("name") or var.facts.get("ID", "")
    try:
        start = int(facts["StartPos"])
        width = int(facts["EndPos"]) - start + 1 if "EndPos" in facts else int(facts["width"])
        decimals = None if facts.get("type", "numeric") != "numeric" else int(facts.get("dcml") or 0)
        if int(facts.get("width") or width) != width or (decimals or 0) < 0:
            raise ValueError
    except (KeyError, ValueError):
        raise CopybookError(
            source,
            var.line,
            f"{name[:60]}: its location needs a StartPos, and an EndPos or a width that agree",
        ) from None
    if facts.get("RecSegNo", "1").strip() not in ("", "0", "1"):
        raise CopybookError(source, var.line, f"{name[:60]}: records of several lines are not supported")
    return Variable(name, start, width, var.line, decimals)
