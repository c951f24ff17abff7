"""Runs the stages on one unit, from its text or from a stage's rows. The twin is firmware/autoseg/main.c."""

from collections.abc import Sequence

from corpus.units import Unit
from firmware.protocol import ROW_OVERHEAD_BYTES
from harness.analyzers.autoseg.reference import backtrack, connections, cuts, heads, phrases, resume, rows
from harness.analyzers.autoseg.reference.grammar import KEEP_EVERY_CUT, Grammar
from harness.analyzers.autoseg.reference.items import Twig, write_tree
from harness.analyzers.autoseg.reference.rows import WordUnit
from harness.toolkit.forest import Forest, Node
from harness.toolkit.heads.linker import HEADS_STAGE, LINKER_BYTES
from harness.toolkit.runtime import Refusal, Runtime
from harness.toolkit.workspace import Workspace

CUTS, CONNECTIONS, PHRASES, TREES = "cuts", "connections", "phrases", "trees"
STRATEGIES = ("forest", "backtrack")
PACK_BEAM = KEEP_EVERY_CUT + 1
"""As the beam option, this stands for the pack's own beam."""


def analyze(grammar: Grammar, unit: Unit, run: Runtime) -> Node | None:
    """Also returns the forest of the line, if it built one and the line has a tree."""
    input_bytes = sum(ROW_OVERHEAD_BYTES + len(row.text.encode()) for row in unit)
    workspace = Workspace(run, grammar.workspace_bytes - input_bytes)
    is_text = not any(row.kind in rows.WORD + rows.UNIT for row in unit)
    if not (grammar.preferences and is_text) or run.options["last-stage"] in (1, 2, 3):
        return _find_trees(grammar, unit, run, workspace, None)

    workspace.limit -= LINKER_BYTES
    found = heads.Findings()
    root = refusal = None
    try:
        root = _find_trees(grammar, unit, run, workspace, found)
    except Refusal as error:
        refusal = error
        found.units = found.units if found.has_tree else ()
    run.stage(HEADS_STAGE)
    heads.find_heads(grammar, grammar.preferences, found, run, workspace)
    if refusal:
        raise refusal
    return root


def _find_trees(
    grammar: Grammar, unit: Unit, run: Runtime, workspace: Workspace, found: heads.Findings | None
) -> Node | None:
    units = _lattice(grammar, unit, run, workspace, found)
    if run.options["last-stage"] in (1, 2) or (found and run.options["skip-grammar"]):
        return None

    run.stage(PHRASES)
    # The heads depend on whether the forest fitted, so with stage 4 the engines must stop at the same place.
    workspace.may_overflow = not (run.options["firmware-limits"] or found)
    if STRATEGIES[run.options["strategy"]] == "backtrack":
        search = backtrack.Search(grammar, units, run, workspace)
        count, trees, root = search.count(), search.trees(), None
    else:
        forest = Forest(run, run.options["max-trees"], workspace)
        root = phrases.parse(grammar, units, forest, run, bool(run.options["candidates"]))
        count = root.count if root else 0
        trees = (
            [Twig(node.label or "", tag, depth) for node, tag, depth in forest.tree(root, index)]
            for index in range(count)
            if root
        )
    run.count("count digit", len(str(count)))
    run.write(rows.COUNT, str(count))
    if count:
        if found:
            found.has_tree = True
        run.stage(TREES)
    for serial, twigs in zip(range(1, min(count, run.options["max-trees"]) + 1), trees, strict=False):
        write_tree(grammar, units, serial, twigs, run, workspace)
    if workspace.overflowed:
        run.write(rows.OVERFLOW, "THE FIRMWARE HAS TOO LITTLE MEMORY FOR THIS LINE")
    return root


def _lattice(
    grammar: Grammar, unit: Unit, run: Runtime, workspace: Workspace, found: heads.Findings | None
) -> Sequence[WordUnit]:
    """Stage 2's result, starting from the latest stage whose rows the unit has."""
    mark = workspace.mark()
    text, words, units = resume.read_rows(grammar, unit, run, workspace)
    if units:
        return units
    if not words:
        run.stage(CUTS)
        beam = grammar.beam if run.options["beam"] == PACK_BEAM else run.options["beam"]
        words = cuts.cut(grammar, text, beam, run, workspace, found.cut if found else None)
    if run.options["last-stage"] == 1 or (found and run.options["skip-grammar"]):
        return []
    run.stage(CONNECTIONS)
    units = connections.connect(grammar, words, run, workspace)
    if found:
        found.words, found.units, found.after_units = words, units, workspace.mark()
    else:
        workspace.release(mark, keeping=connections.UNIT_BYTES * len(units))
    return units
