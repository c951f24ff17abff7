"""The tables of stages 2 to 5, laid out as firmware/anagramma/rules.h describes."""

import struct
from collections.abc import Sequence
from itertools import accumulate

from corpus.pack import Line, Pack, PackError
from harness.analyzers.anagramma.reference.grammar import Syntax
from harness.analyzers.anagramma.reference.grammar.frames import NAME_FILTER_BYTES, NAME_KEY, Frame
from harness.analyzers.anagramma.reference.grammar.rules import PAGE_BYTES, Package, Program, Rule, Step
from harness.analyzers.anagramma.reference.grammar.symbols import ANYTHING, Test, Vocabulary, byte_masks
from harness.analyzers.anagramma.reference.mapping import SLOT_SEPARATOR
from harness.analyzers.anagramma.reference.spelling import category_label, role_label

MOST_BARRIERS = 254
MOST_TABLE_BYTES = 24_000
"""More would leave the longest sentence no room in the firmware's data segment."""

_SETTINGS = struct.Struct("<13H4B")
_PACKAGE_HEAD = struct.Struct("<B2H")
_RULE_HEAD = struct.Struct("<5BH")
_STEP = struct.Struct("<2BH")
_FRAME_HEAD = struct.Struct("<2HB")
_SOURCE = struct.Struct("<BH")
_PACKAGE, _CYCLE, _PAGED = 1, 2, 3
_END = b"\0"
_NO_TEST = 0xFFFF
_STEPS_END = b"\xff"
_NEIGHBOUR_ONLY = 0xFF
_NO_ROLE = 0xFF


def compile_syntax(pack: Pack, syntax: Syntax) -> tuple[list[bytes], list[tuple[bytes, bytes]]]:
    """The resident tables, and the lexicon's entries."""
    vocabulary = syntax.vocabulary
    # A page is fetched into the start of the tests, so that its own tests are offsets like any other.
    pool = _TestPool(PAGE_BYTES if syntax.pages else 0)
    # The longest first, so that more of the others end one of them.
    resident = (rule for package in syntax.packages if package.page is None for rule in package.rules)
    tests = [step.test for rule in resident for step in rule.steps] + [frame.test for frame in syntax.frames]
    for test in sorted(tests, key=lambda each: -len(each.encoded)):
        pool.offset(test)
    bit_lists = (vocabulary.of_category, vocabulary.of_concept, vocabulary.of_frame)
    try:
        programs = [
            _program(each, pool) for each in (syntax.normalization, syntax.parsing, syntax.evaluation)
        ]
        pages = [(package.page_key, _page(package, pool)) for package in syntax.pages]
        frames = b"".join(_frame(frame, pool) for frame in syntax.frames) + 2 * _END
        settings = _SETTINGS.pack(
            *map(
                pool.offset,
                (syntax.unfinished, syntax.visible, syntax.framed, syntax.negation, syntax.denial),
            ),
            *map(
                pool.optional,
                (syntax.suspected, syntax.conditional, syntax.content, syntax.at_risk, syntax.joined),
            ),
            *accumulate(map(len, bit_lists[:2])),
            2 * len(vocabulary.categories) + 2,
            *(vocabulary.byte_count, vocabulary.first_role_bit, syntax.modifier_role, syntax.antecedent_role),
        )
        sections = [
            settings,
            bytes(pool.start) + pool.tests,
            _words([0, *pool.barriers]),
            bytes(2) + b"".join(bytes(field[1:]) for field in vocabulary.fields.values()),
            b"".join(map(bytes, bit_lists)),
            _labels(vocabulary),
            syntax.name_filter.to_bytes(NAME_FILTER_BYTES, "little"),
            *programs,
            frames,
        ]
    except (struct.error, ValueError):
        raise _too_large(pack) from None
    if sum(map(len, sections)) > MOST_TABLE_BYTES:
        raise _too_large(pack)
    return sections, [*((NAME_KEY + lemma, name) for lemma, name in syntax.names.items()), *pages]


