import gzip
import json

import pytest

from tests.corpus.records.support import MARK, WORDS, simh_block

ROWS = '{"WORD": "KAWA", "LINK": -99}\n{"WORD": " YAMA", "LINK": 12}\n'


@pytest.fixture
def records(proper16, tmp_path):
    (tmp_path / "word.cpy").write_text(WORDS)
    return lambda *arguments, **more: proper16(
        "records", *arguments, "--layout", "word.cpy", cwd=tmp_path, **more
    )


def test_a_pipeline(records):
    tape = records("encode", "--container", "p7b", stdin=ROWS.encode()).stdout
    done = records("decode", stdin=tape)
    assert (done.returncode, done.stdout.decode(), done.stderr) == (0, ROWS, b"")


def test_several_files_make_a_tape(records, tmp_path):
    (tmp_path / "a.jsonl").write_text(ROWS)
    (tmp_path / "b.csv").write_text("WORD,LINK\nNO,\n")
    records("encode", "a.jsonl", "b.csv", "--blocking", 5, "-o", "reel.tap")
    tape = simh_block(b"KAWA  9R YAMA 12") + MARK + simh_block(b"NO    ==") + 2 * MARK
    assert (tmp_path / "reel.tap").read_bytes() == tape
    records("decode", "reel.tap", "--file", 2, "-o", "again.csv")
    assert (tmp_path / "again.csv").read_text() == "WORD,LINK\nNO,\n"
    report = json.loads(records("inspect", "reel.tap", "--json").stdout)
    assert [(file["records"], file["blocks"]) for file in report["files"]] == [(2, 1), (1, 1)]


def test_inspect_draws_the_record_and_reports_damage(records, tmp_path):
    (tmp_path / "words.dat").write_bytes("KAWA  9R川川12NO".encode())
    done = records("inspect", "words.dat", "--record", 2)
    assert "Record 2, at byte offset 8\n12345678\n川‥川‥12\n|WORD |LINK\n" in done.stdout
    assert "7-8      LINK   S99      12\n" in done.stdout
    assert done.returncode == 2
    assert "words.dat: record 3, field WORD, byte offset 18: short record" in done.stderr


def test_a_failed_write_leaves_the_old_file_whole(records, tmp_path):
    (tmp_path / "words.dat").write_text("old")
    done = records("encode", "-o", "words.dat", stdin=ROWS.replace("12", "123"))
    assert done.returncode == 2
    assert "standard input: line 2: record 2, field LINK, byte offset 14: 123 is too wide" in done.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["word.cpy", "words.dat"]
    assert (tmp_path / "words.dat").read_text() == "old"


def test_skip_saves_the_rejected_bytes(records, tmp_path):
    (tmp_path / "words.dat").write_bytes(b"KAWA  9RBAD   X1 YAMA 12NO")
    done = records("decode", "words.dat", "--on-error", "skip")
    assert (done.returncode, done.stdout) == (0, ROWS)
    assert "skipped 2 of the records, and saved the bytes in words.dat.rejects" in done.stderr
    assert (tmp_path / "words.dat.rejects").read_bytes() == b"BAD   X1NO"


def test_skipped_rows_keep_their_header(records, tmp_path):
    done = records(
        "encode", "--on-error", "skip", "--rejects", "bad.csv", stdin="WORD,LINK\nA,100\nB,1\nC,x\n"
    )
    assert done.stdout == "B     01"
    assert (tmp_path / "bad.csv").read_text() == "WORD,LINK\nA,100\nC,x\n"


@pytest.mark.parametrize("option", ["--out", "--rejects"])
def test_the_input_is_never_written_over(records, tmp_path, option):
    (tmp_path / "words.dat").write_bytes(b"KAWA  9RNO")
    assert records("decode", "words.dat", "--on-error", "skip", option, "words.dat").returncode == 2
    assert (tmp_path / "words.dat").read_bytes() == b"KAWA  9RNO"


def test_the_benchmark_runs(proper16):
    pytest.importorskip("pandas")
    pytest.importorskip("polars")
    done = proper16("benchmark", "codec", "--records", 100)
    times, ratios, peaks = (table.splitlines()[1:] for table in done.stdout.strip().split("\n\n"))
    assert (len(times), len(ratios), [row.split()[0] for row in peaks]) == (8, 4, ["10", "100"])
    assert all(float(row.split()[-1]) > 0 for row in ratios + peaks)


def test_diff_of_an_ebcdic_original_and_its_port(records, tmp_path):
    (tmp_path / "host.dat").write_bytes("KAWA  9RYAMA  1BNO    0A".encode("cp037"))
    (tmp_path / "port.txt").write_text("YAMA  13\nUMI   05\nKAWA  9y\n")
    arguments = ("diff", "host.dat", "port.txt", "--old-charset", "cp037", "--key", "word")
    done = records(*arguments, "--json", "diff.json")
    assert done.returncode == 1
    assert done.stdout.startswith("record YAMA, LINK: 12 → 13\nrecord NO: removed\nrecord UMI: added\n")
    report = json.loads((tmp_path / "diff.json").read_text())
    assert (report["added"], report["removed"]) == (["UMI"], ["NO"])
    assert report["differences"] == [{"key": "YAMA", "field": "LINK", "old": 12, "new": 13}]
    assert records("diff", "port.txt", "port.txt", "--key", "WORD").returncode == 0
    assert records(*arguments, "--json", "port.txt").returncode == 2


def test_the_output_is_what_its_name_says(records, tmp_path):
    parquet = pytest.importorskip("pyarrow.parquet")
    (tmp_path / "words.dat").write_bytes(b"KAWA  9R YAMA 12")
    assert records("decode", "words.dat", "-o", "words.parquet").returncode == 0
    assert parquet.read_table(tmp_path / "words.parquet").to_pylist() == list(
        map(json.loads, ROWS.splitlines())
    )
    records("decode", "words.dat", "-o", "words.jsonl.gz")
    assert gzip.decompress((tmp_path / "words.jsonl.gz").read_bytes()).decode() == ROWS
    records("encode", "words.jsonl.gz", "-o", "words.dat.gz")
    assert gzip.decompress((tmp_path / "words.dat.gz").read_bytes()) == b"KAWA  9R YAMA 12"
    done = records("decode", "words.dat", "-o", "words.xlsx")
    assert (done.returncode, (tmp_path / "words.xlsx").exists()) == (2, False)
