"""A TIL pack as the firmware's tables (firmware/til/pack.h) and lexicon entries."""

import struct
from bisect import bisect_right
from collections.abc import Iterator
from math import log

from corpus.pack import Pack, PackError
from harness.analyzers.til.reference.chart import SHARED_BYTES, chart_room, set_bytes
from harness.analyzers.til.reference.packs.code import Instruction, Op
from harness.analyzers.til.reference.packs.grammar import SCRIPT_FILE, Grammar
from harness.analyzers.til.reference.packs.lexicon import MOST_WORD_BYTES, Entry
from harness.analyzers.til.reference.packs.script import CharacterClass, Script
from harness.analyzers.til.reference.packs.settings import Costs
from harness.analyzers.til.reference.packs.store import Pairs
from harness.analyzers.til.reference.words import MOST_WORD_COST, READING, connections
from harness.toolkit.analyzer import Compiled
from harness.toolkit.heads.preferences import preferences_table, weight_entries

LEAST_CHART_BYTES = 4000

_COST_OF_A_NAT = 4
_CONNECTION_BIAS = 128
_TRIE_NODE = 128
_BUCKETS = 128
_INSTRUCTION = struct.Struct("<2B4H")


def compile_pack(pack: Pack, grammar: Grammar) -> Compiled:
    if (room := chart_room(grammar)) < LEAST_CHART_BYTES:
        most = SHARED_BYTES - LEAST_CHART_BYTES
        raise PackError(f"{pack.folder}: the rules and categories take more than {most:,} bytes")
    costs = grammar.settings.costs
    settings = struct.pack(
        "<6H4B",
        *(grammar.start, set_bytes(grammar), room),
        *(costs.unknown_cluster, costs.unknown_byte, costs.other_cluster),
        *(cost + _CONNECTION_BIAS for row in connections(costs) for cost in row),
    )
    tables = [
        settings,
        _character_trie(pack, grammar.script),
        b"".join(_character_class(grammar, each) for each in grammar.script.classes),
        *_categories(grammar),
        b"".join(_instruction(each, set_bytes(grammar)) for each in grammar.instructions),
        *_pairs(grammar.pairs),
        preferences_table(grammar.preferences),
    ]
    return Compiled(tables, [*_entries(grammar), *weight_entries(pack, grammar.preferences)])


def word_cost(entry: Entry, total: int, costs: Costs, has_counts: bool) -> int:
    """How surprising the word is. One that was never counted is taken as seen once."""
    count = max(1, sum(entry.counts.values()))
    cost = _COST_OF_A_NAT * log(total / count) + costs.apart * log(1 + entry.apart / count)
    if has_counts and not any(entry.counts.values()):
        cost += costs.uncounted
    elif not has_counts:
        cost -= costs.countless_discount
    return max(1, min(MOST_WORD_COST, round(cost) - costs.word_discount))


def _entries(grammar: Grammar) -> Iterator[tuple[bytes, bytes]]:
    total = sum(max(1, sum(entry.counts.values())) for entry in grammar.words.values())
    has_counts = any(any(entry.counts.values()) for entry in grammar.words.values())
    for word, entry in grammar.words.items():
        value = bytes([word_cost(entry, total, grammar.settings.costs, has_counts)])
        value += b"".join(READING.pack(*grammar.readings[category]) for category in entry.categories)
        variants = [word.replace(usual, typed) for typed, usual in grammar.settings.spellings.items()]
        for spelling in dict.fromkeys([word, *variants]):
            if spelling == word or (
                spelling not in grammar.words and len(spelling.encode()) <= MOST_WORD_BYTES
            ):
                yield spelling.encode(), value


def _character_trie(pack: Pack, script: Script) -> bytes:
    nodes: dict[bytes, int] = {}

    def entry(first: int, count: int) -> int:
        if bisect_right(script.starts, first) == bisect_right(script.starts, first + count - 1):
            return script.class_number(first)
        node = bytes(entry(first + index * count // 64, count // 64) for index in range(64))
        if nodes.setdefault(node, _TRIE_NODE + len(nodes)) > 0xFF:
            raise PackError(f"{pack.folder / SCRIPT_FILE}: the sets are scattered over too much of Unicode")
        return nodes[node]

    root = [script.class_number(byte) for byte in range(0x80)] + [0] * 0x40
    for first_bytes, characters_each in ((0x20, 64), (0x10, 64**2), (0x08, 64**3)):
        root += [entry(index * characters_each, characters_each) for index in range(first_bytes)]
    return bytes(root).ljust(0x100, b"\0") + b"".join(nodes)


def _character_class(grammar: Grammar, each: CharacterClass) -> bytes:
    reading = b"" if each.category is None else READING.pack(*grammar.readings[each.category])
    return struct.pack("<5H2B4s", *each.joins, each.kind, len(reading), reading)


def _categories(grammar: Grammar) -> tuple[bytes, bytes, bytes]:
    """The records, their names and their sets."""
    size = set_bytes(grammar)
    records = names = sets = b""
    for category in grammar.categories:
        corners, goals, predecessors = (each.to_bytes(size, "little") for each in category.links)
        rules = category.rules * _INSTRUCTION.size
        records += struct.pack("<4H", len(names), rules, len(sets), len(sets) + size)
        names += category.name.encode() + b"\0"
        sets += corners + goals + predecessors
    return records, names, sets


def _instruction(instruction: Instruction, set_size: int) -> bytes:
    op, category, first, second, onward, other = instruction
    size = _INSTRUCTION.size
    if op is Op.IF:
        first, second = first * size, second * size
    elif op <= Op.BUILD:
        second = category // 8 + set_size * (op is Op.BUILD) + (0x100 << category % 8)
    return _INSTRUCTION.pack(op, category, first, second, onward * size, other * size)


def _pairs(pairs: Pairs) -> tuple[bytes, bytes]:
    """The pairs, and the first of each hash bucket."""
    buckets = [0] * _BUCKETS
    records = []
    for code, (left, right) in pairs.parts.items():
        bucket = (3 * left + right) % _BUCKETS
        records.append(struct.pack("<3H", left, right, buckets[bucket]))
        buckets[bucket] = code
    return b"".join(records), struct.pack(f"<{_BUCKETS}H", *buckets)
