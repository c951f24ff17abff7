"""Seeded fuzzing of the readers, and of the firmware under sanitizers."""

from collections import Counter
from random import Random

from corpus.errors import InputError
from corpus.pack import PackError, open_pack
from harness.analyzers.til.reference.prolog.reader import Reader
from harness.analyzers.til.reference.prolog.tokens import Kind
from harness.analyzers.til.reference.translator.bup import bup_program
from harness.analyzers.til.reference.translator.dcg import dcg_program, translate
from harness.analyzers.til.view import read_rows, sentence
from harness.engines.prepare import prepare
from harness.toolkit.conllu import conllu_sentence
from tests.firmware.host import host_rows
from tests.harness.til.packs import SCALE, random_grammar, random_texts, reference_rows, small_til
from tests.harness.til.test_thai import CORPUS

SPLINTERS = [
    *"()[]{},.|;'\"`\\%^+-_!=#\n\t X0ก่é😀",
    *(
        "-->",
        "==>",
        "<<",
        "{1:",
        "{1:}",
        "/*",
        "0'",
        "0x",
        "\\x",
        "\\u",
        ":-",
        "\\+",
        "1e9",
        "9" * 200,
        "[]",
        "U+",
    ),
]


def mutated(random, text):
    for _ in range(random.randint(1, 3)):
        at, elsewhere = (random.randrange(len(text) + 1) for _ in range(2))
        new = random.choice(
            ["", random.choice(SPLINTERS), text[elsewhere : elsewhere + random.randint(1, 30)]]
        )
        text = text[:at] + new + text[at + random.choice([0, 0, 1, 1, 5]) :]
    return text


def test_damaged_id_and_lp_files_give_prolog_or_a_place():
    random = Random(10)
    seen = Counter()
    for _ in range(30 * SCALE):
        rules, order, _ = random_grammar(random)
        rules += "\ns --> a, Rest ==> b --> Rest, (q)."
        for _ in range(10):
            files = (
                (mutated(random, rules), order) if random.random() < 0.8 else (rules, mutated(random, order))
            )
            try:
                translation = translate(*files)
                programs = [dcg_program(translation), bup_program(translation)]
            except InputError as error:
                assert str(error).startswith(("ID:", "LP:")), files
                seen["refused"] += 1
                continue
            seen["translated"] += 1
            reader = Reader(programs[0], "output")
            while reader.token.kind is not Kind.END:
                reader.term()
                reader.expect_period("a period")
    assert min(seen["refused"], seen["translated"]) > 20


def test_damaged_packs_are_refused_by_file_or_run_alike_under_sanitizers(tmp_path):
    random = Random(11)
    thai = open_pack("thai")
    seen = Counter()
    for number in range(15 * SCALE):
        folder = tmp_path / str(number)
        thai.copy_to(folder)
        name = random.choice(thai.files())
        (folder / name).write_text(mutated(random, thai.text(name)), encoding="utf-8")
        try:
            til = prepare("til", folder)
        except PackError as error:
            assert str(error).startswith(str(folder))
            seen["refused"] += 1
            continue
        seen["accepted"] += 1
        texts = random.sample(CORPUS, 8)
        assert host_rows(til, texts) == reference_rows(til, texts)
    assert min(seen["refused"], seen["accepted"]) > 2


def test_generated_grammars_under_sanitizers(tmp_path):
    random = Random(12)
    parsed = 0
    for number in range(15 * SCALE):
        rules, order, words = random_grammar(random)
        til = small_til(tmp_path / str(number), rules, words, order)
        texts = random_texts(random, 12)
        texts.append("".join(texts[:4]))
        options = {"max-trees": random.choice([0, 1, 5]), "beam": random.choice([0, 8, 99])}
        options["chart-bytes"] = random.choice([600, 8000])
        rows = reference_rows(til, texts, options)
        assert host_rows(til, texts, options) == rows, f"{rules}\n{order}\n{words}"
        parsed += sum(read_rows(each).tree_count > 0 for each in rows)
    assert parsed > 15


def test_generated_text_under_sanitizers_loses_no_character():
    random = Random(13)
    thai = prepare("til")
    pieces = [*thai.grammar.words][::20] + [chr(code) for code in range(0xE00, 0xE60)] + CORPUS[:40]
    pieces += [*" \t\u200b\u3000=:/?.,()1๒Aéж漢😀\U0010ffff"] * 4
    texts = ["".join(random.choices(pieces, k=random.choice([1, 2, 3, 9, 30]))) for _ in range(200 * SCALE)]
    texts += ["".join(random.choices(pieces, k=600)), "ก" + "่" * 4000, "ฮ" * 1000, "." * 9000]
    rows = reference_rows(thai, texts)
    assert host_rows(thai, texts) == rows
    for text, found in zip(texts, map(read_rows, rows), strict=True):
        lines = conllu_sentence(sentence(thai.grammar, text, found)).split("\n")
        assert "".join(line.split("\t")[1] for line in lines if line[:1].isdigit()) == "".join(text.split())
