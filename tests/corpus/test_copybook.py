import pytest

from corpus.copybook import Category, CopybookError, bundled_layouts, load_layout, parse_layout
from corpus.errors import InputError
from tests.corpus.records.support import codec

FREE = """\
*> A word, and its link.
01 entry.
   05 WORD pic x(6).  *> padded; it's fine
   05 LINK PICTURE IS S99, USAGE IS DISPLAY; VALUE -1.
      88 NO-LINK VALUES ARE -99 THRU -1, 0.
"""
CARDS = [
    "000100* A WORD, AND ITS LINK. DON'T EDIT",
    "000200 01  ENTRY.",
    "000300/",
    "000400     05  WO",
    "000410-        RD        PIC X(6) VALUE 'A. B'.",
    "000500D    05  DEBUGGING PIC X.",
    "           SKIP1",
    "000600     05  LINK",
    "000700         PIC S9(02).",
    "000800         88  ODD VALUE 'A LITERAL THAT RUNS ALL THE WAY TO THE",
    "000900-        'MARGIN'.",
]
LABELLED = [f"{card:72}WORD{number:04}" for number, card in enumerate(CARDS)]
PROGRAM = """\
       IDENTIFICATION DIVISION.
       AUTHOR. O'BRIEN.
       DATA DIVISION.
       FILE SECTION.
       FD  WORDS RECORD CONTAINS 8 CHARACTERS.
       01  ENTRY.
           05  WORD PIC X(6).
           05  LINK PIC S99.
       WORKING-STORAGE SECTION.
       01  OTHER PIC X(99).
"""
SAME_LAYOUT = {
    "free": FREE,
    "fixed": "\n".join(CARDS),
    "labels past column 72": "\n".join(LABELLED),
    "card images": "".join(LABELLED),
    "code past column 72": f"000100 01 R.\n000200 05 WORD {'':60} PIC X(6).\n000300 05 LINK PIC S99.",
    "indented free form": f"       01 R.\n           05 WORD PIC X(6).\n           05 LINK {'':60} PIC S99.",
    "tabs": "\t01\tR.\n\t\t05\tWORD\tPIC X(6).\n\t\t05\tLINK\tPIC S99.",
    "no 01 level, no last full stop": "05 WORD PIC AAAAAA. 05 LINK PIC S9 (2)",
    "uneven levels": "01 R. 10 G. 20 WORD PIC X(6). 05 LINK PIC S99.",
    "constants": "78 W VALUE 6. 01 N CONSTANT AS 2. 01 R. 05 WORD PIC X(W). 05 LINK PIC S9(N).",
    "a whole program": PROGRAM,
    "from DB2": "EXEC SQL DECLARE T TABLE (A DECIMAL(5, 2)) END-EXEC.\n5 WORD PIC X(6). 5 LINK PIC S99.",
}


@pytest.mark.parametrize("text", SAME_LAYOUT.values(), ids=SAME_LAYOUT)
def test_forms_of_source(text):
    assert codec(text).decode(b"KAWA  9R") == {"WORD": "KAWA", "LINK": -99}


@pytest.mark.parametrize(
    ("data", "encoding"),
    [
        (FREE.replace("\n", "\r\n").encode("utf-8-sig") + b"\x1a", None),
        (FREE.replace(" ", "\u00a0").encode("utf-16"), None),
        (FREE.replace("word", "szó").encode("cp852"), None),
        ("".join(LABELLED).encode("cp037"), "cp037"),
    ],
)
def test_ways_of_saving(tmp_path, data, encoding):
    (tmp_path / "word.cpy").write_bytes(data)
    (record,) = load_layout(tmp_path / "word.cpy", encoding).records
    assert [item.name for item in record.children] == ["WORD", "LINK"]


@pytest.mark.parametrize(("text", "saved_as"), [("01 SZÓ PIC X.", "cp852"), (FREE, "cp037")])
def test_a_code_page_that_matters_must_be_named(tmp_path, text, saved_as):
    (tmp_path / "word.cpy").write_bytes(text.encode(saved_as))
    with pytest.raises(InputError, match="--encoding"):
        load_layout(tmp_path / "word.cpy")


