"""`pack train`, judged by UD's scorer on sentences that it has not seen."""

import pytest

from corpus.errors import InputError
from corpus.pack import BUNDLED_PACKS
from emu import Settings
from harness.cost.accuracy import measure_accuracy
from harness.engines.packs import import_dictionary, train_pack
from harness.engines.prepare import prepare
from harness.engines.running import run_reference
from harness.toolkit.conllu import read_treebank
from tests.harness.heads.ud import assert_valid, attachment_score

WORD = "{}\t{}\t_\tNOUN\t_\t_\t{}\t{}\t_\t_\n"


def first_sentences(source, count, path):
    path.write_text("\n\n".join(source.read_text(encoding="utf-8").split("\n\n")[:count]) + "\n\n", "utf-8")
    return path


def test_a_tenth_of_the_thai_treebank_far_outdoes_the_bundled_weights(proper16, shared, tmp_path):
    training = first_sentences(shared("data/thai/th_tud-ud-train.conllu"), 290, tmp_path / "train.conllu")
    gold = first_sentences(shared("data/thai/th_tud-ud-dev.conllu"), 40, tmp_path / "dev.conllu")
    import_dictionary("conllu", shared("data/thai/th_tud-ud-train.conllu"), "thai", tmp_path / "words")
    done = proper16("pack", "train", training, "--base", tmp_path / "words", "--out", tmp_path / "trained")
    assert "learned from 290 sentences" in done.stdout
    texts = [sentence.text for sentence in read_treebank(gold)]
    before, after = (
        proper16(
            "analyze", "til", "--pack", tmp_path / pack, "--format", "conllu", stdin="\n".join(texts)
        ).stdout
        for pack in ("words", "trained")
    )
    assert_valid(after, "th", tmp_path)
    assert attachment_score(gold, after, tmp_path) > max(48, attachment_score(gold, before, tmp_path) + 8)
    found = measure_accuracy(prepare("til", tmp_path / "trained"), texts[:8], Settings(ram=256 * 1024))
    assert (found.mismatches, found.unpriced) == (0, frozenset())
    assert found.mean_error < 0.02


def test_training_repeats_and_learns_the_treebanks_direction(tmp_path):
    for name, heads in {"leftward": (0, 1, 2), "rightward": (2, 3, 0), "again": (2, 3, 0)}.items():
        words = zip((1, 2, 3), "犬猫鳥", heads, strict=True)
        sentence = "".join(WORD.format(n, form, head, "nmod" if head else "root") for n, form, head in words)
        (tmp_path / "tiny.conllu").write_text((sentence + "\n") * 5, encoding="utf-8")
        train_pack(tmp_path / "tiny.conllu", "japanese", tmp_path / name)
        prepared = prepare("autoseg", tmp_path / name)
        result = prepared.result("犬 猫 鳥", run_reference(prepared, ["犬 猫 鳥"]).outcomes[0])
        assert (tuple(result["heads"]), set(result["relations"])) == (heads, {"nmod", "root"})
    assert prepared.pack.digest == prepare("autoseg", tmp_path / "rightward").pack.digest


def test_importing_words_costs_no_sentence_its_tree(shared, tmp_path):
    import_dictionary("conllu", shared("data/thai/th_tud-ud-train.conllu"), "thai", tmp_path / "words")
    texts = (BUNDLED_PACKS.parent / "corpora/thai/input.txt").read_text(encoding="utf-8").splitlines()[:58]
    before, after = (
        [pack.result(*each) for each in zip(texts, run_reference(pack, texts).outcomes, strict=True)]
        for pack in (prepare("til"), prepare("til", tmp_path / "words"))
    )
    assert all(result["tree_count"] for result in after)
    # The treebank divides some compounds. Where the words stay the same, so must the tree.
    alike = [(old, new) for old, new in zip(before, after, strict=True) if old["words"] == new["words"]]
    assert len(alike) > 45
    assert [old["chosen"] for old, _ in alike] == [new["chosen"] for _, new in alike]


@pytest.mark.parametrize(
    ("text", "base", "message"),
    [
        ("", "thai", "found no sentences"),
        (WORD.format(1, "a", "_", "_"), "thai", "sentence 1, word 1: it needs a FORM, and a HEAD"),
        ("# sent_id = s9\n" + WORD.format(1, "a", 7, "dep"), "thai", "sentence s9, word 1"),
        (WORD.format(1, "a", 2, "dep") + WORD.format(2, "b", 1, "dep"), "thai", "lead in a circle"),
        ("".join(WORD.format(n, "a", n - 1, "dep") for n in range(1, 502)), "thai", "more than 500 words"),
        (WORD.format(1, "a", 0, "root"), "hungarian", "anagramma has no weights"),
    ],
    ids=range(6),
)
def test_what_cannot_be_learned_from_is_named_and_leaves_no_folder(tmp_path, text, base, message):
    (tmp_path / "bad.conllu").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        train_pack(tmp_path / "bad.conllu", base, tmp_path / "out")
    assert not (tmp_path / "out").exists()
