"""Containers against images that the tests build from the formats' descriptions, and against real tapes."""

import struct
import unicodedata

import pytest

from corpus.containers.window import CHUNK_SIZE
from corpus.errors import InputError
from corpus.records.inspection.survey import Survey
from corpus.text.charsets import find_charset
from tests.corpus.records.support import MARK, ROWS, from_text, read, reader, simh_block, to_text, write

RAW = b"KAWA  9R YAMA 12NO    =="
LINES = b"KAWA  9R\n YAMA 12\nNO    ==\n"


def p7b_block(text):
    frames = find_charset("hitac").encode(text.decode())
    return bytes([frames[0] | 0x80]) + frames[1:]


@pytest.mark.parametrize(
    ("options", "data"),
    [
        ({}, RAW),
        ({"container": "lines"}, LINES),
        ({"container": "lines", "line_end": "crlf"}, LINES.replace(b"\n", b"\r\n")),
        ({"container": "tap", "blocking": 2}, simh_block(RAW[:16]) + simh_block(RAW[16:]) + 2 * MARK),
        ({"container": "p7b", "blocking": 2}, p7b_block(RAW[:16]) + p7b_block(RAW[16:]) + b"\x8f\x8f"),
        ({"charset": "hitac"}, find_charset("hitac").encode(RAW.decode())),
        (
            {"container": "tap", "blocking": 3, "record_format": "rdw"},
            simh_block(b"\0\x28\0\0" + b"".join(b"\0\x0c\0\0" + RAW[n : n + 8] for n in (0, 8, 16)))
            + 2 * MARK,
        ),
    ],
)
def test_written_to_the_byte_and_read_with_no_option(options, data):
    assert write(ROWS, **options) == data
    assert read(data) == ROWS


@pytest.mark.parametrize("container", ["raw", "lines", "tap", "p7b"])
def test_no_records(container):
    assert read(write([], container=container)) == []


