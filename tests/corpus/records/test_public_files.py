"""Other projects' test files, against those projects' own expected values.

PUBLIC_RECORD_FILES names a folder with checkouts of AbsaOSS/cobrix, bmTas/JRecord, ipums/ipumspy and
mainframed/xmi under those names, and of aws-samples/aws-mainframe-modernization-carddemo as carddemo.
"""

import csv
import gzip
import json
import os
import re
from decimal import Decimal
from itertools import islice
from pathlib import Path

import pytest

from corpus.copybook import load_layout
from corpus.errors import InputError
from corpus.records import Options, RecordReader

FOLDER = Path(os.environ.get("PUBLIC_RECORD_FILES", ""))
pytestmark = pytest.mark.skipif(
    "PUBLIC_RECORD_FILES" not in os.environ, reason="PUBLIC_RECORD_FILES is not set"
)


def rows_of(path, layout, most=None, on_bad_field=None, **options):
    with open(path, "rb") as stream:
        found = RecordReader(
            stream,
            path.name,
            load_layout(layout) if layout else None,
            Options(**options),
            on_bad_field=on_bad_field,
        )
        return list(islice(found, most))


def leaves(value, name=""):
    """Each value under its own name, without its groups' names."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from leaves(inner, re.sub(r".*\.|#\d+", "", key).replace("_", "-").upper())
    elif isinstance(value, list):
        for inner in value:
            yield from leaves(inner, name)
    elif value not in (None, ""):
        yield name, value


def is_same(theirs, ours):
    if isinstance(ours, float):
        return float(theirs) == pytest.approx(ours, rel=1e-6)
    if isinstance(ours, str):
        # Cobrix trims both ends, and its default code page blanks all but printable ASCII.
        unsure = r"[\0- \x7f-\x9f]" if not theirs.isascii() and "\ufffd" not in theirs else r"[^!-~]"
        return re.sub(unsure, "", ours) == re.sub(unsure, "", theirs)
    return Decimal(theirs) == ours


def json_objects(text):
    decoder, place, found = json.JSONDecoder(parse_float=Decimal), 0, []
    while text[place:].strip():
        value, place = decoder.raw_decode(text, len(text) - len(text[place:].lstrip()))
        found += value if isinstance(value, list) else [value]
    return found


HOST = {"charset": "cp037"}
IEEE = HOST | {"floats": "ieee"}
CONTACTS = ("STATIC-DETAILS:SEGMENT-ID=C", "CONTACTS:SEGMENT-ID=P")
SEGMENTS = ("COMPANY", "DEPT", "EMPLOYEE", "OFFICE", "CUSTOMER", "CONTACT", "CONTRACT")
TREE = HOST | {"views": [f"{name}:SEGMENT-ID={n}" for n, name in enumerate(SEGMENTS, 1)]}
# The data, the copybook, the expected values, and the options that Cobrix's own test gives, in our words.
COBRIX = [
    ("test1_data", "test1_copybook.cob", "test1", HOST),
    ("test3_data", "test3_copybook.cob", "test3", HOST),
    ("test4_data", "test4_copybook.cob", "test4", {"charset": "latin-1"}),
    ("test4a_data", "test4_copybook.cob", "test4a", {"charset": "latin-1"}),
    ("test5_data", "test5_copybook.cob", "test5", HOST),
    ("test5b_data", "test5_copybook.cob", "test5b", HOST),
    ("test6_data", "test6_copybook.cob", "test6", IEEE),
    ("test7_data", "test7_fillers.cob", "test7", HOST),
    ("test8_data", "test8_copybook.cob", "test8_printable", HOST | {"keep_controls": True}),
    ("test9_data", "test9_copybook.cob", "test9_cp037", HOST | {"keep_controls": True}),
    ("test10_data", "test10_copybook.cob", "test10", {}),
    ("test11_data", "test11_copybook.cob", "test11", HOST),
    ("test12_data", "test12_copybook.cob", "test12", {}),
    (
        "test13a_data",
        "test13a_file_header_footer.cob",
        "test13a",
        HOST | {"header_bytes": 10, "trailer_bytes": 12},
    ),
    (
        "test13b_data",
        "test13b_vrl_file_headers.cob",
        "test13b",
        HOST | {"header_bytes": 100, "trailer_bytes": 120},
    ),
    ("test14_data", "test14_copybook.cob", "test14", HOST | {"views": CONTACTS}),
    ("test15_data", "test15_copybook.cob", "test15", HOST),
    (
        "test16_data",
        "test16_fix_len_segments.cob",
        "test16",
        HOST | {"views": ("COMPANY:SEGMENT-ID=C", "PERSON:SEGMENT-ID=P", "PO-BOX:SEGMENT-ID=B")},
    ),
    ("test17", "test17_hierarchical.cob", "test17a", TREE),
    ("test18 special_char", "test18 special_char.cob", "test18a", TREE),
    ("test19_display_num", "test19_display_num.cob", "test19", HOST | {"on_bad_field": [].append}),
    ("test21_data", "test21_copybook.cob", "test21", {}),
    ("test24_data", "test24_copybook.cob", "test24", IEEE),
    ("test25_data", "test25_copybook.cob", "test25", {}),
    ("test40_data", "test40_copybook.cob", "test40", IEEE),
]
# These need code or a table of Cobrix's own, and must be refused.
REFUSED = {"test11": "a custom record header", "test25": "a letter as a count"}


def cobrix_faults(data, copybook, expected, options):
    """The expected records that the file lacks. Cobrix's tests sort and filter, so order is not compared."""
    folder = FOLDER / "cobrix/data"
    files = sorted(p for p in (folder / data).rglob("*") if p.is_file() and p.name[0] not in "._")
    wanted = json_objects(next(folder.glob(f"*_expected/{expected}.txt")).read_text())
    ours = []
    for row in (row for file in files for row in rows_of(file, folder / copybook, 2000, **options)):
        ours.append({})
        for name, value in leaves(row):
            ours[-1].setdefault(name, []).append(value)
    added = re.compile(r"FILE-ID|RECORD-ID|RECORD-BYTE-LENGTH|SEG-ID\d|FILLER.*|.*-NT|.*-DEBUG")
    faults = []
    for record in wanted:
        # Unless told the record types, Cobrix also shows the views that a record does not have.
        company = record.get("COMPANY_DETAILS", record)
        company.pop({"C": "CONTACTS", "P": "STATIC_DETAILS"}.get(company.get("SEGMENT_ID")), None)
        if company.get("STATIC_DETAILS", {}).get("TAXPAYER", {}).get("TAXPAYER_TYPE") == "N":
            company["STATIC_DETAILS"]["TAXPAYER"].pop("TAXPAYER_STR", None)
        fields = [(name, value) for name, value in leaves(record) if not added.fullmatch(name)]
        # In one place Cobrix reads a blank number as 0.00, where all its other blanks are null, as ours are.
        fields = [each for each in fields if each != ("WS-AMOUNT-FRACTION", 0)]
        assert fields
        if all(lacking(fields, row) for row in ours):
            faults.append(min((lacking(fields, row) for row in ours), key=len))
    return faults


