"""Tapes, prefixes, headers and compression as archives hold them, each built here from its description."""

import bz2
import gzip
import lzma
import struct
import zlib
from random import Random

import pytest

from corpus.containers import TAPES
from corpus.errors import InputError
from tests.corpus.records.support import (
    MARK,
    ROWS,
    from_text,
    read,
    read_skipping,
    reader,
    simh_block,
    to_text,
    write,
)
from tests.corpus.records.test_fuzz import BYTES, SCALE, inspect_and_restore, mutated, outcome

RAW = b"KAWA  9R YAMA 12NO    =="
RECORDS = [RAW[:8], RAW[8:16], RAW[16:]]


def aws(*chunks):
    """Each chunk is its flags and its data."""
    image, previous = b"", 0
    for flags, data in (*chunks, (0x40, b""), (0x40, b"")):
        image += struct.pack("<HHBB", len(data), previous, flags, 0) + data
        previous = len(data)
    return image


def described(data):
    return struct.pack(">HH", len(data) + 4, 0) + data


def prefixed(form, extra=0):
    return b"".join(struct.pack(form, len(record) + extra) + record for record in RECORDS)


FILES = {
    "aws": aws((0xA0, RAW[:16]), (0xA0, RAW[16:])),
    "aws in chunks": aws((0x80, RAW[:5]), (0, RAW[5:11]), (0x20, RAW[11:])),
    "het": aws((0xA1, zlib.compress(RAW[:16], 1)), (0xA0, RAW[16:])),
    "het with bzip2": aws((0x82, bz2.compress(RAW)[:9]), (0x22, bz2.compress(RAW)[9:])),
    "aws, variable blocked": aws((0xA0, described(b"".join(map(described, RECORDS))))),
    "tpc": b"\x10\0" + RAW[:16] + b"\x08\0" + RAW[16:] + bytes(4),
    "tpc with old blocks": b"\x18\0" + RAW + bytes(4) + b"\x03\0old",
    "vb": described(described(RAW[:8]) + described(RAW[8:16])) + described(described(RAW[16:])),
    "00lh": prefixed("<xxH"),
    "00lh+4": prefixed("<xxH", 4),
    "lh00": prefixed("<I"),
    "lh00+4": prefixed("<I", 4),
    "00hl": prefixed(">I"),
    "hl": prefixed(">H"),
    "hl+2": prefixed(">H", 2),
    "fujitsu": b"".join(b"\x08\0\0\0" + record + b"\x08\0\0\0" for record in RECORDS),
    "old blocks": simh_block(RAW) + 2 * MARK + simh_block(b"STALE 99") + b"torn",
    "gzip": gzip.compress(RAW, 1, mtime=12345),
    "gzip in two members": gzip.compress(RAW[:5]) + gzip.compress(RAW[5:]),
    "gzip of a tape": gzip.compress(aws((0xA0, RAW))),
    "bzip2": bz2.compress(RAW),
    "xz": lzma.compress(RAW),
}


@pytest.mark.parametrize("data", FILES.values(), ids=FILES)
def test_read_with_no_option_and_given_back(data):
    assert read(data) == ROWS
    for form in ("jsonl", "csv"):
        text = to_text(data, form=form, exact=True)
        assert from_text(text) == data
        assert read(from_text(text.replace("KAWA", "UMI"))) == [ROWS[0] | {"WORD": "UMI"}, *ROWS[1:]]


@pytest.mark.parametrize("name", ["aws", "tpc", "vb"])
def test_written_to_the_byte(name):
    assert write(ROWS, container=name, blocking=2) == FILES[name]


@pytest.mark.parametrize("container", [name for name in TAPES if name != "p7b"])
def test_a_long_tape_is_detected(container):
    rows = [{"WORD": f"W{number}", "LINK": number % 199 - 99} for number in range(9000)]
    data = write(rows, container=container, blocking=100, compression="gzip")
    found = reader(data)
    assert (found.options.container, list(found)) == (container, rows)


def test_a_tpc_tape_whose_size_is_a_multiple_of_its_records():
    data = b"\x0c\0ABCD\x12\x3cEFGH\x45\x6c" + bytes(4)
    assert [row["B"] for row in read(data, "01 R. 05 A PIC X(4). 05 B PIC S999 COMP-3.")] == [123, 456]


def test_an_edit_keeps_the_chain_of_a_het_tape():
    edited = from_text(to_text(FILES["het"], exact=True).replace("KAWA", "U"))
    length = struct.unpack_from("<H", edited)[0]
    assert struct.unpack_from("<H", edited, 6 + length + 2)[0] == length != len(FILES["het"]) - 32


def test_what_lies_past_the_end_of_a_tape_is_read_on_request():
    data = simh_block(RAW[:8]) + 2 * MARK + simh_block(RAW[8:])
    found = reader(data)
    assert list(found) == ROWS[:1]
    assert "--past-end" in found.notes[0]
    assert (read(data, past_end=True), read(data, tape_file=3)) == (ROWS, ROWS[1:])


def test_an_empty_labelled_file_does_not_end_the_tape():
    volume, header, trailer = (simh_block(name.ljust(80)) for name in (b"VOL1", b"HDR1", b"EOF1"))
    empty, full = (header + MARK + blocks + MARK + trailer + MARK for blocks in (b"", simh_block(RAW)))
    assert read(volume + empty + full + MARK + simh_block(b"STALE 99")) == ROWS


