"""GnuCOBOL writes the files, as an independent implementation: we read its values and write its bytes."""

import shutil
import subprocess
from decimal import Decimal
from random import Random

import pytest

from tests.corpus.records.support import Made, read, write

pytestmark = pytest.mark.skipif(not shutil.which("cobc"), reason="GnuCOBOL (cobc) is not installed")


def moves(row, subscripts=()):
    for name, value in row.items():
        if isinstance(value, list):
            for index, entry in enumerate(value, 1):
                yield from moves(
                    entry if isinstance(entry, dict) else {name: entry}, (*subscripts, str(index))
                )
        else:
            literal = f'"{value or " "}"' if isinstance(value, str) else f"{Decimal(value):f}"
            yield f"MOVE {literal} TO {name} {f'({chr(32).join(subscripts)})' * bool(subscripts)}"


def written_by_cobol(folder, files, *flags):
    """`files` are (organization, copybook, rows), with names that differ between the copybooks."""
    control, section, steps = [], [], []
    for number, (organization, copybook, rows) in enumerate(files):
        record = copybook.split()[1].rstrip(".")
        control.append(f'SELECT FILE-{number} ASSIGN "{number}.dat" ORGANIZATION {organization}.')
        section.append(f"FD FILE-{number}.\n{copybook}")
        steps.append(f"OPEN OUTPUT FILE-{number}")
        for row in rows:
            steps += [
                f"INITIALIZE {record} WITH FILLER ALL TO VALUE THEN TO DEFAULT",
                *moves(row),
                f"WRITE {record}",
            ]
        steps.append(f"CLOSE FILE-{number}")
    program = ["IDENTIFICATION DIVISION. PROGRAM-ID. MAKER.", "ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION."]
    program += [
        "FILE-CONTROL.",
        *control,
        "DATA DIVISION. FILE SECTION.",
        *section,
        "PROCEDURE DIVISION.",
        *steps,
    ]
    (folder / "maker.cob").write_text("\n".join([*program, "STOP RUN.\n"]))
    subprocess.run(["cobc", "-x", "-free", "-O0", *flags, "maker.cob"], cwd=folder, check=True)
    subprocess.run(["./maker"], cwd=folder, check=True)
    return [(folder / f"{number}.dat").read_bytes() for number in range(len(files))]


@pytest.mark.parametrize(("flags", "sign"), [((), "gnucobol"), (("-fsign=EBCDIC",), "ibm")])
def test_random_layouts(tmp_path, flags, sign):
    random = Random(sign)
    files = []
    for number in range(21):
        in_lines = number % 3 == 0
        made = Made(random, "ABCxyz 019.,-=", binary=not in_lines, nulls=False, prefix=f"F{number}")
        made.copybook = made.copybook.replace("RECORD.", f"RECORD.\n05 F{number}-0 PIC 9.")
        rows = [{f"F{number}-0": index} | made.row() for index in range(4)]
        files.append(("LINE " * in_lines + "SEQUENTIAL", made.copybook, rows))
    for (organization, copybook, rows), data in zip(
        files, written_by_cobol(tmp_path, files, *flags), strict=True
    ):
        assert read(data, copybook) == rows, copybook
        if organization == "SEQUENTIAL":
            record_format = "gnucobol" if "DEPENDING" in copybook else None
            assert write(rows, copybook, sign=sign, record_format=record_format) == data, copybook
        else:
            ours = write(rows, copybook, sign=sign, container="lines")
            assert [line.rstrip() for line in ours.split(b"\n")] == data.split(b"\n"), copybook


