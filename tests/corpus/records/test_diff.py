"""The diff against changes that the tests plant, and the sources that it reads."""

import io
import json
import tomllib
from decimal import Decimal
from random import Random

import pytest
import tomli_w

from corpus.copybook import parse_layout
from corpus.errors import InputError
from corpus.records import Options, Reading, diff_records, open_records
from corpus.records.diff.report import json_pieces, text_lines
from proper16_base.tables import Table
from tests.corpus.records.support import to_text, write

ZONED = "01 R. 05 ACCT PIC 9(6). 05 NAME PIC X(8). 05 BALANCE PIC S9(5)V99. 05 PAID PIC 99 OCCURS 2."
PACKED = ZONED.replace("9(6).", "9(6) COMP-3.").replace("V99.", "V99 COMP-3.")


def spreadsheet(rows):
    """With semicolons and decimal commas, and without the zeros that a spreadsheet drops."""
    lines = ["acct;Name;balance;PAID(1);PAID(2)"]
    for row in rows:
        balance = f"{row['BALANCE'].normalize():f}".replace(".", ",")
        lines.append(f"{row['ACCT']};{row['NAME']};{balance};{row['PAID'][0]};{row['PAID'][1]}")
    return "\r\n".join(lines).encode("utf-8-sig")


def as_file(rows, copybook, **options):
    return write(rows, copybook, **options), Reading(
        parse_layout(copybook), Options(charset=options["charset"])
    )


KINDS = {
    "packed EBCDIC": lambda rows: as_file(rows, PACKED, charset="cp037"),
    "six-bit tape": lambda rows: as_file(rows, ZONED, charset="hitac", container="p7b", blocking=7),
    "lines": lambda rows: as_file(rows, ZONED, charset="ascii", container="lines"),
    "spreadsheet": lambda rows: (spreadsheet(rows), Reading(parse_layout(ZONED))),
    "bare CSV": lambda rows: (to_text(write(rows, ZONED), ZONED, "csv").encode(), Reading()),
    "bare JSON Lines": lambda rows: (to_text(write(rows, ZONED), ZONED).encode(), Reading()),
}


def compare(old, new, key="ACCT", **more):
    old, new = ((side.encode(), Reading()) if isinstance(side, str) else side for side in (old, new))
    with (
        open_records(io.BytesIO(old[0]), old[1], "old") as a,
        open_records(io.BytesIO(new[0]), new[1], "new") as b,
    ):
        return diff_records(a, b, key, **more)


def account(random, number):
    name = "".join(random.choices("ABCXYZ", k=random.randint(1, 8)))
    balance = Decimal(random.randint(-99999, 99999)).scaleb(-2)
    return {"ACCT": number, "NAME": name, "BALANCE": balance, "PAID": [random.randrange(99), 7]}


@pytest.mark.parametrize("new_kind", KINDS)
@pytest.mark.parametrize("old_kind", KINDS)
def test_exactly_the_planted_changes_are_found(old_kind, new_kind):
    random = Random(old_kind + new_kind)
    numbers = random.sample(range(2000), 130)
    old, added = [account(random, n) for n in numbers[:120]], [account(random, n) for n in numbers[120:]]
    new, removed, planted = list(added), [], []
    for row in old:
        roll = random.random()
        if roll < 0.1:
            removed.append(row["ACCT"])
            continue
        after = dict(row)
        if roll < 0.3:
            after["NAME"] = "Q" + row["NAME"][1:]
            planted.append((row["ACCT"], "NAME", row["NAME"], after["NAME"]))
        if 0.2 < roll < 0.4:
            after["BALANCE"] += Decimal("0.01")
            planted.append((row["ACCT"], "BALANCE", row["BALANCE"], after["BALANCE"]))
        if roll > 0.95:
            after["PAID"] = [row["PAID"][0], 8]
            planted.append((row["ACCT"], "PAID(2)", 7, 8))
        new.append(after)
    random.shuffle(new)
    with compare(KINDS[old_kind](old), KINDS[new_kind](new)) as diff:
        shown = "{}" if "bare" in old_kind and "bare" in new_kind else "{:06}"
        assert list(diff.differences()) == [(shown.format(key), *rest) for key, *rest in planted]
        assert list(diff.removed()) == list(map(shown.format, removed))
        assert sorted(diff.added()) == sorted(shown.format(row["ACCT"]) for row in added)
        assert diff.counts.changed == len({change[0] for change in planted})
        assert diff.fields["BALANCE"].net == Decimal("0.01") * diff.fields["BALANCE"].changed
        assert not [*diff.duplicates(), *diff.only_old, *diff.only_new]


