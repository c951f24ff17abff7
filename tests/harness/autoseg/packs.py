"""Small packs, and their results from each engine."""

from harness.engines.prepare import prepare
from harness.engines.running import engine_input, run_reference
from tests.firmware.host import host_rows
from tests.harness.both import both_engines

PAIRS = {"dictionary": "n X N", "rules": "PAIR 2 X N <- X N, X N"}

# The paper's RULE-1, and a letter for each word of its Table 2, whose own words are illegible.
TABLE_2 = {
    "dictionary": """
        a X AD
        n X N
        d B P-D
        b B P-B
        c C P-A
        v X V-10
        k X KD-10
        e X COP COP-7
        t A AUXF AUX-F-9 3
        . = PERIOD""",
    "connections": "3: AUX-G-7, V-4, COP-7",
    "merges": "X COP + A AUXF -> X COP-9",
    "rules": """
        TO1 2  X N    <- X AD, X N
        TO2 2  X N    <- X N, B P-B, X N, (C P-A)
        TO3 2  X N    <- X KD-10, X N
        TO4 2  X N    <- X V-10, X N
        YO1 2  X V-10 <- X N, C P-A, X V-10
        YO2 3  X PR-9 <- X N, B P-D, X N, X COP-9
        ER1 2  X PR-N <- X N, B P-D, X N
        ER2 3  X PR-9 <- X N, C P-A, X V-10, X KD-10
        ER3 1  X PR-9 <- X COP-9
        SO1 0  S KOTEI <- X PR-9, = PERIOD
        SO2 0  S GIMON <- X PR-9, = QUESMARK
        SO3 0  S HITEI <- X PR-9, B NEGA, = PERIOD
        SO4 0  S TOCHI <- X V-9, C P-C, = PERIOD""",
}
TABLE_2_LINE = "andnbncvknet."


def write_pack(folder, settings="", **files):
    """A file `imported_kinds` is imported/kinds.txt."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "pack.toml").write_text(f'format = 1\nanalyzer = "autoseg"\n{settings}\n')
    for name, text in {"rules": "", "dictionary": "", **files}.items():
        path = folder / f"{name.replace('_', '/')}.txt"
        path.parent.mkdir(exist_ok=True)
        path.write_text(text + "\n")
    return folder


def small_pack(folder, settings="", **files):
    return prepare("autoseg", write_pack(folder, settings, **files))


def as_results(prepared, lines, rows):
    units = engine_input(lines)
    return [prepared.analyzer.result(prepared.grammar, *each) for each in zip(units, rows, strict=True)]


def reference_rows(prepared, lines, options=None):
    return [outcome.rows for outcome in run_reference(prepared, lines, options=options).outcomes]


def reference_results(prepared, lines, options=None):
    return as_results(prepared, lines, reference_rows(prepared, lines, options))


def results(prepared, lines, options=None, settings=None):
    """From the emulated firmware, which must agree with the reference."""
    return as_results(prepared, lines, both_engines(prepared, lines, settings, options))


def checked_rows(prepared, lines, options=None):
    """From the firmware built with sanitizers, which must agree with the reference."""
    options = {"firmware-limits": 1, **(options or {})}
    rows = host_rows(prepared, lines, options)
    for line, found, expected in zip(lines, rows, reference_rows(prepared, lines, options), strict=True):
        assert found == expected, line
    return rows
