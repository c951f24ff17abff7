import io
import unicodedata

import pytest

from corpus.errors import InputError
from corpus.text import textio
from corpus.text.textio import decode_text, iter_data_lines, iter_lines, read_text

CLEAN = "Apjának szűk érei voltak.\n谷川の水\nน้ำ ที่\n"
SAVED = {
    "BOM": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "CR LF": CLEAN.replace("\n", "\r\n").encode(),
    "CR": CLEAN.replace("\n", "\r").encode(),
    "decomposed": unicodedata.normalize("NFD", CLEAN).encode(),
    "no-break spaces": CLEAN.replace(" ", "\u00a0").encode(),
    "Ctrl-Z": CLEAN.encode() + b"\x1a",
    "two files joined": CLEAN.replace("\n", "\n\x1a\ufeff", 1).encode(),
}


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
@pytest.mark.parametrize("chunk_size", [38, 1 << 16])
def test_every_way_of_saving_gives_the_clean_text(data, chunk_size, monkeypatch):
    monkeypatch.setattr(textio, "_CHUNK_SIZE", chunk_size)
    assert decode_text(data, "notes") == CLEAN
    assert list(iter_lines(io.BytesIO(data))) == list(enumerate(CLEAN.splitlines(), 1))


def test_a_legacy_code_page_is_named_not_guessed():
    data = "Laz\nszűk\n".encode("cp852")
    with pytest.raises(InputError, match=r'notes: line 2: .*ambiguous.*--encoding.*cp852 reads "szűk"'):
        decode_text(data, "notes", named_by="--encoding")
    with pytest.raises(InputError, match=r"line 2: byte 0xFB is not UTF-8; save the file as UTF-8$"):
        decode_text(data, "notes")
    assert decode_text(data, "notes", "cp852") == "Laz\nszűk\n"


def test_a_mark_outranks_the_option():
    assert decode_text("ő".encode("utf-8-sig"), "notes", "cp852") == "ő"


def test_variant_kanji_stay_as_typed():
    assert decode_text("\ufa19e\u0301".encode(), "notes") == "\ufa19é"


def test_data_lines_keep_what_they_hold():
    data = "a\0\u00a0\r\nb\rc\n\x1a".encode("utf-8-sig")
    assert list(iter_data_lines(io.BytesIO(data), None, "rows")) == ["a\0\u00a0\r\n", "b\r", "c\n"]


def test_refusals(tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"absent\.txt: No such file"):
        read_text(tmp_path / "absent.txt")
    with pytest.raises(InputError, match="line 2 holds a NUL"):
        decode_text(b"one\ntw\0o\nthree\n", "notes")
    monkeypatch.setattr(textio, "MAX_LINE_LENGTH", 10)
    with pytest.raises(InputError, match="line 1 is longer than 10"):
        decode_text(b"x" * 11, "notes")
