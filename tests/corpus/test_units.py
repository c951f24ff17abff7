import pytest

from corpus.copybook import load_layout
from corpus.records import Options, RecordCodec
from corpus.text import sixbit
from corpus.text.charsets import find_charset
from corpus.units import FIELDS, DamagedRecord, Row, decode_units, encode_units, is_unit_file, table_for

TABLE = table_for("áő")
UNITS = [(Row("T", "Apjának 川 😀 " * 20), Row("F", "")), (Row("T", "  LÁZ  "),), (Row("*", "X" * 66 * 101),)]
DATA = encode_units(UNITS, TABLE)
TABLE_RECORDS = len(encode_units([], TABLE)) // 80


def test_units_come_back_through_continuation_records():
    assert decode_units(DATA, "units") == (TABLE, UNITS)


def test_a_record_reads_as_its_format_says():
    data = encode_units([(Row("T", "KAWA"),)], TABLE)
    assert find_charset("hitac").decode(data[-80:]) == "10000001T00.04KAWA".ljust(80)


def test_the_copybook_describes_the_same_record():
    codec = RecordCodec(load_layout("unit"), Options(charset="hitac"))
    assert {span.name: slice(span.start, span.end) for span in codec.spans(DATA[:80])} == FIELDS


def changed(column, glyph):
    place = 80 * TABLE_RECORDS + column
    return DATA[:place] + find_charset("hitac").encode(glyph) + DATA[place + 1 :]


@pytest.mark.parametrize(
    ("data", "column", "field", "cause"),
    [
        (DATA[: 80 * TABLE_RECORDS + 30], 30, "TEXT", "short record"),
        (DATA[: 80 * TABLE_RECORDS + 80], 11, "MORE", "the file ends"),
        (DATA[: 80 * TABLE_RECORDS] + DATA[80 * TABLE_RECORDS + 80 :], 9, "PART", "missing or out of order"),
        (changed(0, "2"), 0, "VERSION", "needs a newer proper16"),
        (changed(3, "A"), 1, "UNIT", "not a number"),
        (changed(7, "2"), 1, "UNIT", "found unit 2 where 1 belongs"),
        (changed(12, "9"), 12, "USED", "cannot fit"),
        (changed(14, sixbit.CONTROL_SYMBOLS["EF"]), 14, "TEXT", "control symbol"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damage_is_placed(data, column, field, cause):
    place = f"units: record {TABLE_RECORDS + 1}, field {field}, byte offset {80 * TABLE_RECORDS + column}"
    with pytest.raises(DamagedRecord, match=f"{place}: .*{cause}"):
        decode_units(data, "units")


def test_a_unit_file_is_known_even_with_a_bad_byte():
    for place in range(14):
        assert is_unit_file(DATA[:place] + b"\xff" + DATA[place + 1 : 14])
    assert is_unit_file(encode_units([], ""))
    assert not is_unit_file(b"@" * 80)
    assert not is_unit_file(find_charset("hitac").encode("10000000500000"))
    assert not is_unit_file(b"")