@pytest.mark.parametrize("container", ["raw", "lines", "tap", "p7b"])
def test_a_file_of_many_chunks(container):
    rows = [{"WORD": f"W{number}", "LINK": number % 199 - 99} for number in range(CHUNK_SIZE // 7)]
    options = {"line_end": "crlf"} if container == "lines" else {}
    assert read(write(rows, container=container, **options)) == rows


@pytest.mark.parametrize(
    "data",
    [
        MARK + b"\xfe\xff\xff\xff" + simh_block(RAW[:8]) + MARK + simh_block(RAW[8:]) + b"\xff" * 4 + b"old",
        simh_block(RAW[:8]) + b"\xff\xff" + b"\xfe\xff\xff\xff" + simh_block(RAW[8:]),
        p7b_block(RAW[:8]) + b"\x8f\x0f" + p7b_block(RAW[8:]) + p7b_block(RAW[8:9]),
        RAW + b"\x1a" * 5,
        RAW + b"\r\n",
    ],
    ids=[
        "marks, gap and end of medium",
        "half gap",
        "stray P7B frame",
        "Ctrl-Z padding",
        "editor's line end",
    ],
)
def test_what_lies_between_records(data):
    assert read(data) == ROWS
    assert from_text(to_text(data, exact=True)) == data


def test_a_stray_frame_need_not_start_a_block():
    assert read(p7b_block(RAW) + b"\x8f\x8f\0") == ROWS


def test_even_parity_is_surveyed_but_not_decoded_unasked():
    even = write(ROWS, container="p7b", charset="hitac-even")
    report = Survey(reader(even + write(ROWS, container="p7b"), None, past_end=True)).report()
    assert (report["records"], report["marks"], report["problems"]) == (6, 4, [])
    with pytest.raises(InputError, match=r"parity.*--charset"):
        read(even)


def test_odd_blocks_are_padded_but_need_not_be():
    copybook, length = "01 F PIC XXX.", struct.pack("<I", 3)
    assert write([{"F": "ABC"}], copybook, container="tap") == length + b"ABC\0" + length + 2 * MARK
    data = length + b"ABC" + length + length + b"DEF?" + length
    assert read(data, copybook) == [{"F": "ABC"}, {"F": "DEF"}]
    assert from_text(to_text(data, copybook, exact=True), copybook) == data


def test_one_file_of_a_tape():
    data = simh_block(RAW[:8]) + MARK + simh_block(RAW[8:]) + 2 * MARK
    assert read(data, tape_file=2) == ROWS[1:]
    with pytest.raises(InputError, match="no records in file 3"):
        read(data, tape_file=3)


def test_standard_labels_are_not_records():
    volume, header, trailer = (
        simh_block(name.ljust(80).encode("cp037")) for name in ("VOL1", "HDR1", "EOF1")
    )
    data = volume + header + MARK + simh_block(RAW.decode().encode("cp037")) + MARK + trailer + 2 * MARK
    notes = []
    assert to_text(data, charset="cp037", notes=notes) == to_text(RAW)
    assert "tape label" in notes[0]
    assert [row["RECORD"][:4] for row in read(data, None, charset="cp037", tape_file=1)] == ["VOL1", "HDR1"]


@pytest.mark.parametrize(
    ("name", "records", "size", "marks"),
    [("simh-i650-soaplib.tap", 10, 100, 4), ("simh-cdc1700-sysdat.tap", 2497, 80, 2)],
)
def test_real_tapes(shared, name, records, size, marks):
    data = shared(f"data/tapes/{name}").read_bytes()
    report = Survey(reader(data, None)).report()
    assert (report["container"], report["records"], report["marks"]) == ("tap", records, marks)
    assert {(file["shortest"], file["longest"]) for file in report["files"]} == {(size, size)}
    copybook = f"01 CARD PIC X({size})."
    assert len(read(data, copybook)) == records
    assert from_text(to_text(data, copybook, "csv", exact=True), copybook) == data


NOTES = "01 R. 05 AGE PIC 99. 05 NAME PIC X(10). 05 TOWN PIC X(8)."
NOTE_ROWS = [{"AGE": 61, "NAME": "Kő Éva", "TOWN": "Győr"}, {"AGE": 7, "NAME": " Ede", "TOWN": ""}]
SAVINGS = {
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-le"),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "mixed line ends": lambda text: text.replace("\n", "\r\n", 1).encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "blank lines": lambda text: f"\n{text}".replace("\n", "\n  \n").encode(),
    "Ctrl-Z": lambda text: text.encode() + b"\x1a",
    "trimmed": lambda text: "".join(f"{line.rstrip()}\n" for line in text.splitlines()).encode(),
    "trimmed, no last line end": lambda text: "\n".join(map(str.rstrip, text.splitlines())).encode(),
    "extra blanks": lambda text: text.replace("\n", "     \n").encode(),
}


@pytest.mark.parametrize("widths", ["bytes", "characters"])
@pytest.mark.parametrize("save", SAVINGS.values(), ids=SAVINGS)
def test_line_records_as_editors_save_them(save, widths):
    clean = write(NOTE_ROWS, NOTES, container="lines", widths=widths).decode()
    assert read(save(clean), NOTES, widths=widths) == NOTE_ROWS


@pytest.mark.parametrize("saved_as", ["cp852", "utf-8"])
def test_the_encoding_option_serves_records_that_are_not_plainly_utf8(saved_as):
    assert read("Kő\n".encode(saved_as), "01 F PIC X(4).", encoding="cp852") == [{"F": "Kő"}]


def test_blank_lines_can_be_records():
    assert read(b"A\n\nB\n", "01 F PIC XX.", keep_blank_lines=True) == [{"F": "A"}, {"F": ""}, {"F": "B"}]
    assert read(b"A \n  \n", "01 F PIC XX.") == [{"F": "A"}, {"F": ""}]


@pytest.mark.parametrize(
    ("copybook", "data", "options", "rows"),
    [
        ("01 F PIC S9(4) COMP.", b"\0\n\0\n\0\n", {}, [10, 10, 10]),
        ("01 F PIC 9(4) COMP.", b"\0\1\n\1", {}, [1, 2561]),
        ("01 F PIC S9(9) COMP.", bytes(8), {}, [0, 0]),
        ("01 F PIC X(4).", b"AB\0\0CD\0\0", {}, ["AB", "CD"]),
        ("01 F PIC X(4).", b"ABCDEF\nHIJKL", {}, ["ABCD", "EF\nH", "IJKL"]),
        ("01 F PIC X(8).", "A       ".encode("cp037"), {"charset": "cp037"}, ["A"]),
        ("01 F PIC X(4).", b"1247  8 ", {}, ["1247", "  8"]),
        ("01 F PIC X(4).", b"JJ@@", {"charset": "ascii"}, ["JJ@@"]),
    ],
)
def test_raw_files_that_resemble_something_else(copybook, data, options, rows):
    assert [row["F"] for row in read(data, copybook, **options)] == rows


@pytest.mark.parametrize(
    ("options", "word", "cause"),
    [
        ({"container": "lines"}, "A\nB", "field WORD, byte offset 1: it holds a line end"),
        (
            {"container": "p7b", "charset": "cp852"},
            "Aő",
            "field WORD, byte offset 1: a P7B frame has six bits",
        ),
        ({"blocking": 2}, "A", "--blocking is for tapes"),
    ],
)
def test_what_a_container_cannot_hold(options, word, cause):
    with pytest.raises(InputError, match=cause):
        write([{"WORD": word, "LINK": 1}], **options)
