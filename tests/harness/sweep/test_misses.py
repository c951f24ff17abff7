from functools import cache

from hypothesis import given
from hypothesis import strategies as st

from harness.sweep.misses import fewest_misses


def by_trying_everything(pages, rooms):
    @cache
    def fewest(time, held):
        if time == len(pages):
            return 0
        page = pages[time]
        if len(held | {page}) > rooms[time]:
            return min(fewest(time, held - {each}) for each in held - {page})
        return (page not in held) + fewest(time + 1, held | {page})

    return fewest(0, frozenset())


def test_the_textbooks_example():
    pages = [7, 0, 1, 2, 0, 3, 0, 4, 2, 3, 0, 3, 2, 1, 2, 0, 1, 7, 0, 1]
    assert fewest_misses(pages, [3] * len(pages)) == 9


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(1, 4)), max_size=16))
def test_no_choice_of_victims_does_better_in_a_shrinking_cache(requests):
    pages, rooms = [page for page, _ in requests], sorted((room for _, room in requests), reverse=True)
    assert fewest_misses(pages, rooms) == by_trying_everything(pages, rooms)
