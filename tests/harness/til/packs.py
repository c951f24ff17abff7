"""Small TIL packs for tests, written out or drawn at random."""

import os
from contextlib import suppress

from corpus.errors import InputError
from corpus.pack import open_pack
from harness.analyzers.til.reference.prolog.terms import functor
from harness.analyzers.til.reference.translator.corners import closure, corner_rules, daughters
from harness.analyzers.til.reference.translator.dcg import translate
from harness.analyzers.til.view import read_rows
from harness.engines.prepare import prepare
from harness.engines.running import batches, run_reference

SCALE = int(os.environ.get("PROPER16_FUZZ", "1"))
"""Multiplies the number of random cases."""
EVERY_TREE = {"max-trees": 60, "beam": 16000}


def write_pack(folder, rules, words, order="", script="letter = a-z", settings='start = "s"'):
    folder.mkdir(exist_ok=True)
    files = {"rules.id": rules, "rules.lp": order, "words.txt": words, "script.txt": script}
    files["pack.toml"] = f'format = 1\nanalyzer = "til"\n{settings}\n'
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return open_pack(folder)


def small_til(folder, *files, **named):
    return prepare("til", write_pack(folder, *files, **named))


def reference_rows(prepared, texts, options=None):
    runs = (run_reference(prepared, batch, options=options) for batch in batches(texts))
    return [outcome.rows for run in runs for outcome in run.outcomes]


def analyses(prepared, texts, options=None):
    return [read_rows(rows) for rows in reference_rows(prepared, texts, options)]


PHRASES = ["s", "a", "b"]
WORD_CLASSES = ["p", "q"]
WORDS = ["x", "y", "z", "xy"]
_VARIABLES = ["A", "B", "C"]


def random_grammar(random):
    """ID rules, LP rules and words, with left recursion, ambiguity, features and every kind of goal."""
    while True:
        rules = [_random_rule(random, mother) for mother in PHRASES + random.choices(PHRASES, k=3)]
        rules += [f"{mother} --> {random.choice(WORD_CLASSES)}." for mother in PHRASES]
        chain = random.sample([*PHRASES, *WORD_CLASSES, "{1:}"], random.randint(2, 5))
        rules, order = "\n".join(rules), " << ".join(chain) + "."
        with suppress(InputError):  # Empty phrases may multiply past the limit.
            if not _has_unary_cycle(rules, order):
                break
    classes = WORD_CLASSES + random.choices(WORD_CLASSES, k=4)
    words = [
        f"{word} {_category(random, name)}" for word, name in zip(WORDS + WORDS[:2], classes, strict=True)
    ]
    return rules, order, "\n".join(words)


def _has_unary_cycle(rules, order):
    """BUP would never end on one."""
    made = corner_rules(translate(rules, order).rules)
    edges = [(functor(daughters(r)[0]), functor(r.mother)) for r in made if len(daughters(r)) == 1]
    above = closure(edges, [mother for _, mother in edges])
    return any(daughter in above[mother] for daughter, mother in edges)


def _random_rule(random, mother):
    items = [
        _category(random, name) for name in random.choices(PHRASES + WORD_CLASSES, k=random.randint(1, 3))
    ]
    if random.random() < 0.15:
        items.append(f"[{random.choice(WORDS)}]")
    if random.random() < 0.15:
        return (
            f"+{mother}({_term(random)}) --> "
            + ", ".join(f"{item}(_)" if item.isalpha() else item for item in items)
            + "."
        )
    if items[0].isalpha() and random.random() < 0.4:
        items[0], head = f"^{items[0]}", mother
    else:
        head = _category(random, mother)
    items = [f"({item})" if random.random() < 0.2 else item for item in items]
    if random.random() < 0.6:
        items.append(f"{{{random.choice(['', '1:'])} {_goal(random, 2)}}}")
    return f"{head} --> {', '.join(items)}."


def _category(random, name):
    return name if random.random() < 0.4 else f"{name}({_term(random)})"


def _term(random, depth=2):
    if depth and random.random() < 0.3:
        shape = random.choice(["[{}]", "[{}, {}]", "f({})", "g({}, {})", "[{}|{}]"])
        return shape.format(_term(random, depth - 1), _term(random, depth - 1))
    return random.choice([*_VARIABLES, *_VARIABLES, "_", "u", "1"])


def _goal(random, depth):
    if depth and random.random() < 0.5:
        shape = random.choice(
            ["({}, {})", "({} ; {})", "({} ; {})", "\\+ ({})", "({} -> {} ; {})", "({} -> {})"]
        )
        return shape.format(*(_goal(random, depth - 1) for _ in range(3)))
    comparison = random.choice(["<", ">", "=<", ">=", "=:=", "=\\="])
    shapes = [
        *(f"{{}} {operator} {{}}" for operator in ("=", "=", "\\=", "==", "\\==")),
        "member({}, [{}, {}])",
        "memberchk({}, [{}, {}])",
        f"(member(N, [1, 2, -3]), N + 1 {comparison} 2)",
        "(member(N, [2, 5]), {} is N - 1)",
        "true",
    ]
    return random.choice(shapes).format(*(_term(random, 1) for _ in range(3)))


def random_texts(random, count):
    return ["".join(random.choices([*WORDS, " "], k=random.randint(1, 5))) for _ in range(count)]
