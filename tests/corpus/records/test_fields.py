"""Fields against bytes that were worked out from the formats' descriptions."""

from decimal import Decimal

import pytest

from corpus.errors import InputError
from corpus.text.charsets import find_charset
from tests.corpus.records.support import codec


def field(clauses, **options):
    return codec(f"01 F {clauses}.", **options)


@pytest.mark.parametrize(
    ("clauses", "options", "data", "value"),
    [
        ("PIC X(5)", {}, b"  A  ", "  A"),
        ("PIC X(3)", {}, b"===", "==="),
        ("PIC X(3) JUST", {}, b" A ", "A "),
        ("PIC X(4)", {"charset": "shift_jis"}, b"\x92\x4a\x90\xec", "谷川"),
        ("PIC X(3)", {"widths": "characters"}, "谷川 ".encode(), "谷川"),
        ("PIC S99", {}, b"9R", -99),
        ("PIC S99", {}, b"==", None),
        ("PIC S99", {"empty": "blank"}, b"  ", None),
        ("PIC S99", {"charset": "hitac"}, bytes([0o111, 0o051]), -99),
        ("PIC S99", {"charset": "hitac"}, bytes([0o001, 0o040]), -10),
        ("PIC S99", {"sign": "ibm"}, b"1{", 10),
        ("PIC S99", {"sign": "ibm"}, b"1}", -10),
        ("PIC S99", {"dialect": "gnucobol"}, b"1r", -12),
        ("PIC S9V9", {"charset": "cp037"}, b"\xf1\xc2", Decimal("1.2")),
        ("PIC S99", {"charset": "cp273"}, b"\xf1\xd0", -10),
        ("PIC S99 SIGN LEADING", {}, b"J2", -12),
        ("PIC S99 SIGN LEADING SEPARATE", {}, b"+05", 5),
        ("PIC S99 SIGN TRAILING SEPARATE", {}, b"05-", -5),
        ("PIC S9(3)V9 COMP-3", {}, b"\x01\x23\x4d", Decimal("-123.4")),
        ("PIC 999 COMP-3", {}, b"\x12\x3f", 123),
        ("PIC S9 COMP-3", {}, b"=", -3),
        ("PIC S999 COMP-3", {"charset": "cp037"}, b"\x40\x40", None),
        ("PIC S9(4) COMP", {}, b"\xff\xfe", -2),
        ("PIC S99 COMP", {"charset": "cp037"}, b"\x00\x07", 7),
        ("PIC 9(4) COMP-5", {}, b"\xfe\xff", 65534),
        ("PIC 9(4) COMP-5", {"dialect": "ibm"}, b"\xff\xfe", 65534),
        ("COMP-1", {"dialect": "ibm"}, b"\xc2\x76\xa0\x00", -118.625),
        ("COMP-2", {"dialect": "ibm"}, b"\x41\x10" + bytes(6), 1.0),
        ("COMP-1", {"dialect": "gnucobol"}, b"\xcd\xcc\xcc\x3d", 0.1),
    ],
)
def test_both_ways(clauses, options, data, value):
    assert repr(field(clauses, **options).decode(data)) == repr({"F": value})
    assert repr(field(clauses, **options).decode_all([data, data])) == repr({"F": [value, value]})
    assert field(clauses, **options).encode({"F": value}) == data


@pytest.mark.parametrize("charset", ["ascii", "cp037"])
def test_every_overpunch_is_read_with_no_option(charset):
    for digits, sign in [("-JKLMNOPQR", -1), ("}JKLMNOPQR", -1), ("{ABCDEFGHI", 1), ("0123456789", 1)]:
        found = [field("PIC S99", charset=charset).decode(f"4{last}".encode(charset))["F"] for last in digits]
        assert found == [sign * number for number in range(40, 50)]


@pytest.mark.parametrize(
    ("clauses", "data", "value"),
    [
        ("PIC 999", b"  7", 7),
        ("PIC 999", b"\0\0\0", None),
        ("PIC S999", b"  J", -1),
        ("PIC S999 LEADING SEPARATE", b"  -7", -7),
        ("PIC S999 TRAILING SEPARATE", b"007 ", 7),
        ("PIC S9 COMP-3", b"\x1b", -1),
        ("PIC 9(4) COMP", b"\xff\xff", 65535),
    ],
)
def test_other_spellings_are_read(clauses, data, value):
    assert field(clauses).decode(data) == {"F": value}


