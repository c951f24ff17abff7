"""Fields that could be read in more than one way: each gives the right value, or says what to choose."""

from decimal import Decimal

import pytest

from corpus.errors import InputError
from tests.corpus.records.support import codec, from_text, read, write

COMMA = "SPECIAL-NAMES. DECIMAL-POINT\n IS COMMA.\n"


@pytest.mark.parametrize(
    ("clauses", "data", "options", "value"),
    [
        ("PIC 9(4)", b" -12", {}, -12),
        ("PIC S9(4)", b"-012", {}, -12),
        ("PIC 9(4)", b" 12-", {}, -12),
        ("PIC S9(4)", b" 12-", {"sign": "minus"}, -12),
        ("PIC S9(4)", b" 12-", {"sign": "hitac"}, -120),
        ("PIC 99V99", b"-125", {}, Decimal("-1.25")),
        ("PIC 99V99", b"1.5 ", {}, Decimal("1.5")),
        ("PIC 99V99", b".125", {}, Decimal("0.125")),
        ("PIC 99V99", b" 1,5", {"decimal_mark": "comma"}, Decimal("1.5")),
        ("PIC 9(7)", b"1.5E+02", {}, 150),
        ("PIC 9(4)", b"42  ", {"blanks": "pad"}, 42),
        ("PIC 9(4)", b"4 2 ", {"blanks": "zero"}, 4020),
        ("PIC 9(4)", b"42\0\0", {}, 42),
        ("PIC S99", b"1R", {"dialect": "fujitsu"}, -12),
        ("PIC S9.99", b"1.2R", {}, Decimal("-1.29")),
        ("PIC ZZVZZ-", b"  05-", {}, Decimal("-0.05")),
        ("PIC Z.ZZ9,99", b"1.234,50", {"decimal_mark": "comma"}, Decimal("1234.5")),
        ("PIC X(4) JUST", b"\0 AB", {}, "AB"),
        ("PIC N(2)", b"\x71\x5c\x20\0", {"national": "utf-16-le"}, "山"),
        ("PIC G(2)", b"\x45\x65\x40\x40", {"charset": "cp930"}, "山"),
        ("PIC N(2) DISPLAY-1", b"\x8e\x52\x81\x40", {"charset": "shift_jis"}, "山"),
        ("PIC 99 USAGE NATIONAL", b"\x001\x002", {}, 12),
        ("BINARY-SHORT UNSIGNED", b"\xfe\xff", {"byte_order": "little"}, 65534),
        ("PIC 9(4) COMP", b"\1\0", {"byte_order": "all-little"}, 1),
        ("COMP-1", b"\x3f\xc0\0\0", {"charset": "cp037", "floats": "ieee"}, 1.5),
    ],
)
def test_the_value(clauses, data, options, value):
    assert codec(f"01 F {clauses}.", **options).decode(data) == {"F": value}
    assert read(data * 3, f"01 F {clauses}.", container="raw", **options) == [{"F": value}] * 3


@pytest.mark.parametrize(
    ("copybook", "data", "cause"),
    [
        ("01 F PIC 9(5).", b"12E03", "found 'E'"),
        ("01 F PIC 9(7).", b"1.05-03", "found '.'"),
        ("01 F PIC ZZ,ZZ9.", b" 12,50", "--decimal-mark comma"),
        (
            "01 R. 05 A PIC Z9,99. 05 B PIC Z9,999.",
            b" 1,50 1,500",
            "--decimal-mark comma or --decimal-mark point",
        ),
        ("01 F PIC N(2).", b"\x71\x5c\x20\0", "--national utf-16-le"),
        ("01 F PIC S9(4) COMP-5.", b"\0\3\1\x2c", "--byte-order little, and 3 with --byte-order big"),
        ("01 F PIC X(2) COMP-5.", b"\x91\xf3\xf4\x85", "--byte-order"),
    ],
)
def test_the_refusal(copybook, data, cause):
    with pytest.raises(InputError, match=cause):
        read(data, copybook)


