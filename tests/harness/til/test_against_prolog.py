"""SWI-Prolog loads what we print, and finds the trees that both engines find."""

from collections import Counter
from itertools import product
from random import Random

import pytest

from harness.analyzers.til.reference.packs.grammar import read_rules
from harness.analyzers.til.reference.packs.lexicon import read_lexicon
from harness.analyzers.til.reference.prolog.operators import INFIX, PREFIX
from harness.analyzers.til.reference.prolog.reader import read_term
from harness.analyzers.til.reference.prolog.terms import functor
from harness.analyzers.til.reference.prolog.tokens import Place
from harness.analyzers.til.reference.prolog.writer import write_atom, write_term
from harness.analyzers.til.reference.translator.bup import bup_program
from harness.analyzers.til.reference.translator.corners import corner_rules, daughters
from harness.analyzers.til.reference.translator.dcg import dcg_program, translate
from harness.analyzers.til.view import read_rows
from harness.engines.prepare import prepare
from harness.toolkit.trees import bracketed
from tests.harness.both import both_engines
from tests.harness.til.packs import EVERY_TREE, SCALE, WORDS, random_grammar, random_texts, small_til
from tests.harness.til.swipl import needs_swipl, prolog_list, prolog_trees, run_prolog
from tests.harness.til.test_thai import CORPUS

pytestmark = needs_swipl


def our_trees(prepared, texts):
    """None stands for a refused text, or one with more trees than are listed."""
    found = map(read_rows, both_engines(prepared, texts, options=EVERY_TREE))
    return [
        None if each.refusal or each.tree_count > len(each.trees) else Counter(map(bracketed, each.trees))
        for each in found
    ]


def test_the_thai_corpus(proper16, tmp_path):
    thai = prepare("til")
    # Prolog has no rules of script: it is told the corpus's tokens, and the usual spellings.
    tokens = {"2": "digit", "๙": "digit", "?": "stop"}
    texts = [text for text in CORPUS if not any(typed in text for typed in thai.grammar.settings.spellings)]
    program = proper16("til", "export", "thai").stdout
    program += "".join(f"lexicon({write_atom(word)}, {category}).\n" for word, category in tokens.items())
    words = [word for word in [*thai.grammar.words, *tokens] if any(word in text for text in texts)]
    expected = prolog_trees(tmp_path, program, "top", words, texts)
    assert our_trees(thai, texts) == expected
    assert None not in expected
    assert sum(map(bool, expected)) >= 50


def test_random_grammars(tmp_path):
    random = Random(8)
    seen = Counter()
    for number in range(15 * SCALE):
        rules, order, words = random_grammar(random)
        prepared = small_til(tmp_path / str(number), rules, words, order)
        translation = read_rules(prepared.pack)
        lexicon = [
            (word, each) for word, entry in read_lexicon(prepared.pack).items() for each in entry.counts
        ]
        texts = random_texts(random, 12)
        expected = prolog_trees(tmp_path, bup_program(translation, lexicon), "s", WORDS, texts)
        for text, ours, theirs in zip(texts, our_trees(prepared, texts), expected, strict=True):
            if ours is not None and theirs is not None:
                assert ours == theirs, f"{rules}\n{order}\n{words}\n{text}"
                seen[min(ours.total(), 2)] += 1
        corners = [(daughters(rule)[0], rule.mother) for rule in corner_rules(translation.rules)]
        seen["left recursion"] += any(functor(corner) == functor(mother) for corner, mother in corners)
    assert min(seen[kind] for kind in (0, 1, 2, "left recursion")) >= 10, seen


def test_bup_accepts_what_the_dcg_accepts_with_empty_phrases_and_hidden_left_recursion(tmp_path):
    translation = translate(
        """s(N) --> e(N), s(N), [z].
        s(N) --> e(N), n(N), (e(N)).
        e(N) --> (d(N)), f.
        +f(_) --> [] ; [z], [z].
        +d(one) --> [x].
        +n(one) --> [y].
        +n(two) --> [x].""",
        "e << s << [z].",
    )
    strings = [words for length in range(1, 6) for words in product("xyz", repeat=length)]
    ask = f"forall(member(W, [{', '.join(map(prolog_list, strings))}]), (%s -> write(1) ; write(0)))"
    top_down = run_prolog(tmp_path, ":- table s//1.\n" + dcg_program(translation), ask % "phrase(s(_), W)")
    assert run_prolog(tmp_path, bup_program(translation), ask % "parse(s, W, _)") == top_down
    assert 20 < top_down.count("1") < len(strings) - 20


def test_bup_ends_though_a_phrase_may_consist_of_itself(tmp_path):
    program = bup_program(translate("np --> np, (pp).\nnp --> n.", "np << pp."), [("cat", "n"), ("up", "pp")])
    found = run_prolog(tmp_path, program, "forall(parse(np, [cat, up], Tree), writeln(Tree))")
    assert found == "np(np(n(cat)),pp(up))\n"


AWKWARD = r"""
:- use_module(library(lists)).
phrase --> arg(X), (op), {X \== none, atom_length(X, N), N * 2 > 5, !}.
arg(Word) --> [Word], {vowel(Word)}.
+op(_) --> ['it''s'] | ['ก็'].
+vowel(Word) :- sub_atom(Word, 0, 1, _, First), memberchk(First, [a, e]).
"""


@pytest.mark.parametrize(
    ("program", "call"), [(dcg_program, "phrase(_, W, [])"), (bup_program, "parse(phrase, W, _)")]
)
def test_other_goals_clauses_and_reserved_names_pass_into_prolog(tmp_path, program, call):
    sentences = "[[ant], [an], [cat], [eel, 'it''s'], [eel, 'ก็'], ['ก็', eel]]"
    ask = f"forall(member(W, {sentences}), ({call} -> write(1) ; write(0)))"
    assert run_prolog(tmp_path, program(translate(AWKWARD, "arg << op.")), ask) == "100110"


def test_terms_are_read_and_written_as_prolog_does(tmp_path):
    random = Random(3)

    def text(depth):
        if not depth or random.random() < 0.2:
            return random.choice(
                ["a", "'B c'", "-1", "2", "X", "[]", "0x1F", "1.5e3", '"s"', "'\\n'", "(-)", "(mod)"]
            )
        one, two = text(depth - 1), text(depth - 1)
        infix, prefix = random.choice(list(INFIX)), random.choice(list(PREFIX))
        shapes = [
            f"({one} {infix} {two})",
            f"({prefix} ({one}))",
            f"f({one}, {two})",
            f"[{one}|{two}]",
            f"{{ {one}}}",
        ]
        return random.choice(shapes)

    texts = [text(3) for _ in range(300)]
    texts += [
        "a - b - c",
        "a ^ b ^ c",
        "1 - -1",
        "- 1",
        "-(1)",
        "\\+ a = b, c ; d -> e",
        "m:a + b",
        "- a * b",
    ]
    facts = [f"same(({each}), ({write_term(read_term(each, Place('test', 1)))}))." for each in texts]
    program = ":- style_check(-singleton).\n" + "\n".join(facts)
    assert run_prolog(tmp_path, program, "forall((same(A, B), A \\== B), (print(A - B), nl))") == ""