def test_edited_and_rarer_fields(tmp_path):
    pictures = [
        "ZZ9.99",
        "-ZZ9.99",
        "+ZZ9.99",
        "ZZ9.99-",
        "ZZ9.99+",
        "---9.99",
        "+++9.99",
        "$$$9.99CR",
        "$$,$$9.99DB",
    ]
    pictures += [
        "**9.99",
        "$**,**9.99BCR",
        "ZZZ.ZZ",
        "***.**",
        "$ZZ9.99",
        "-999.99",
        "Z,ZZ9.99",
        "----.--",
        "$$$$.$$",
    ]
    signed = [any(mark in picture for mark in "+-CD") for picture in pictures]
    edited = "01 E.\n" + "\n".join(f"05 E{n} PIC {picture}." for n, picture in enumerate(pictures))
    amounts = map(Decimal, ["0.00", "0.05", "-0.05", "7.50", "-12.34", "999.99", "-100.00"])
    edited_rows = [{f"E{n}": a if has_sign else abs(a) for n, has_sign in enumerate(signed)} for a in amounts]
    rare = """01 R.
        05 J PIC X(5) JUSTIFIED RIGHT.  05 Z PIC 999 BLANK WHEN ZERO.  05 BIG PIC 99PPP.  05 SMALL PIC SVPP99.
        05 S1 PIC S9(5) COMP SYNC.  05 X1 PIC 9(5) COMP-X.  05 X2 PIC XX COMP-X.  05 U PIC 9(5) COMP-6.
        05 F1 COMP-1.  05 F2 COMP-2.  05 G COMP-3.  10 G1 PIC S9(4).  10 G2 PIC 9.
        05 H SIGN LEADING SEPARATE.  10 H1 PIC S99.  10 H2 PIC 99.  05 WIDE PIC S9(30)V9(8) COMP-3."""
    rare_row = {
        "J": "ab",
        "Z": 0,
        "BIG": 12000,
        "SMALL": Decimal("-0.0012"),
        "S1": -70000,
        "X1": 99999,
        "X2": 65535,
    }
    rare_row |= {"U": 12345, "F1": 1.5, "F2": -0.25, "G1": -1234, "G2": 7, "H1": -5, "H2": 5}
    rare_row |= {"WIDE": Decimal("-" + "123456789" * 3 + ".12345678")}
    slack, slack_row = (
        "01 S. 05 C PIC X. 05 N PIC S9(9) COMP SYNC. 05 D PIC X.",
        {"C": "c", "N": -2, "D": "d"},
    )
    files = [(edited, edited_rows), (rare, [rare_row]), (slack, [slack_row])]
    edited_data, rare_data, slack_data = written_by_cobol(tmp_path, [("SEQUENTIAL", *file) for file in files])
    assert read(slack_data, slack, dialect="gnucobol") == [slack_row]
    assert read(edited_data, edited) == edited_rows
    assert write(edited_rows, edited) == edited_data
    assert read(rare_data, rare, dialect="gnucobol") == [rare_row]
    assert write([rare_row], rare, dialect="gnucobol") == rare_data


def test_ibm_sizes_of_small_binary_fields_are_detected(tmp_path):
    copybook = "01 R. 05 SMALL PIC S99 COMP. 05 N PIC 999. 05 WORD PIC X(4)."
    rows = [{"SMALL": -7, "N": 123, "WORD": "KAWA"}, {"SMALL": 99, "N": 4, "WORD": "NO"}]
    (data,) = written_by_cobol(tmp_path, [("SEQUENTIAL", copybook, rows)], "-std=ibm")
    assert len(data) == 2 * 9
    assert read(data, copybook) == rows


def test_sizes_slack_and_edits_that_are_easy_to_get_wrong(tmp_path):
    entries = [f"PIC X({size}) {usage}" for size in range(1, 9) for usage in ("COMP-5", "COMP-X")]
    entries += [f"PIC {sign}9({digits}) COMP-X SYNC" for digits in range(1, 19) for sign in ("", "S")]
    entries += ["BINARY-CHAR", "BINARY-SHORT SYNC", "BINARY-LONG UNSIGNED", "BINARY-DOUBLE SYNC"]
    sizes = "01 A.\n" + "\n".join(f"05 A{n} {entry}." for n, entry in enumerate(entries))
    views = """01 B. 05 B0 PIC X. 05 B1 PIC 9(9) COMP SYNC. 05 FILLER REDEFINES B1 PIC X(4).
        05 B2 PIC X. 05 B5 PIC X(4). 05 B3 REDEFINES B5 PIC 9(9) COMP SYNC. 05 B4 PIC X."""
    pictures = ["+9(3)V99", "ZZ9V99-", "ZZZVZZ-", "---9V99", "$$$9V99CR", "Z,ZZ9V99+"]
    edited = "01 C.\n" + "\n".join(f"05 C{n} PIC {picture}." for n, picture in enumerate(pictures))
    files = [
        (sizes, [{f"A{n}": 9 for n in range(len(entries))}]),
        (views, [{"B0": "a", "B1": 70000, "B2": "b", "B3": 5, "B4": "c"}]),
        (edited, [{f"C{n}": Decimal(a) for n in range(len(pictures))} for a in ("0.05", "-12.34", "100")]),
    ]
    written = written_by_cobol(tmp_path, [("SEQUENTIAL", *file) for file in files])
    for (copybook, rows), data in zip(files, written, strict=True):
        found = read(data, copybook, dialect="gnucobol")
        assert [{key: row[key] for key in rows[0]} for row in found] == rows
    assert write(files[2][1], edited) == written[2]


def test_micro_focus_sizes_are_detected(tmp_path):
    entries = [
        f"PIC {s}9({digits}) {u}" for digits in range(1, 19) for s in ("", "S") for u in ("COMP", "COMP-5")
    ]
    copybook = "01 R.\n" + "\n".join(f"05 F{n} {entry}." for n, entry in enumerate(entries))
    rows = [{f"F{n}": value for n in range(len(entries))} for value in (7, 1, 9)]
    (data,) = written_by_cobol(tmp_path, [("SEQUENTIAL", copybook, rows)], "-std=mf")
    assert read(data, copybook) == rows
