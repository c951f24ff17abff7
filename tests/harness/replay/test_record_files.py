"""A user's own file of records as a corpus. The files are built here, without the codec, where possible."""

import csv
import json
from xml.etree import ElementTree

import pytest

from tests.harness.replay.workshop import LINES, cli, edit, record, report, small_pack, snapshot

LAYOUT = "01 NOTE.\n  05 NOTE-ID PIC 9(6) COMP-3.\n  05 WARD PIC X(4).\n  05 NOTE-TEXT PIC X(30).\n"
NOTES = [(417 + 3 * number, "AB"[number % 2], LINES[number % len(LINES)]) for number in range(60)]
NAMED = ("--field", "NOTE-TEXT", "--key", "NOTE-ID", "--keep", "ward")


def ebcdic(notes):
    return b"".join(
        bytes.fromhex(f"{key:07}F") + f"{ward:4}{text:30}".encode("cp037") for key, ward, text in notes
    )


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    small_pack(tmp_path / "pack")
    (tmp_path / "note.cpy").write_text(LAYOUT)
    (tmp_path / "notes.dat").write_bytes(ebcdic(NOTES))
    return tmp_path


@pytest.fixture
def corpus(folder):
    done = cli(
        "record",
        "til",
        "notes.dat",
        "--layout",
        "note.cpy",
        "--charset",
        "cp037",
        *NAMED,
        "--pack",
        "pack",
        "--out",
        "corpus",
    )
    assert done.status == 0, done.err
    return folder / "corpus"


def analyzed(*arguments):
    done = cli("analyze", "til", *arguments, "--pack", "pack", "--format", "json")
    assert done.status == 0, done.err
    return [
        (int(row["key"]), row["fields"]["WARD"], row["text"], row["result"])
        for row in map(json.loads, done.out.splitlines())
    ]


def with_three_changes(corpus):
    notes = [(5, "A", "fish sleep"), *NOTES[:9], *NOTES[10:]]
    notes[20] = (*notes[20][:2], "fish chase dogs")
    (corpus / "input.dat").write_bytes(ebcdic(notes))


def keys(found):
    return found["added"], found["removed"], found["changed"]


def test_ebcdic_a_six_bit_tape_csv_and_json_lines_give_equal_results(folder):
    rows = [dict(zip(("NOTE-ID", "WARD", "NOTE-TEXT"), note, strict=True)) for note in NOTES]
    with open("notes.csv", "w", encoding="utf-8-sig", newline="") as file:
        writer = csv.DictWriter(file, rows[0], delimiter=";")
        writer.writeheader()
        writer.writerows(rows)
    (folder / "notes.jsonl").write_text("".join(f"{json.dumps(row)}\n" for row in rows))
    (folder / "tape.cpy").write_text(LAYOUT.replace(" COMP-3", "").replace("X(30)", "X(90)"))
    tape = ("--layout", "tape.cpy", "--charset", "hitac-text")
    assert cli("records", "encode", "notes.jsonl", *tape, "--container", "p7b", "-o", "notes.p7b").status == 0

    expected = analyzed("notes.dat", "--layout", "note.cpy", "--charset", "cp037", *NAMED)
    assert [each[:3] for each in expected] == NOTES
    for source in (
        ("notes.csv",),
        ("notes.jsonl",),
        ("notes.p7b", *tape),
        ("notes.csv", "--engine", "firmware"),
    ):
        assert analyzed(*source, *NAMED) == expected
    assert cli("record", "til", "notes.p7b", *tape, *NAMED, "--pack", "pack", "--out", "taped").status == 0
    assert report("replay", "taped")["records"] == len(NOTES)


def test_the_corpus_has_the_users_bytes_and_needs_no_copybook(corpus):
    assert (corpus / "input.dat").read_bytes() == ebcdic(NOTES)
    (corpus.parent / "note.cpy").unlink()
    assert report("replay", corpus)["changed_hashes"] == []
    assert (corpus / "golden/words.txt").read_text().splitlines()[1:4] == [
        "record 000417: cats sleep",
        "  = WARD: A",
        "  W n=cats v=sleep",
    ]