def lacking(fields, row):
    return [
        (name, value, row.get(name))
        for name, value in fields
        if not any(is_same(value, ours) for ours in row.get(name, [""] * isinstance(value, str)))
    ]


@pytest.mark.parametrize(
    ("data", "copybook", "expected", "options"), COBRIX, ids=[case[2] for case in COBRIX]
)
def test_cobrix(data, copybook, expected, options):
    if expected in REFUSED:
        with pytest.raises(InputError):
            cobrix_faults(data, copybook, expected, options)
    else:
        faults = cobrix_faults(data, copybook, expected, options)
        assert not faults, str(faults[0][:6])


JRECORD = FOLDER / "JRecord/src/test/resources/net/sf/JRecord/zTest/Common"
COMPILERS = {"cpy": "gnucobol", "mf": "microfocus", "fj": "fujitsu", "mvs": "ibmcomp", "bs": "ibmcomp"}


@pytest.mark.parametrize("kind", ["Comp", "CompPositive", "CompSync", "Comp5positive", "Comp5Sync"])
@pytest.mark.parametrize("compiler", COMPILERS)
def test_jrecord_binary_fields(compiler, kind):
    """Real compilers wrote these. A record has one number as text, and then in every size of field."""
    path = JRECORD / f"CobolTestData/{compiler}{kind}.bin"
    layout = path.with_suffix(".cbl")
    pictures = {item.name: item.picture for item in load_layout(layout).records[0].children}
    compared = 0
    for row in rows_of(path, layout, dialect=COMPILERS[compiler] if "Sync" in kind else None):
        number = row.pop("NumA")
        for name, value in row.items():
            picture = pictures[name]
            if isinstance(value, str):
                assert value == ";"
            elif picture.scale and abs(number) < 10 ** (picture.width - picture.scale):
                assert value == (number if picture.signed else abs(number)), name
                compared += 1
    assert compared > 100


@pytest.mark.parametrize(
    ("name", "copybook"), [("DTAR020", "DTAR020"), ("DTAR1000_Store_file_std", "DTAR1000")]
)
def test_jrecord_mainframe_files(name, copybook):
    folder = FOLDER / "JRecord/examples/Cbl2Csv/src/test/resources/net/sf/JRecord"
    rows = rows_of(next(folder.rglob(f"{name}.bin")), next(FOLDER.glob(f"JRecord/**/{copybook}.cbl")), **HOST)
    text = next(folder.rglob(f"{name}*.csv" if "_" in name else f"{name}.csv")).read_text()
    expected = list(csv.reader(text.splitlines(), delimiter=max(",;\t", key=text.count)))[1:]
    assert len(rows) == len(expected) > 100
    assert all(all(map(is_same, cells, row.values())) for cells, row in zip(expected, rows, strict=True))


