"""From a layout's file or text to its tree of items."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from corpus.copybook.codebook import is_codebook, parse_codebook
from corpus.copybook.copying import Copier
from corpus.copybook.ddi import is_ddi, parse_ddi
from corpus.copybook.entries import EntryParser
from corpus.copybook.fortran import is_format, parse_format
from corpus.copybook.model import Condition, CopybookError, Item, Layout
from corpus.copybook.source import (
    Form,
    Word,
    has_margin,
    says_decimal_comma,
    sentences,
    source_lines,
    words_of,
)
from corpus.copybook.tree import records_of
from corpus.errors import InputError
from corpus.text.textio import decode_text
from proper16_base.options import option

BUNDLED = Path(__file__).parent.parent / "layouts"
MAX_COPYBOOK_SIZE = 2_000_000
MAX_DDI_SIZE = 100_000_000

_HEADINGS = ("FD", "SD", "SPECIAL-NAMES", "DECIMAL-POINT", "PROGRAM-ID")
_DECIMAL_COMMA = "DECIMAL-POINT IS COMMA.\n"


def bundled_layouts() -> list[str]:
    return sorted(path.stem for path in BUNDLED.glob("*.cpy"))


def load_layout(
    name: Path | str, encoding: str | None = None, copy_path: Sequence[Path | str] = ()
) -> Layout:
    """Reads a layout by its path, or a bundled one by its name. COPY looks beside it, then in `copy_path`."""
    is_bundled = str(name) in bundled_layouts() and not Path(name).is_file()
    path = BUNDLED / f"{name}.cpy" if is_bundled else Path(name)
    folders = [path.parent, *map(Path, copy_path)]
    data = _bytes_of(path, str(name))
    try:
        text = _text_of(data, str(name), encoding)
        return _parse(text, str(name), folders, encoding)
    except InputError as error:
        # The code page does not matter where only comments are written in it.
        if encoding is None and not isinstance(error, CopybookError):
            with suppress(InputError):
                layout = _parse(_text_of(data, str(name), "latin-1"), str(name), folders, "latin-1")
                if all(map(_is_ascii, layout.records)):
                    return layout
        raise


def parse_layout(text: str, source: str = "layout", copy_path: Sequence[Path | str] = ()) -> Layout:
    """Reads a COBOL copybook, a table of columns, a FORTRAN FORMAT or DDI XML, whichever the text is."""
    return _parse(text, source, list(map(Path, copy_path)), None)


def _bytes_of(path: Path, name: str) -> bytes:
    try:
        with path.open("rb") as stream:
            data = stream.read(MAX_COPYBOOK_SIZE + 1)
            is_xml = data.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<")
            data += stream.read(MAX_DDI_SIZE) if is_xml else b""
    except OSError as error:
        raise InputError(
            f"{name}: {error.strerror}; the bundled layouts are {', '.join(bundled_layouts())}"
        ) from None
    what, most = ("a DDI codebook", MAX_DDI_SIZE) if is_xml else ("a copybook", MAX_COPYBOOK_SIZE)
    if len(data) > most:
        raise InputError(f"{name}: {what} has at most {most:,} bytes")
    return data


def _text_of(data: bytes, source: str, encoding: str | None) -> str:
    return decode_text(data, source, encoding, named_by=option("encoding"))


def _parse(text: str, source: str, folders: list[Path], encoding: str | None) -> Layout:
    if is_ddi(text):
        return parse_ddi(text, source)
    try:
        return _parse_cobol(text, source, folders, encoding)
    except CopybookError:
        if is_format(text):
            return parse_format(text, source)
        if is_codebook(text):
            return parse_codebook(text, source)
        raise


def _parse_cobol(text: str, source: str, folders: list[Path], encoding: str | None) -> Layout:
    """In whichever form the text makes sense."""
    lines = source_lines(text)
    mark = "comma" if says_decimal_comma(lines) else None
    errors = {}
    # Free form drops no columns, so it cannot succeed by overlooking something.
    for form in Form:
        copier = Copier(folders, lambda path: _text_of(_bytes_of(path, str(path)), str(path), encoding))
        entries: list[list[Word]] = []
        try:
            records = records_of(
                _items(sentences(copier.expanded(words_of(lines, form, source))), entries), source
            )
        except CopybookError as error:
            errors[form] = len(entries), error
            continue
        if copier.copies:
            text = _DECIMAL_COMMA * bool(mark) + "".join(
                f"{' '.join(w.text for w in entry)} .\n" for entry in entries
            )
        return Layout(source, records, text, decimal_mark=mark)
    # The form that got furthest is the one that the author meant.
    likely = Form.FIXED if has_margin(lines) else Form.FREE
    raise errors[max(Form, key=lambda form: (errors[form][0], errors[form][1].line, form is likely))][1]


def _items(found: Iterator[list[Word]], entries: list[list[Word]]) -> Iterator[Item | Condition]:
    """Adds each entry's words to `entries` once it has been read."""
    constants: dict[str, int] = {}
    for words in found:
        is_heading = words[0].upper in _HEADINGS or words[-1].upper in ("DIVISION", "SECTION")
        if is_heading and not words[0].text.isdecimal():
            continue
        item = EntryParser(words, constants).parse()
        entries.append(words)
        if item:
            yield item


def _is_ascii(item: Item) -> bool:
    return f"{item.name}{item.value}{item.conditions}".isascii() and all(
        map(_is_ascii, item.children + item.aliases)
    )
