"""COPY, mixed margins, and the layouts that are not COBOL."""

import io
from decimal import Decimal
from random import Random

import pytest

from corpus.copybook import load_layout, parse_layout
from corpus.errors import InputError
from corpus.records import Options, RecordCodec, RecordReader
from tests.corpus.records.support import from_text, read, to_text, write
from tests.corpus.records.test_fuzz import SCALE, mutated, outcome, use_layout


def names(layout):
    return [(span.name, span.end) for span in RecordCodec(layout, Options()).spans(b"")]


def save(folder, **files):
    for name, text in files.items():
        (folder / f"{name}.cpy").write_text(text)
    return folder / "main.cpy"


@pytest.mark.parametrize(
    ("statement", "member"),
    [
        ("COPY PART REPLACING ==:P:== BY ==TO==.", "05 :P:-KM PIC 999."),
        ("COPY 'part.cpy' REPLACING ==(P)== BY ==TO==.", "000100     05 (P)-KM PIC 999."),
        ("COPY part REPLACING LEADING ==X== BY ==TO== TRAILING ==X== BY ====.", "05 X-KM PIC 999."),
        ("COPY part OF lib SUPPRESS REPLACING KM BY TO-KM\n ==PIC X. == BY ==PIC 999. ==.", "05 KM PIC X."),
        ("COPY part REPLACING ==N== BY ==3==.", "05 TO-KM PIC 9(N)."),
        ("REPLACE ==A== BY ==TO-KM==. COPY part. REPLACE OFF.", "05 A PIC 999."),
        ("COPY part REPLACING ==:Q:== BY ==TO==.", "COPY inner REPLACING ==:P:== BY ==:Q:==."),
    ],
)
def test_copy(tmp_path, statement, member):
    (tmp_path / "more").mkdir()
    save(tmp_path / "more", part=member, inner="05 :P:-KM PIC 999.")
    layout = load_layout(
        save(tmp_path, main=f"01 R.\n{statement}\n05 A PIC X."), copy_path=[tmp_path / "more"]
    )
    assert names(layout) == [("TO-KM", 3), ("A", 4)] == names(parse_layout(layout.text))


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"part": "05 A PIC X.\n05 B PIC Q."}, r"part\.cpy: line 2: PIC Q"),
        ({"part": "COPY part."}, "copies itself"),
        ({"part": "COPY p0."} | {f"p{n}": f"COPY p{n + 1}." for n in range(30)}, "at most 20 deep"),
        (
            {"part": "COPY p0.", "p9": ""} | {f"p{n}": f"COPY p{n + 1}. " * 9 for n in range(9)},
            "at most 1,000 times",
        ),
        ({"part": "COPY other REPLACING ==A BY B.", "other": ""}, "has no partner"),
    ],
)
def test_what_copy_refuses(tmp_path, files, cause):
    with pytest.raises(InputError, match=cause):
        load_layout(save(tmp_path, main="01 R.\nCOPY part.", **files))


@pytest.mark.parametrize(
    "line", ["05 ABCD PIC 99.", "  05 ABCD PIC 99.", "* note\n05 ABCD\nPIC 99.", "\t05 ABCD PIC 99."]
)
def test_a_line_at_the_left_edge_is_not_lost(line):
    text = (
        f"000100 01 R.\n000200*    old\n{'000300     05 A PIC X.':72}LABEL003\n{line}\n000500     05 Z PIC X."
    )
    assert names(parse_layout(text)) == [("A", 1), ("ABCD", 3), ("Z", 4)]


DDI = """<?xml version="1.0"?><codeBook xmlns="ddi:codebook:2_5"><dataDscr>
<var name="TOWN"><location StartPos="1" EndPos="4"/><varFormat type="character"/></var>
<var name="AGE"><location StartPos="7" width="3"/></var>
<var name="RATE" dcml="2"><location StartPos="10" EndPos="14" width="5"/></var></dataDscr></codeBook>"""
SAME = {
    "codebook": "# Survey of 1961\nTOWN  1-4   Name of the town, in short\n"
    "AGE   7 - 9  N\nRATE  10-14  F5.2  Rate\n",
    "columns first": "1-4 TOWN\n7-9 AGE num\n10-14 RATE (2)\n",
    "start and end": "TOWN 1 4 A\nAGE 7 9 I\nRATE 10 14 N 2\n",
    "start and width": "TOWN 1 4 text\nAGE 7 3 number\nRATE 10 5 number 2\n",
    "SAS": "TOWN $ 1-4\nAGE 7-9 .0\nRATE 10-14 .2\n",
    "spreadsheet": "Variable;Start;Length;Type;Decimals;Label\n"
    "TOWN;1;4;char;;a, b\nAGE;7;3;num;;\nRATE;10;5;num;2;\n",
    "printed": "Variable  Columns  Len  Type\n--------  -------\n"
    "TOWN  1-4  4  A\nAGE  7-9  3  N\nRATE  10-14  5  F5.2\n",
    "Markdown": "| name | start | end | type |\n|---|---|---|---|\n"
    "| TOWN | 1 | 4 | A |\n| AGE | 7 | 9 | I |\n| RATE | 10 | 14 | .2 |",
    "FORMAT and names": "(A4, 2X, I3, F5.2)\nTOWN AGE RATE\n",
    "cards": "C     THE SURVEY\n      READ (5,10) TOWN, AGE,\n     1 RATE\n"
    "   10 FORMAT (A4,T7,\n     1  I3,1(F5.2))\n",
    "DDI": DDI,
}
LINES = b"WICK?? 42  125 left out\nHOLM?? -7 1.25\nYORK    .     \n"
ROWS = [
    {"TOWN": "WICK", "AGE": 42, "RATE": Decimal("1.25")},
    {"TOWN": "HOLM", "AGE": -7, "RATE": Decimal("1.25")},
    {"TOWN": "YORK", "AGE": None, "RATE": None},
]