CARDDEMO = {
    "ACCTDATA": ("CVACT01Y", "acctdata"),
    "CARDDATA": ("CVACT02Y", "carddata"),
    "CARDXREF": ("CVACT03Y", "cardxref"),
    "CUSTDATA": ("CVCUS01Y", "custdata"),
    "DALYTRAN": ("CVTRA06Y", "dailytran"),
    "DISCGRP": ("CVTRA02Y", "discgrp"),
    "TCATBALF": ("CVTRA01Y", "tcatbal"),
    "TRANCATG": ("CVTRA04Y", "trancatg"),
    "TRANTYPE": ("CVTRA03Y", "trantype"),
}


@pytest.mark.parametrize("name", CARDDEMO)
def test_carddemo(name):
    """There are no expected values, and two twins differ in a field, so each file is also cut up here."""
    app, (copybook, twin) = FOLDER / "carddemo/app", CARDDEMO[name]
    layout = app / f"cpy/{copybook}.cpy"
    host, text = app / f"data/EBCDIC/AWS.M2.CARDDEMO.{name}.PS", app / f"data/ASCII/{twin}.txt"
    lines, cards = text.read_text().splitlines(), host.read_text("cp037")
    size = len(cards) // len(lines)
    assert rows_of(text, layout) == [cut_up(line, layout) for line in lines]
    assert rows_of(host, layout, **HOST) == [
        cut_up(cards[n : n + size], layout) for n in range(0, len(cards), size)
    ]


def cut_up(line, layout):
    row = {}
    for field, signed, kind, count, cents in re.findall(
        r"([\w-]+) +PIC +(S?)([X9])\((\d+)\)(V99)?", layout.read_text()
    ):
        width = int(count) + 2 * bool(cents)
        cell, line = line[:width], line[width:]
        if signed:
            negative, digit = divmod("{ABCDEFGHI}JKLMNOPQR".index(cell[-1]), 10)
            cell = f"{'-' * negative}{cell[:-1]}{digit}"
        if field != "FILLER":
            row[field] = cell.rstrip() if kind == "X" else Decimal(cell) / (100 if cents else 1)
    return row


IPUMS = FOLDER / "ipumspy/tests/fixtures"


def test_ipums_against_its_own_csv():
    rows = rows_of(IPUMS / "cps_00006.dat.gz", IPUMS / "cps_00006.xml")
    with gzip.open(IPUMS / "cps_00006.csv.gz", "rt") as file:
        expected = [{k: Decimal(v) if v else None for k, v in row.items()} for row in csv.DictReader(file)]
    assert rows == expected


@pytest.mark.parametrize(
    "name", ["cps_00361", "cps_00421", "usa_00196", "atus_00034", "atus_00035", "meps_00019"]
)
def test_ipums_against_a_plain_reading_of_its_codebook(name):
    variables = re.findall(
        r"<var ([^>]*)>\s*<location ([^>]*)>.*?<varFormat ([^>]*)>", (IPUMS / f"{name}.xml").read_text(), re.S
    )
    facts = [dict(re.findall(r'(\w+)="([^"]*)"', " ".join(each))) for each in variables]
    rows = rows_of(IPUMS / f"{name}.dat.gz", IPUMS / f"{name}.xml", 3000)
    with gzip.open(IPUMS / f"{name}.dat.gz", "rt", encoding="latin-1") as file:
        for row, line in zip(rows, file, strict=False):
            expected = {}
            for fact in (f for f in facts if line[0] in f.get("rectype", line[0]).split()):
                cell = line[int(fact["StartPos"]) - 1 : int(fact["EndPos"])].rstrip()
                scale = 0 if "." in cell else int(fact["dcml"])
                if cell:
                    expected[fact["name"]] = (
                        Decimal(cell).scaleb(-scale) if fact["type"] == "numeric" else cell
                    )
            assert dict(leaves(row)) == dict(leaves(expected))
    assert len(rows) > 2000


@pytest.mark.parametrize("ending", ["aws", "het"])
def test_xmi_tapes(ending):
    """The first file is a job in 80-column cards, between standard labels."""
    path = FOLDER / f"xmi/tests/test_tape.{ending}"
    labels = rows_of(path, None, tape_file=1, **HOST)
    assert [label["RECORD"][:4] for label in labels] == ["VOL1", "HDR1", "HDR2"]
    blocks = rows_of(path, None, tape_file=2, **HOST)
    assert " JOB " in blocks[0]["RECORD"][:80]
    # The trailer label counts the file's blocks.
    assert int(rows_of(path, None, tape_file=3, **HOST)[0]["RECORD"][54:60]) == len(blocks)
    assert rows_of(path, None, tape_file=5, **HOST) == rows_of(
        path.with_suffix(".aws"), None, tape_file=5, **HOST
    )