def test_a_program_says_its_decimal_mark():
    copybook, row = "01 R. 05 A PIC ZZ9,999. 05 B PIC -Z.ZZ9.", {"A": Decimal("12.345"), "B": -1234}
    assert read(b" 12,345-1.234", COMMA + copybook) == [row]
    assert write([row], COMMA + copybook) == b" 12,345-1.234"
    assert read(b" 12,345", "      * DECIMAL-POINT IS COMMA.\n       01 A PIC ZZ9,999.") == [{"A": 12345}]


def test_pic_n_in_a_japanese_code_page_is_told_by_its_padding():
    assert read(b"\x45\x65\x40\x40", "01 F PIC N(2).", charset="cp930") == [{"F": "山"}]
    assert read(b"\x5c\x71\0\x20", "01 F PIC N(2).", charset="cp930") == [{"F": "山"}]
    with pytest.raises(InputError, match="--national utf-16-be or --national dbcs"):
        read(b"\x45\x65\x45\x67", "01 F PIC N(2).", charset="cp930")


def test_fujitsu_signs_are_found_where_others_fail():
    assert read(b"1@2R3Y", "01 F PIC S99.") == [{"F": 10}, {"F": -22}, {"F": -39}]


@pytest.mark.parametrize(
    ("dialect", "sizes"),
    [("ibm", [12, 16, 8]), ("fujitsu", [12, 16, 8]), ("gnucobol", [16, 16, 8]), ("microfocus", [9, 9, 4])],
)
def test_synchronized(dialect, sizes):
    usages = ("PIC S9(18) COMP", "COMP-2", "PIC 9(5) COMP")
    assert [codec(f"01 R. 05 A PIC X. 05 B {usage} SYNC.", dialect=dialect).size for usage in usages] == sizes


SHEET = "01 R. 05 T PIC X(4). 05 N PIC S9(7)V999."


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("T;N\na;1.234\nb;0,5\n", ["1234", "0.5"]),
        ("T;N\na;1.234\nb;1.234.567\n", ["1234", "1234567"]),
        ("T;N\na;1.234\nb;0.5\n", ["1.234", "0.5"]),
        ("T;N\na;1,234\nb;1 234,5\n", ["1.234", "1234.5"]),
        ('T,N\na,"1,234"\nb,"(1,234.5)"\n', ["1234", "-1234.5"]),
        ("T,N\na,1.234\nb,7\n", ["1.234", "7"]),
        ('Loads, 1961\n\nN; T\n1,5; "a"\n2;   b\n', ["1.5", "2"]),
    ],
)
def test_a_sheets_numbers(text, numbers):
    assert read(from_text(text, SHEET), SHEET) == [
        {"T": t, "N": Decimal(n)} for t, n in zip("ab", numbers, strict=True)
    ]


@pytest.mark.parametrize("text", ["T;N\na;1.234\n", 'T,N\na,"1,234"\n', "T;N\na;1.234\nb;0,5\nc;0.5\n"])
def test_a_sheet_that_does_not_show_its_decimal_mark(text):
    with pytest.raises(InputError, match=r"line 2.*field N.*--decimal-mark point or --decimal-mark comma"):
        from_text(text, SHEET)
    assert read(from_text(text, SHEET, decimal_mark="comma"), SHEET)[0]["N"] == Decimal(
        "1234" if ";" in text else "1.234"
    )


def test_blanks_after_commas_are_spacing_only_where_the_file_shows_it():
    copybook = "01 R. 05 K PIC X. 05 N PIC 9. 05 T PIC X(4)."
    for text, word in (("K,N,T\nk, 1, a\n", "a"), ("K, N, T\nk,1, a\n", "a"), ("K,N,T\nk,1, a\n", " a")):
        assert read(from_text(text, copybook), copybook)[0]["T"] == word
