"""Which accepted record each of today's records is: by key, or else by aligning the texts."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import groupby, product

LEAST_LIKENESS = 0.5
"""Of two texts that could be one edited record, where their places alone do not settle it."""
MOST_PAIRS_TRIED = 40_000

Matches = list[int | None]
"""For each new record, the index of its old self."""
TextAt = Callable[[int], str]


def match_equal(old: Iterable[Hashable], new: Iterable[Hashable]) -> Matches:
    """Records that share an identity are matched in their order."""
    waiting: defaultdict[Hashable, deque[int]] = defaultdict(deque)
    for index, identity in enumerate(old):
        waiting[identity].append(index)
    return [waiting[identity].popleft() if waiting.get(identity) else None for identity in new]


def align_texts(old: Sequence[int], new: Sequence[int], old_text: TextAt, new_text: TextAt) -> Matches:
    """`old` and `new` are digests of the texts. A moved line is the same record, and so is an edited one."""
    if old == new:
        return list(range(len(new)))
    from rapidfuzz.distance import Levenshtein

    matches: Matches = [None] * len(new)
    for block in Levenshtein.opcodes(old, new, score_hint=abs(len(old) - len(new)) + 1):
        if block.tag == "equal":
            matches[block.dest_start : block.dest_end] = range(block.src_start, block.src_end)
    spare = sorted(set(range(len(old))) - set(matches))
    lone = [index for index, match in enumerate(matches) if match is None]
    moved = match_equal((old[index] for index in spare), (new[index] for index in lone))
    for index, found in zip(lone, moved, strict=True):
        matches[index] = None if found is None else spare[found]
    for olds, news in list(_gaps(matches, len(old))):
        for was, now in _edited(olds, news, old_text, new_text):
            matches[now] = was
    return matches


def _gaps(matches: Matches, old_count: int) -> Iterator[tuple[list[int], list[int]]]:
    """Each run of unmatched new records, with the unmatched old ones that lay between its neighbours."""
    taken = set(matches)
    for unmatched, run in groupby(range(len(matches)), lambda index: matches[index] is None):
        news = list(run)
        if not unmatched:
            continue
        before = matches[news[0] - 1] if news[0] else -1
        after = matches[news[-1] + 1] if news[-1] + 1 < len(matches) else old_count
        olds = []
        for start, step in ((before, 1), (after, -1)):
            assert start is not None
            while 0 <= (start := start + step) < old_count and start not in taken:
                taken.add(start)
                olds.append(start)
        yield sorted(olds), news


def _edited(
    olds: list[int], news: list[int], old_text: TextAt, new_text: TextAt
) -> Iterator[tuple[int, int]]:
    from rapidfuzz.distance import Indel

    if len(olds) == len(news) == 1:
        yield olds[0], news[0]
        return
    pairs = (
        product(olds, news) if len(olds) * len(news) <= MOST_PAIRS_TRIED else zip(olds, news, strict=False)
    )
    scored = [(-Indel.normalized_similarity(old_text(was), new_text(now)), was, now) for was, now in pairs]
    free_old, free_new = set(olds), set(news)
    for unlikeness, was, now in sorted(scored):
        if -unlikeness >= LEAST_LIKENESS and was in free_old and now in free_new:
            free_old.remove(was)
            free_new.remove(now)
            yield was, now