@pytest.mark.parametrize(
    ("clauses", "data", "offset", "cause"),
    [
        ("PIC 99", b"9R", 1, "found 'R' .* needs an S"),
        ("PIC 999", b"1O1", 1, "found 'O'"),
        ("PIC 999", b"1_1", 1, "found '_'"),
        ("PIC 999", b"12 ", 2, "--blanks pad or --blanks zero"),
        ("PIC 999", b"==1", 0, "found '='"),
        ("PIC S999", b"J12", 0, "found 'J'"),
        ("PIC S9999", b" 12-", 0, "--sign minus or --sign hitac"),
        ("PIC S99", b"1Z", 1, "found 'Z'"),
        ("PIC S99 LEADING SEPARATE", b"012", 0, r"the sign \+ or -"),
        ("PIC S99 LEADING SEPARATE", b"+1A", 2, "found 'A'"),
        ("PIC 999 COMP-3", b"\x12\xaf", 1, "A is no digit"),
        ("PIC 999 COMP-3", b"\x12\x34", 1, "4 is no sign.*COMP-6"),
        ("PIC 999 COMP-3", b"\x12\x3d", 1, "the sign is minus"),
        ("PIC 99 COMP-3", b"\x12\x3f", 0, "one digit more"),
        ("PIC Z9.99", b" 1,50", 0, "no number in the form"),
        ("PIC XX", b"A\xc5", 1, "--widths characters"),
    ],
)
def test_what_is_not_read(clauses, data, offset, cause):
    with pytest.raises(InputError, match=f"field F, byte offset {offset}: .*{cause}"):
        field(clauses).decode(data)


@pytest.mark.parametrize(
    ("clauses", "value", "cause"),
    [
        ("PIC XX", "ABC", "too wide"),
        ("PIC XX", "Aő", "takes 3 bytes"),
        ("PIC XX", ["A"], "not text"),
        ("PIC 99", 100, "too wide"),
        ("PIC S99", -100, "too wide"),
        ("PIC 99", Decimal("1E+999999999"), "too wide"),
        ("PIC 99", Decimal("1E-999999999"), "would be cut"),
        ("PIC 99", -1, "has no sign"),
        ("PIC 9V9", 1.25, "would be cut"),
        ("PIC 9PP", 150, "would be cut"),
        ("PIC 99", True, "not a number"),
        ("PIC 99", "١٢", "not a number"),
        ("PIC 99", float("nan"), "not a number"),
        ("PIC 9(12)", "1.23457E+11", "a spreadsheet may have rounded it"),
        ("PIC S9(4) COMP", 10000, "too wide"),
        ("PIC 9 COMP", None, "give it a number"),
        ("PIC $$9", 100, "too wide"),
    ],
)
def test_nothing_is_cut_to_fit(clauses, value, cause):
    with pytest.raises(InputError, match=f"field F, byte offset 0: .*{cause}"):
        field(clauses).encode({"F": value})


@pytest.mark.parametrize("options", [{}, {"widths": "characters"}])
def test_a_character_that_the_set_lacks_is_named(options):
    with pytest.raises(InputError, match=r"field F.*shift_jis has no 'ő' \(U\+0151\)"):
        field("PIC X(4)", charset="shift_jis", **options).encode({"F": "Aő"})


def test_accents_are_composed_for_a_set_that_has_no_combining_marks():
    assert field("PIC X", charset="cwi-2").encode({"F": "o\u030b"}) == b"\x93"


def test_the_papers_output_record():
    """Items 012 and 019 of AUTOSEG's Table 2."""
    copybook = (
        "01 R. 5 J PIC 999. 5 L PIC 99. 5 M PIC 99. 5 N PIC 99. 5 V PIC 999. 5 H PIC 999. 5 C PIC X(8)."
    )
    hitac = codec(copybook, charset="hitac")
    for text, values in [
        ("0120013========= PERIOD", [12, 0, 13, None, None, None, "= PERIOD"]),
        ("0190501==018000S KOTEI ", [19, 5, 1, None, 18, 0, "S KOTEI"]),
    ]:
        row = dict(zip("JLMNVHC", values, strict=True))
        assert hitac.decode(find_charset("hitac").encode(text)) == row
        assert hitac.encode(row) == find_charset("hitac").encode(text)