@pytest.mark.parametrize(
    ("picture", "category", "width", "scale"),
    [
        ("X(3)A9", Category.TEXT, 5, 0),
        ("S9(5)V99", Category.NUMBER, 7, 2),
        ("V9(3)", Category.NUMBER, 3, 3),
        ("99P(3)", Category.NUMBER, 2, -3),
        ("PP99", Category.NUMBER, 2, 4),
        ("$$,$$9.99CR", Category.EDITED_NUMBER, 11, 2),
        ("99/99/99", Category.TEXT, 8, 0),
        ("ZZ9,99", Category.TEXT, 6, 0),
    ],
)
def test_pictures(picture, category, width, scale):
    found = parse_layout(f"01 F PIC {picture}.").records[0].picture
    assert (found.category, found.width, found.scale) == (category, width, scale)


@pytest.mark.parametrize("margin", ["", "000100 "])
@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("05 B PIC X DYNAMIC LENGTH.", "the clause DYNAMIC is not supported"),
        ("05 B USAGE POINTER.", "USAGE POINTER is not supported"),
        ("05 B PIC X OCCURS 2 INDEXED BY I COMP-N.", "the clause COMP-N is not supported"),
        ("66 B RENAMES C.", "RENAMES C: the record has no such field"),
        ("COPY OTHER.", "COPY OTHER: no such file.*--copy-path"),
        ("05 B COMP-2.", "COMP-2 is not supported without --dialect"),
        ("05 B PIC 9 COMP SYNC.", "SYNCHRONIZED is not supported without --dialect"),
        ("05 B PIC U(4).", "the symbol U is not supported"),
        ("05 B PIC G(4).", "utf-8 has no characters of two bytes"),
        ("05 B PIC 99/99V9.", "a V in an edit"),
        ("05 B PIC X(0).", r"\(0\) is not a count"),
        ("05 B PIC 9(39).", "at most 38 digits"),
        ("05 B PIC X(9) COMP-X.", "at most 8 bytes"),
        ("05 B PIC X(99999999999).", "at most 16,777,215 characters"),
        ("05 B PIC X(9999) OCCURS 9999.", "at most 16,777,215 bytes"),
        ("05 B OCCURS 9999. 10 C PIC X OCCURS 9999.", "at most 1,000,000 fields"),
        ("05 B PIC X(9999999)." + " 05 C REDEFINES B PIC X(9999999)." * 10, "at most 100,000,000 bytes"),
        ("05 B PIC X COMP-3.", "needs a PIC of 9"),
        ("05 B.", "neither a PIC nor fields"),
        ("10 B PIC X.", "stands under A, which has a PIC"),
        ("05 B PIC X 05 C PIC X.", "is a full stop missing"),
        ("88 B VALUE 'Y' 05 C PIC X.", "is a full stop missing"),
        ("05 B PIC X PIC 9.", "a second PIC clause"),
        ("05 B PIC X VALUE 'Y.", "no closing quote"),
        ("05 B REDEFINES C PIC X.", "must come right after C"),
        ("05 B PIC X OCCURS 1 TO 3.", "needs DEPENDING ON"),
        ("05 B PIC X OCCURS 1 TO 3 DEPENDING ON N.", "no such field"),
        ("05 B PIC X OCCURS 1 TO 3 DEPENDING ON A.", "not a whole number"),
        ("05 FILLER PIC X VALUE 'AB'.", "too wide"),
    ],
)
def test_a_fault_is_named_with_its_line(margin, entry, cause):
    lines = ["01 R.", "05 A PIC X.", entry, "05 Z PIC X."]
    with pytest.raises(CopybookError, match=f"^layout: line 3: .*{cause}"):
        codec("\n".join(margin + line for line in lines))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("05 B PIC X.\n" * 10_001, "at most 10,000 items"),
        ("05 B PIC X( " + "1 " * 999, "at most 255 characters"),
        ("       05 B PIC X VALUE 'A\n" + "      -    'A\n" * 200, "continues past 10,000 characters"),
    ],
    ids=range(3),
)
def test_limits(text, cause):
    with pytest.raises(CopybookError, match=cause):
        parse_layout(text)


def test_an_01_level_can_be_picked():
    layout = parse_layout("01 HEAD PIC X. 01 TAIL PIC 9.")
    assert [record.name for record in layout.select("tail").records] == ["TAIL"]
    with pytest.raises(InputError, match="there are HEAD, TAIL"):
        layout.select("BODY")


def test_bundled_layouts_load_by_name():
    assert "unit" in bundled_layouts()
    assert all(load_layout(name).records for name in bundled_layouts())