def test_each_file_of_a_tape_has_its_own_format():
    data = simh_block(RAW * 4000) + MARK + simh_block(described(described(RAW[:8]))) + 2 * MARK
    assert read(data, tape_file=2) == ROWS[:1]
    with pytest.raises(InputError, match=r"descriptor words.*--file"):
        read(data)


def test_a_layout_may_describe_its_own_length_field():
    data = b"".join(map(described, (b"ABCD", b"EFGH", b"IJKL")))
    rows = read(data, "01 R. 05 L PIC 9(4) COMP. 05 FILLER PIC XX. 05 T PIC X(4).")
    assert rows == [{"L": 8, "T": text} for text in ("ABCD", "EFGH", "IJKL")]


@pytest.mark.parametrize(
    ("header", "trailer"),
    [
        (b"\1\2\3", b"\0\0\1\2\3"),
        (b"HDR", b""),
        (bytes(3), bytes(5)),
        (b"\xff" * 4, b"\xff" * 4),
        (b"", b"EOF\0\0\0\0\3"),
    ],
)
def test_a_header_or_trailer_is_refused_until_it_is_named(header, trailer):
    copybook, data = "01 R. 05 A PIC X(4). 05 B PIC X(4).", header + b"KAWAYAMAUMI SORA" + trailer
    with pytest.raises(InputError, match="--header-bytes and --trailer-bytes"):
        read(data, copybook, charset="latin-1")
    sizes = {"header_bytes": len(header), "trailer_bytes": len(trailer)}
    assert read(data, copybook, **sizes) == [{"A": "KAWA", "B": "YAMA"}, {"A": "UMI", "B": "SORA"}]
    assert from_text(to_text(data, copybook, exact=True, **sizes), copybook) == data


def test_comments_and_headings_among_lines():
    data = b"# from the 1961 count\nKAWA  9R\n YAMA 12\n#\nNO    ==\n"
    assert read(data, comment="#") == ROWS == read(b"WORD  LK\n" + data, comment="#", header_lines=1)
    assert from_text(to_text(data, exact=True, comment="#")) == data
    with pytest.raises(InputError, match="--header-lines 1"):
        read(b"WORD  LK\nKAWA  9R\n")
    with pytest.raises(InputError, match="may be comments; give --comment '#'"):
        read(b"# note\nKAWA YAMA\nUMI  SORA\n", "01 T PIC X(9).")
    with pytest.raises(InputError, match="may be comments; give --comment '%'"):
        read(b"KAWA YAMA\n%note\nUMI  SORA\n", "01 T PIC X(9).")
    assert len(read(b"# note\nKAWA YAMA\n", "01 T PIC X(9).", comment="")) == 2


def seven_track(codes, parity):
    frames = bytes(code | 0o100 * (code.bit_count() % 2 != parity) for code in codes)
    return bytes([frames[0] | 0x80]) + frames[1:] + b"\x8f\x8f"


@pytest.mark.parametrize(
    "data",
    [
        seven_track([0o23, 0o46, 0o47, 0o47, 0o25, 0o51, 0o60, 0o01, 0o00, 0o52], parity=1),
        seven_track([0o63, 0o46, 0o47, 0o47, 0o65, 0o51, 0o20, 0o01, 0o12, 0o52], parity=0),
    ],
    ids=["storage code", "BCD mode"],
)
def test_ibm_bcd_is_not_taken_for_the_hitacs_code(data):
    copybook = "01 R. 05 METAL PIC X(7). 05 LOT PIC S999."
    for layout in (copybook, None):
        with pytest.raises(InputError, match=r"--charset ibm-bcd(-tape)? reads 'COPPER 10!'"):
            read(data, layout)
    assert read(data, copybook, charset="ibm-bcd") == [{"METAL": "COPPER", "LOT": -100}]
    assert from_text(to_text(data, copybook, exact=True, charset="ibm-bcd"), copybook) == data


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (gzip.compress(RAW)[:-9], "the gzip data ends too soon"),
        (gzip.compress(RAW)[:-8] + bytes(8), "the gzip data is damaged"),
        (gzip.compress(gzip.compress(RAW)), "compressed twice over"),
        (b"PK\3\4\x14\0" + RAW, "this is a ZIP archive"),
        (aws((0xA1, zlib.compress(bytes(1 << 25)))), "at most 16,777,215 bytes"),
        (aws((0xA0, RAW[:8]), (0x80, RAW[8:])), "its last chunk is missing"),
    ],
    ids=range(6),
)
def test_damage_and_limits(data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)


def test_a_bad_het_block_costs_no_other():
    rows, errors = read_skipping(aws((0xA1, b"noise"), (0xA1, zlib.compress(RAW))))
    assert (rows, len(errors)) == (ROWS, 1)


def test_fuzz():
    random = Random(3)
    outcomes = set()
    for _ in range(500 * SCALE):
        data = bytes(mutated(random, random.choice(list(FILES.values())), BYTES))
        copybook = random.choice(["01 R. 05 WORD PIC X(6). 05 LINK PIC S99.", "01 T PIC X(8).", None])
        outcomes.add(outcome(inspect_and_restore, data, copybook, "jsonl", keep_controls=True))
    assert outcomes == {"accepted", "refused"}