def test_replay_reports_exactly_the_added_the_removed_and_the_edited_record(corpus):
    with_three_changes(corpus)
    found = report("replay", corpus, "--junit", "junit.xml", status=1)
    assert keys(found) == (["000005"], ["000444"], ["000477"])
    assert (found["mismatches"], found["costs_compared"]) == (3, 59)
    assert all(change["old"] == change["new"] for change in found["cost_changes"])
    failed = ElementTree.parse("junit.xml").iterfind("*/testcase[failure]")
    assert [case.get("name") for case in failed] == [
        "record 000005",
        "record 000477",
        "removed record 000444",
    ]
    said = cli("replay", corpus).said
    assert all(
        words in said for words in ("added (1): 000005", "removed (1): 000444", "input changed (1): 000477")
    )


def test_so_does_a_corpus_of_plain_lines_on_a_machine_where_order_costs(tmp_path):
    lines = [f"{LINES[number % 5]} {'x' * (number + 1)}" for number in range(20)]
    corpus = record(tmp_path, lines, "--ram", "64K", "--disk", "floppy", "--tolerance", "0")
    lines[14] = "dogs chase fish"
    (corpus / "input.txt").write_text("\n".join(["fish sleep", *lines[:6], *lines[7:]]))
    found = report("replay", corpus, status=1)
    assert keys(found) == (["1"], ["7"], ["15"])
    assert found["cost_changes"]
    assert not any(change["regressed"] for change in found["cost_changes"])


def test_another_order_is_no_change_but_a_kept_field_is(corpus):
    (corpus / "input.dat").write_bytes(ebcdic(NOTES[::-1]))
    assert report("replay", corpus)["changed_hashes"] == ["input"]
    (corpus / "input.dat").write_bytes(ebcdic([(417, "C", LINES[0]), *NOTES[1:]]))
    assert report("replay", corpus, status=1)["first_difference"]["diff"][-2:] == ["- WARD: A", "+ WARD: C"]


def test_accept_by_key_leaves_the_rest_failing(corpus):
    with_three_changes(corpus)
    left = [["000005"], ["000444"], ["000477"]]
    for kind, key in ((1, "444"), (2, "000477"), (0, "5")):
        assert cli("accept", corpus, "--key", key).status == 0
        left[kind] = []
        found = report("replay", corpus, "--tolerance", "0", status=int(any(left)))
        assert list(keys(found)) == left
    assert found["changed_hashes"] == []
    piecemeal = snapshot(corpus)
    assert cli("accept", corpus).status == 0
    assert snapshot(corpus) == piecemeal


def test_a_key_that_does_not_differ_accepts_nothing(corpus):
    with_three_changes(corpus)
    before = snapshot(corpus)
    done = cli("accept", corpus, "--key", "5", "--key", "420")
    assert (done.status, snapshot(corpus)) == (2, before)
    assert "no record with the key 420 differs" in done.err


def test_accept_by_key_does_not_approve_a_rise_in_the_others_costs(corpus):
    with_three_changes(corpus)
    lines = (corpus / "baseline.tsv").read_text().splitlines()
    number, _, *rest = lines[-1].split("\t")
    (corpus / "baseline.tsv").write_text("\n".join([*lines[:-1], "\t".join([number, "1", *rest])]))
    done = cli("accept", corpus, "--key", "5", "--key", "444", "--key", "477", "--tolerance", "0.1")
    assert "other records' costs is not accepted" in done.said
    found = report("replay", corpus, status=1)
    assert (found["mismatches"], found["cost_changes"][0]["regressed"]) == (0, True)


def test_a_number_that_names_two_lines_must_be_told_apart(tmp_path):
    corpus = record(tmp_path, LINES)
    (corpus / "input.txt").write_text("\n".join([*LINES[1:], "fish sleep"]))
    assert keys(report("replay", corpus, status=1)) == (["5"], ["1"], [])
    (corpus / "input.txt").write_text("\n".join([LINES[0], LINES[2], "fish sleep", *LINES[3:]]))
    edit(tmp_path / "pack/words.txt", "chase\tv", "chase\tn")
    assert "give --key old:2 or --key new:2" in cli("accept", corpus, "--key", "2").err
    assert cli("accept", corpus, "--key", "old:2").status == 0
    assert keys(report("replay", corpus, status=1)) == (["3"], [], ["2", "5"])


