from random import Random

import pytest

from harness.replay.alignment import align_texts
from harness.replay.comparison import key_identity
from harness.replay.diffs import exact, from_exact


def aligned(old, new):
    return align_texts(
        [hash(each) for each in old], [hash(each) for each in new], old.__getitem__, new.__getitem__
    )


@pytest.mark.parametrize(
    ("old", "new", "matches"),
    [
        ("a b c", "x a b c", [None, 0, 1, 2]),
        ("a b c", "c a b", [2, 0, 1]),
        ("a b c", "a x c", [0, 1, 2]),
        ("a b c d", "x a c y", [None, 0, 2, 3]),
        ("a a a", "a a", [0, 1]),
        ("a removed edited z", "a editted z", [0, 2, 3]),
        ("edited z", "inserted-line editted z", [None, 0, 1]),
        ("one two", "red blue green", [None, None, None]),
    ],
)
def test_lines_follow_their_texts(old, new, matches):
    assert aligned(old.split(), new.split()) == matches


@pytest.mark.parametrize("seed", range(200))
def test_an_insertion_a_removal_and_an_edit_are_found_as_such(seed):
    random = Random(seed)
    texts = [random.randbytes(10).hex() for _ in range(random.choice([5, 60]))]
    # Real corpora repeat lines.
    old = random.choices(texts, k=60) if seed % 2 else [random.randbytes(10).hex() for _ in range(60)]
    removed, edited = random.sample(range(1, 60), 2)
    new = ["a new line"] + [
        f"{text}!" if at == edited else text for at, text in enumerate(old) if at != removed
    ]
    matches = aligned(old, new)
    assert [at for at, match in enumerate(matches) if match is None] == [0]
    assert [old[at] for at in set(range(60)) - set(matches)] == [old[removed]]
    assert [(old[match], new[at]) for at, match in enumerate(matches) if at and old[match] != new[at]] == [
        (old[edited], f"{old[edited]}!")
    ]


@pytest.mark.parametrize(
    "text", ["a\\nb", "two\nlines ", "\0\x85\u2028\ud800é\\", "tab\t", "x\u3000", "\\x41"]
)
def test_a_golden_gives_back_the_exact_text(text):
    assert from_exact(exact(text)) == text


def test_a_key_is_the_same_without_its_leading_zeros():
    typed = ["000417", "000", "007/0A1", "0012#2", "1007"]
    assert list(map(key_identity, typed)) == ["417", "0", "7/0A1", "12#2", "1007"]