@pytest.mark.parametrize("layout", SAME.values(), ids=SAME)
def test_layouts_without_cobol(layout):
    assert read(LINES, layout) == ROWS
    assert write(ROWS[1:], layout) == b"HOLM  -0700125\nYORK          \n"
    exact = to_text(LINES, layout, exact=True)
    assert from_text(exact, layout) == LINES
    assert from_text(exact.replace("WICK", "ELY"), layout) == LINES.replace(b"WICK", b"ELY ")


def test_raw_records_with_columns_left_out_need_their_length():
    with pytest.raises(InputError, match="--record-length"):
        read(b"AB..CD..", "T 1-2")
    assert read(b"AB..CD..", "T 1-2", record_length=4) == [{"T": "AB"}, {"T": "CD"}]


def test_variables_may_overlap():
    layout, row = "DATE 1-4 N\nYEAR 1-2 N\nREST 4-6", {"DATE": 6112, "YEAR": 61, "REST": "2ab"}
    assert read(b"6112ab\n", layout) == [row]
    assert write([row], layout) == b"6112ab\n"


def test_a_hierarchical_codebook():
    layout = parse_layout("""<codeBook><recGrp rectype="H" recidvar="T"/><recGrp rectype="P" recidvar="T"/>
        <var name="T" rectype="H P"><location StartPos="1" width="1"/><varFormat type="character"/></var>
        <var name="ROOMS" rectype="H"><location StartPos="2" width="1"/></var>
        <var name="AGE" rectype="P"><location StartPos="2" width="2"/></var></codeBook>""")
    rows = RecordReader(io.BytesIO(b"H4xxxx\nP61\n"), "data", layout, Options())
    assert [(row["ROOMS"], row["AGE"]) for row in rows] == [(4, None), (None, 61)]


@pytest.mark.parametrize(
    ("layout", "cause"),
    [
        ("A 1 2\nB 5 5\n", "the last column or the width"),
        ("A 1-2\nB 9-5\n", "line 2: B: columns 9 to 5"),
        ("A 1-2\nB 3-4\nsee page\n", "line 3: a line needs a name and its columns"),
        ("name,start,end,width\nA,1,2,3\n", "its columns and its width disagree"),
        ("(I2/I3)", "records of several lines"),
        ("(I2,2PF5.1)", "the descriptor 2PF5.1 is not supported"),
        ("(I2,I3)\nA", "2 fields, and there are 1 names"),
        ("(I1," + "999(" * 5 + "1X" + ")" * 6, "at most 50,000 variables"),
        ("(I1," + "(" * 30, "at most 20 deep"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><codeBook/>', "entity declarations"),
        ("<codeBook>" + "<a>" * 200, "at most 100 deep"),
        ("<DDIInstance/>", "only a DDI Codebook"),
    ],
)
def test_what_is_refused(layout, cause):
    with pytest.raises(InputError, match=cause):
        parse_layout(layout)


def test_formats_against_another_implementation():
    fortranformat = pytest.importorskip("fortranformat")
    random = Random(1)
    for _ in range(60):
        kinds = random.choices(["I6", "F9.3", "E12.4", "D12.3", "A3", "2X,I4", "2(F7.1)"], k=4)
        values = []
        for kind in kinds:
            for _ in range(1 + kind.startswith("2(")):
                values.append(
                    "abc"
                    if "A" in kind
                    else random.randint(-99, 999)
                    if "I" in kind
                    else random.uniform(-99, 99)
                )
        layout = f"({','.join(kinds)})"
        line = fortranformat.FortranRecordWriter(layout).write(values)
        (row,) = read(f"{line}\n".encode(), layout)
        ours = [value if isinstance(value, str) else float(value) for value in row.values()]
        assert ours == fortranformat.FortranRecordReader(layout).read(line), (layout, line)


def test_fuzz(tmp_path):
    random = Random(4)
    save(tmp_path, part="05 :P:-KM PIC 999. 88 A VALUE 1 THRU 5.")
    copying = "01 R. COPY part REPLACING ==:P:== BY ==TO==. 66 B RENAMES TO-KM. REPLACE ==A== BY ==B==."
    extras = [*"()/,=-.<>\"'\n\0 09:|", "==", "99999999999", "COPY ", " BY "]
    outcomes = set()
    for _ in range(1000 * SCALE):
        text = "".join(mutated(random, random.choice([*SAME.values(), *[copying] * 4]), extras))
        outcomes.add(
            outcome(lambda text: use_layout(parse_layout(text, copy_path=[tmp_path]).text, b"1"), text)
        )
    assert outcomes == {"accepted", "refused"}