def test_repeated_keys_and_blank_texts_are_records_too(folder):
    (folder / "twice.csv").write_text('id,text\n7,cats sleep\n7,"dogs\nsleep"\n8,\n')
    done = cli(
        "record", "til", "twice.csv", "--field", "text", "--key", "id", "--pack", "pack", "--out", "twice"
    )
    assert "repeated keys, such as 7" in done.said
    edit(folder / "twice/input.csv", "dogs", "fish")
    found = report("replay", "twice", status=1)
    assert (found["records"], keys(found)) == (3, ([], [], ["7#2"]))


@pytest.mark.parametrize("command", [("analyze",), ("record", "--out", "new")])
@pytest.mark.parametrize(
    ("name", "data", "options"),
    [
        ("notes.dat", ebcdic(NOTES), ()),
        ("notes.dat", ebcdic(NOTES), ("--layout", "note.cpy", "--charset", "cp037")),
        ("flat.txt", "".join(f"{key:06}{text:30}" for key, _, text in NOTES).encode(), ()),
        ("flat.txt", "".join(f"{key:06}{text:30}" for key, _, text in NOTES[:3]).encode(), ()),
        ("cards.txt", "".join(f"{key:06}{text:30}\r\n" for key, _, text in NOTES).encode(), ()),
        ("rows.txt", b'{"id": 1, "text": "cats sleep"}\n', ()),
        ("sheet.csv", "Note ID;Text\r\n1;cats sleep\r\n".encode("utf-16"), ()),
        ("sheet.txt", b"id\ttext\n1\tcats sleep\n2\tdogs sleep\n", ()),
    ],
    ids=range(8),
)
def test_records_with_no_field_name_the_option(folder, command, name, data, options):
    (folder / name).write_bytes(data)
    done = cli(command[0], "til", name, "--pack", "pack", *command[1:], *options)
    assert (done.status, done.out) == (2, "")
    assert "--field" in done.err
    assert done.err.startswith(f"proper16: {name}: ")


@pytest.mark.parametrize(
    "text",
    [
        "cats, dogs\nfish, cats\ndogs, fish\n",
        "{cats} sleep\n",
        "cats sleep   dogs sleep. " + "cats chase fish " * 9,
        "cats sleep     \ndogs sleep     \ncats chase fish\n",
    ],
)
def test_prose_is_not_taken_for_records(folder, text):
    (folder / "prose.txt").write_text(text)
    assert cli("analyze", "til", "prose.txt", "--pack", "pack").status == 0


def test_lines_overrules_the_likeness(folder):
    (folder / "rows.txt").write_text('{"cats": "sleep"}\n')
    assert cli("record", "til", "rows.txt", "--lines", "--pack", "pack", "--out", "new").status == 0
    assert report("replay", "new")["records"] == 1


def test_a_sheet_with_a_title_needs_no_layout(folder):
    (folder / "notes.csv").write_text("Ward notes\n\nNOTE-ID,WARD,NOTE-TEXT\n417,A,cats sleep\n")
    assert [each[:3] for each in analyzed("notes.csv", *NAMED)] == [(417, "A", "cats sleep")]
    (folder / "plain.csv").write_text("NOTE-ID,WARD,NOTE-TEXT\n417,A,cats sleep\n")
    assert cli("records", "diff", "notes.csv", "plain.csv", "--key", "NOTE-ID").status == 0


def test_a_key_that_a_data_frame_saved_with_a_point_is_the_same_key(folder):
    (folder / "notes.csv").write_text("ID,TEXT\n417,cats sleep\n1.0.2,dogs sleep\n")
    named = ("--field", "TEXT", "--key", "ID", "--pack", "pack")
    assert cli("record", "til", "notes.csv", *named, "--out", "corpus").status == 0
    (folder / "corpus/input.csv").write_text("ID,TEXT\n0417.0,cats sleep\n1.2,dogs sleep\n")
    assert keys(report("replay", "corpus", status=1)) == (["1.2"], ["1.0.2"], [])
