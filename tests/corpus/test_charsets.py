import shutil
import subprocess

import pytest

from corpus.errors import InputError
from corpus.text import sixbit
from corpus.text.charsets import find_charset
from corpus.text.mixedcode import MAX_LETTERS, mixed_code, table_for

HUNGARIAN = "áéíóöőúüűÁÉÍÓÖŐÚÜŰ"


@pytest.mark.parametrize(
    ("name", "codes"),
    [
        ("cwi-2", "A0 82 A1 A2 94 93 A3 81 96 8F 90 8D 95 99 A7 97 9A 98"),
        ("CP852", "A0 82 A1 A2 94 8B A3 81 FB B5 90 D6 E0 99 8A E9 9A EB"),
    ],
)
def test_hungarian_code_pages(name, codes):
    assert find_charset(name).encode(HUNGARIAN) == bytes.fromhex(codes)
    assert find_charset(name).decode(bytes.fromhex(codes)) == HUNGARIAN


@pytest.mark.parametrize("name", ["cwi-2", "cp1047"])
def test_our_code_pages_agree_with_iconv(name):
    every_byte = bytes(range(256))
    command = ["iconv", "-f", name, "-t", "utf-8"]
    done = shutil.which("iconv") and subprocess.run(command, input=every_byte, capture_output=True)
    if not done or done.returncode:
        pytest.skip(f"no iconv that knows {name}")
    assert find_charset(name).decode(every_byte) == done.stdout.decode()


def test_the_six_bit_code_is_the_rca_301s():
    octal = {
        "0": 0o00,
        "9": 0o11,
        " ": 0o12,
        "&": 0o20,
        "A": 0o21,
        "I": 0o31,
        "-": 0o40,
        "J": 0o41,
        "R": 0o51,
    }
    octal |= {"*": 0o54, "/": 0o61, "S": 0o62, "Z": 0o71, ",": 0o73, "=": 0o76}
    symbols = {"EI": 0o52, "ED": 0o55, "EF": 0o56, "EB": 0o72, "ISS": 0o75}
    octal |= {sixbit.CONTROL_SYMBOLS[name]: code for name, code in symbols.items()}
    data = find_charset("hitac").encode("".join(octal))
    assert [byte & 0o77 for byte in data] == list(octal.values())
    assert all(byte.bit_count() % 2 == 1 and byte < 128 for byte in data)


def test_every_single_flipped_bit_is_caught():
    charset = find_charset("hitac")
    for byte in sixbit.SOUND_BYTES:
        for bit in range(8):
            with pytest.raises(UnicodeDecodeError):
                charset.decode(bytes([byte ^ 1 << bit]))


def test_a_look_alike_is_not_put_in_a_characters_place():
    with pytest.raises(UnicodeEncodeError):
        find_charset("shift_jis").encode("¥")


@pytest.mark.parametrize("name", ["klingon", "base64", "unicode_escape", ""])
def test_what_is_no_character_set_is_refused(name):
    with pytest.raises(InputError, match=r"unknown encoding .* hitac"):
        find_charset(name)


def test_the_two_character_code_takes_one_two_or_five():
    code = mixed_code(table_for(HUNGARIAN))
    assert [len(code.encode(character)) for character in "A aő川😀"] == [1, 1, 2, 2, 5, 5]


def test_the_two_character_code_loses_nothing():
    text = "".join(map(chr, [*range(0x3000), *range(0xE000, 0x110000, 257)]))
    code = mixed_code(table_for(text[0x100 : 0x100 + 2 * MAX_LETTERS]))
    assert code.decode(code.encode(text)) == text


@pytest.mark.parametrize(
    ("codes", "cause"),
    [
        ([0o21, 0o17], "middle of a character"),
        ([0o21, 0o57, 0o77], "beyond the table"),
        ([0o21, 0o77, 0o77, 0, 0, 0], "names no Unicode character"),
        ([0o21, 0o52], "control symbol"),
    ],
)
def test_broken_two_character_text(codes, cause):
    with pytest.raises(UnicodeDecodeError, match=f"position 1.*{cause}"):
        mixed_code(table_for("")).decode(bytes(codes).translate(sixbit.WITH_PARITY))


def iconv(data, source, target):
    command = ["iconv", "-c", "-f", source, "-t", target]
    done = shutil.which("iconv") and subprocess.run(command, input=data, capture_output=True)
    if not done or not done.stdout:
        pytest.skip(f"no iconv that knows {source} and {target}")
    return done.stdout


@pytest.mark.parametrize(
    ("name", "theirs", "but"),
    [
        # IBM has a dot above here, and glibc a middle dot.
        ("cp870", "IBM870", b"\xb0"),
        ("cp290", "IBM930", b"\x0e\x0f"),
        ("cp838", "IBM1160", b"\xfe"),
        ("cp1160", "IBM1160", b""),
        *((f"cp{number}", f"IBM{number}", b"") for number in range(1140, 1150)),
    ],
)
def test_mainframe_code_pages_agree_with_iconv(name, theirs, but):
    data, charset = bytes(range(256)).translate(None, but), find_charset(name)
    text = iconv(data, theirs, "utf-8").decode()
    assert data.decode(charset.name, "ignore") == text
    # glibc writes a few characters of 930 as look-alikes, and then reads them as others.
    kept = "".join(
        c
        for c, back in zip(
            text, iconv(iconv(text.encode(), "utf-8", theirs), theirs, "utf-8").decode(), strict=True
        )
        if c == back
    )
    assert len(kept) > len(text) - 5
    assert charset.encode(kept) == iconv(kept.encode(), "utf-8", theirs)


@pytest.mark.parametrize("number", [930, 939])
def test_shift_codes(number):
    text, charset = "Aa山川ｻｸﾗ　かなカナ１¥ 雨", find_charset(f"IBM-{number}")
    data = iconv(text.encode(), "utf-8", f"IBM{number}")
    assert (charset.encode(text), charset.decode(data)) == (data, text)
    for torn in (b"\x0e\x45", b"\x45\x65\x0f"):
        with pytest.raises(UnicodeDecodeError):
            charset.decode(torn)