def _too_large(pack: Pack) -> PackError:
    return PackError(
        f"{pack.folder / 'syntax'}: the rules and frames take more than {MOST_TABLE_BYTES:,} bytes"
    )


class _TestPool:
    """Holds each test once. One that ends another shares its bytes."""

    def __init__(self, start: int) -> None:
        self.start = start
        self.tests = bytearray()
        self.barriers: list[int] = []

    def offset(self, test: Test) -> int:
        if test.encoded not in self.tests:
            self.tests += test.encoded
        return self.start + self.tests.index(test.encoded)

    def optional(self, test: Test | None) -> int:
        return _NO_TEST if test is None else self.offset(test)

    def barrier(self, line: Line, test: Test) -> int:
        offset = self.offset(test)
        if offset not in self.barriers:
            if len(self.barriers) == MOST_BARRIERS:
                raise line.error(f"the rules may have at most {MOST_BARRIERS} different tests after `until`")
            self.barriers.append(offset)
        return self.barriers.index(offset) + 1


def _program(program: Program, pool: _TestPool) -> bytes:
    return b"".join(_package(package, pool) for package in program) + _END


def _package(package: Package, pool: _TestPool) -> bytes:
    if package.page is None:
        kind = _CYCLE if package.repeats else _PACKAGE
        body = b"".join(_rule(rule, pool, pool) for rule in package.rules) + _END
    else:
        kind, body = _PAGED, package.page_key + b"".join(map(_keys, package.rules))
    return _PACKAGE_HEAD.pack(kind, pool.offset(package.gate), _PACKAGE_HEAD.size + len(body)) + body


def _page(package: Package, resident: _TestPool) -> bytes:
    own = _TestPool(start=1)
    rules = b"".join(_rule(rule, own, resident) for rule in package.rules) + _END
    return bytes((own.start + len(own.tests),)) + own.tests + rules


def _rule(rule: Rule, pool: _TestPool, resident: _TestPool) -> bytes:
    body = b"".join(_step(rule.line, step, pool, resident) for step in rule.steps) + _STEPS_END
    for operation, target, what, other in rule.actions:
        body += bytes((16 * operation + target, what, other))
    return _RULE_HEAD.pack(_RULE_HEAD.size + len(body), *_keys(rule), rule.number) + body


def _keys(rule: Rule) -> bytes:
    return bytes(byte for key in rule.keys for byte in byte_masks(key)[0])


def _step(line: Line, step: Step, pool: _TestPool, resident: _TestPool) -> bytes:
    operand = step.operand
    if step.barrier:
        operand = _NEIGHBOUR_ONLY if step.barrier == ANYTHING else resident.barrier(line, step.barrier)
    code = step.mode << 6 | step.motion << 3 | step.origin
    return _STEP.pack(code, operand, pool.offset(step.test))


def _frame(frame: Frame, pool: _TestPool) -> bytes:
    body = _counted(f"{frame.section}/{frame.name}")
    for slot in frame.slots:
        body += _counted(f"{SLOT_SEPARATOR}{slot.name}=") + bytes((slot.base_form, len(slot.sources)))
        body += b"".join(_SOURCE.pack(_role(role), pool.offset(test)) for role, test in slot.sources)
    return (
        _FRAME_HEAD.pack(_FRAME_HEAD.size + len(body), pool.offset(frame.test), _role(frame.repeated)) + body
    )


def _role(role: int | None) -> int:
    return _NO_ROLE if role is None else role


def _counted(text: str) -> bytes:
    return bytes((len(text.encode()),)) + text.encode()


def _labels(vocabulary: Vocabulary) -> bytes:
    categories = (
        category_label(name, empty) for name in ("", *vocabulary.categories) for empty in (False, True)
    )
    labels = list(map(_counted, [*categories, *map(role_label, vocabulary.roles)]))
    offsets = accumulate(map(len, labels[:-1]), initial=2 * len(labels))
    return _words(list(offsets)) + b"".join(labels)


def _words(values: Sequence[int]) -> bytes:
    return struct.pack(f"<{len(values)}H", *values)
