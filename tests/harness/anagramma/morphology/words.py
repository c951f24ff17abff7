"""The bundled pack, edited copies of it, and stage 1's results as short strings."""

from corpus.pack import open_pack
from harness.analyzers.anagramma.view.morphology import read_sentences
from harness.engines.prepare import prepare
from harness.engines.running import batches, run_reference


def bundled():
    return prepare("anagramma")


def edited_copy(folder, additions=None):
    """The bundled pack with text added to the end of some files."""
    folder.mkdir(exist_ok=True)
    open_pack("hungarian").copy_to(folder)
    for name, text in (additions or {}).items():
        with (folder / name).open("a", encoding="utf-8") as file:
            file.write(text + "\n")
    return folder


def reference_rows(prepared, lines):
    return [outcome.rows for batch in batches(lines) for outcome in run_reference(prepared, batch).outcomes]


def sentences_of(prepared, text, rows=None):
    return read_sentences(prepared.grammar.morphology, text, rows or reference_rows(prepared, [text])[0])


def words_of(prepared, text, rows=None):
    return [word for sentence in sentences_of(prepared, text, rows) for word in sentence]


def cuts(word):
    return "|".join(morph.text for morph in word.morphs if morph.text)


def universal(prepared, word):
    """Such as `NOUN Case=Ine Number=Sing`, as a set."""
    upos, features = prepared.grammar.morphology.universal.describe(word.tags())
    return {upos, *(f"{name}={value}" for name, value in features.items())}
