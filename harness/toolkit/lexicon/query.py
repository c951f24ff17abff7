"""The lexicon's one query, answered page by page as the firmware does it, so that its work is counted."""

from collections.abc import Callable
from functools import lru_cache, partial

from harness.toolkit.lexicon import pages
from harness.toolkit.meter import Meter

Hit = tuple[int, bytes]
"""The length of an entry's key in bytes, and its value."""

DECODED_PAGES_KEPT = 2048


class Lexicon:
    def __init__(self, data: bytes) -> None:
        self.header = pages.read_header(data)
        self._page = lru_cache(DECODED_PAGES_KEPT)(partial(pages.read_page, data, self.header.page_bytes))

    def prefixes(self, query: bytes, meter: Meter, fetch: Callable[[int], None]) -> list[Hit]:
        """Every entry whose key begins `query`, shortest first. `fetch` hears of each page needed."""
        query = query[: pages.MOST_QUERY_BYTES]
        number = self.header.page_count - 1
        for _ in range(self.header.index_levels):
            fetch(number)
            page = self._page(number)
            _, passed = _scan(page, query, meter)
            number = int.from_bytes(page[passed - 1].value, "little")
        fetch(number)
        hits, _ = _scan(self._page(number), query, meter)
        meter.counts["lexicon query"] += 1
        meter.counts["lexicon page"] += self.header.index_levels + 1
        meter.counts["lexicon hit"] += len(hits)
        meter.counts["lexicon hit byte"] += sum(len(value) for _, value in hits)
        return hits


def _scan(page: list[pages.Entry], query: bytes, meter: Meter) -> tuple[list[Hit], int]:
    """The prefixes of `query` in a page, and how many entries sort at or before it."""
    hits = []
    matched = passed = compared = equal_bytes = 0
    for shared, rest, value in page:
        if shared < matched:
            break
        if shared == matched:
            compared += 1
            wanted = query[matched : matched + len(rest)]
            if rest == wanted:
                matched += len(rest)
                hits.append((matched, value))
            else:
                common = 0
                while common < len(wanted) and rest[common] == wanted[common]:
                    common += 1
                if rest > wanted:
                    equal_bytes += common
                    break
                matched += common
        passed += 1
    meter.counts["lexicon entry passed"] += passed
    meter.counts["lexicon entry compared"] += compared
    meter.counts["lexicon byte matched"] += matched + equal_bytes
    return hits, passed
