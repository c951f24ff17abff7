"""ANAGRAMMA's links as trees of Universal Dependencies."""

import random
import subprocess
import sys

import pytest

from harness.toolkit.analyzer import text_unit
from harness.toolkit.conllu import conllu_sentence
from tests.harness.anagramma import generated
from tests.harness.anagramma.packs import bundled, reference_rows

ODD = ["?!", "a", "és", "( ) ,", "\x01Apjának\x9b volt.", "a\u00a0b _ # |", "láz " * 600, "lázait " * 300]


def sentences_of(texts):
    prepared = bundled()
    for text, rows in zip(texts, reference_rows(prepared, texts), strict=True):
        yield from prepared.analyzer.view(prepared.grammar, text_unit(text), rows)


def test_the_links_become_heads_and_relations():
    (sentence,) = sentences_of(["A beteg apja szorító fájdalmat érez a mellkasában."])
    assert [(token.form, token.head, token.relation) for token in sentence.tokens] == [
        ("A", 2, "det"),
        ("beteg", 3, "nmod:poss"),
        ("apja", 6, "nsubj"),
        ("szorító", 5, "amod"),
        ("fájdalmat", 6, "obj"),
        ("érez", 0, "root"),
        ("a", 8, "det"),
        ("mellkasában", 5, "nmod"),
        (".", 6, "punct"),
    ]


def test_any_text_passes_the_validator_at_level_2(tmp_path):
    pytest.importorskip("udtools")
    sentences = list(sentences_of([*generated.texts(random.Random(5), 150), *ODD]))
    path = tmp_path / "out.conllu"
    path.write_text(
        "".join(conllu_sentence(each, str(n)) for n, each in enumerate(sentences)), encoding="utf-8"
    )
    run = "import sys; from udtools.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", run, "--lang", "hu", "--level", "2", path]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, "PASSED" in done.stdout + done.stderr) == (0, True), done.stdout + done.stderr
