"""The bundled pack, copies of it with other rules, and ways to look at results."""

from harness.engines.packs import new_pack
from harness.engines.prepare import prepare
from harness.engines.running import batches, run_reference
from harness.toolkit.analyzer import text_unit

ANALYZER = "anagramma"
NO_RULES = {"normalization": "", "parsing": "", "evaluation": ""}


def bundled():
    return prepare(ANALYZER)


def write_syntax(folder, **files):
    """A copy of the bundled pack, with these texts for the files of syntax/."""
    if not folder.exists():
        new_pack("hungarian", folder)
    for name, text in files.items():
        (folder / "syntax" / f"{name}.txt").write_text(text, encoding="utf-8")
    return folder


def with_syntax(folder, **files):
    return prepare(ANALYZER, write_syntax(folder, **files))


def reference_rows(prepared, lines, options=None):
    return [
        outcome.rows
        for batch in batches(lines)
        for outcome in run_reference(prepared, batch, options=options).outcomes
    ]


def result_of(prepared, text, rows):
    return prepared.analyzer.result(prepared.grammar, text_unit(text), rows)


def texts_of(rows, kind):
    return [row.text.strip() for row in rows if row.kind == kind]