@pytest.mark.parametrize("kind", KINDS)
def test_a_key_is_the_same_in_every_kind_of_file(kind):
    data, reading = KINDS[kind]([account(Random(1), 417), account(Random(2), 5)])
    with open_records(io.BytesIO(data), reading) as source:
        key, row = source.key("acct"), next(iter(source))
        assert source.fields == ["ACCT", "NAME", "BALANCE", "PAID(1)", "PAID(2)"]
    assert (key.identity(row), key.text(row)) == ("417", "417" if "bare" in kind else "000417")


def test_duplicates_that_are_alike_cancel_out():
    diff = compare("K,V\n1,a\n1,b\n1,c\n2,x\n", "K,V\n2,x\n1,c\n1,z\n2,x\n1,a\n", "K")
    assert list(diff.duplicates()) == [("1", 3, 3), ("2", 1, 2)]
    assert (list(diff.differences()), list(diff.added())) == ([("1", "V", "b", "z")], ["2"])
    same = compare("K,V\n1,a\n1,b\n", "K,V\n1,b\n1,a\n", "K")
    assert (bool(same), same.counts.duplicates) == (False, 1)


def test_ignore_and_tolerance():
    old, new = "K,AT,X\n1,9:00,1.00\n2,9:00,2.00\n", "K,AT,X\n1,9:05,1.01\n2,9:06,2.02\n"
    diff = compare(old, new, "K", ignore=["at"], tolerance=Decimal("0.01"))
    assert list(map(str, diff.differences())) == ["record 2, X: 2.00 → 2.02"]
    with pytest.raises(InputError, match="there is no field ATT; did you mean AT"):
        compare(old, new, "K", ignore=["ATT"])


def test_text_keeps_its_zeros_and_long_numbers_their_digits():
    copybook = "01 R. 05 K PIC XXX. 05 CODE PIC XXX. 05 N PIC 9(38)."
    old = [{"K": "007", "CODE": "01", "N": 10**37}, {"K": "7", "CODE": "", "N": 0}]
    new = [old[1], {"K": "007", "CODE": "1", "N": 10**37 + 1}]
    diff = compare(*(as_file(rows, copybook, charset="ascii") for rows in (old, new)), "K")
    assert list(diff.differences()) == [("007", "CODE", "01", "1"), ("007", "N", 10**37, 10**37 + 1)]
    assert not diff.counts.duplicates


def test_keys_of_several_fields_and_no_key():
    old, new = "A,B,V\nx/y,z,1\nx,y/z,2\n", "A,B,V\nx,y/z,3\nx/y,z,1\n"
    assert list(compare(old, new, "A,B").differences()) == [("x/y\\/z", "V", 2, 3)]
    assert {d.key for d in compare(old, new, None).differences()} == {"1", "2"}


def test_a_field_that_one_side_lacks_is_a_difference():
    diff = compare("K,V,W\n1,a,b\n", '{"k": 1, "v": "a"}\n', "K")
    assert (bool(diff), diff.only_old, list(diff.differences())) == (True, ["W"], [])
    assert "old file alone" in next(text_lines(diff, 5))


def test_a_table_may_grow_in_json_lines():
    diff = compare('{"K": 1, "T": [1]}\n', '{"K": 1, "T": [1, 2]}\n', "K")
    assert json.loads("".join(json_pieces(diff)))["differences"] == [
        {"key": "1", "field": "T(2)", "old": None, "new": 2}
    ]


def test_prose_with_commas_is_not_csv():
    with open_records(io.BytesIO("Láza van, köhög.\nFáj a feje, szédül.\n".encode())) as source:
        assert (source.form, len(list(source))) == ("text", 2)


def test_a_bad_cell_is_named():
    with pytest.raises(InputError, match="new: line 2, field BALANCE: 'x' is not a number"):
        compare(KINDS["lines"]([]), (b"ACCT,BALANCE\n1,x\n", Reading(parse_layout(ZONED))))


def test_a_reading_survives_toml():
    layout = parse_layout(f"{ZONED}\n01 OTHER. 05 X PIC X.").select("other")
    reading = Reading(layout, Options(charset="cp037", tape_file=2, past_end=True), "records")
    table = Table(tomllib.loads(tomli_w.dumps(reading.to_table())), "corpus.toml", InputError)
    again = table.finish(Reading.from_table(table))
    assert (again.options, again.form) == (reading.options, "records")
    assert [record.name for record in again.layout.records] == ["OTHER"]
    assert Reading().to_table() == {}
