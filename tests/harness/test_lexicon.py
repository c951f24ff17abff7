"""The paged lexicon, against a plain search of its entries."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from corpus.errors import InputError
from harness.toolkit.lexicon.build import build_lexicon
from harness.toolkit.lexicon.padding import padded_lexicon
from harness.toolkit.lexicon.pages import read_entries, read_header
from harness.toolkit.lexicon.query import Lexicon
from harness.toolkit.runtime import Runtime

keys = st.text("abá", min_size=1, max_size=6).map(str.encode)
entry_lists = st.lists(st.tuples(keys, st.binary(max_size=60)), max_size=150)


def plain_search(entries, query):
    return sorted(
        ((len(key), value) for key, value in entries if query.startswith(key)), key=lambda hit: hit[0]
    )


@settings(derandomize=True, max_examples=40, deadline=None, database=None)
@given(entry_lists, st.lists(keys, min_size=5, max_size=20))
def test_a_query_finds_exactly_its_prefixes(entries, queries):
    lexicon = build_lexicon(entries)
    assert list(read_entries(lexicon)) == sorted(entries, key=lambda entry: entry[0])
    for data in (lexicon, padded_lexicon(lexicon, 1000)):
        run = Runtime(Lexicon(data), {})
        for query in [*queries, *(key + b"a" for key, _ in entries)]:
            assert run.prefixes(query) == plain_search(entries, query)


def test_pages_grow_to_hold_a_word_with_many_readings():
    lexicon = build_lexicon([(b"a", bytes(100))] * 10)
    assert read_header(lexicon).page_bytes == 2048


@pytest.mark.parametrize(
    ("entries", "words"),
    [
        ([(b"", b"x")], "needs a key"),
        ([(b"a", bytes(250))], "at most 250"),
        ([(b"a", bytes(99))] * 50, "limit"),
    ],
)
def test_an_entry_past_a_limit_is_named(entries, words):
    with pytest.raises(InputError, match=words):
        build_lexicon(entries)
