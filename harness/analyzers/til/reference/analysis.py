"""One line through TIL's stages. The twin is firmware/til/main.c."""

from harness.toolkit.forest import Branch
from harness.toolkit.heads.linker import HEADS_STAGE
from harness.toolkit.runtime import Refusal, Runtime

from .beam import keep_within_beam
from .clusters import MOST_CLUSTERS
from .heads import HeadFinder
from .packs.grammar import Grammar
from .parser import parse
from .words import Lattice, cut_piece

COUNT_ROW = "C"
TREE_ROW = "R"


def analyze_line(grammar: Grammar, text: str, run: Runtime) -> None:
    """A line that is too long to parse, or is refused in parsing, still gets its words and their heads."""
    finder = HeadFinder(grammar, grammar.preferences, run) if grammar.preferences else None
    parses = not (finder and run.options["skip-grammar"])
    refusal = None
    mark = run.heap_mark()
    run.stage("words")
    lattice, rest = cut_piece(grammar, text, run)
    while rest is not None:
        if parses:
            refusal = Refusal(f"THE PARSER TAKES AT MOST {MOST_CLUSTERS} CHARACTER CLUSTERS")
        if finder:
            run.stage(HEADS_STAGE)
            finder.link_cut(lattice)
            run.stage("words")
        run.heap_release(mark)
        lattice, rest = cut_piece(grammar, rest, run)
    mark = run.heap_mark()
    if parses and not refusal:
        try:
            _find_trees(grammar, lattice, run)
        except Refusal as error:
            refusal = error
    if finder:
        run.stage(HEADS_STAGE)
        has_tree = any(row.kind == COUNT_ROW and row.text != "0" for row in run.rows)
        finder.find(lattice, mark, has_tree, was_parsed=parses and not refusal)
    if refusal:
        raise refusal


def _find_trees(grammar: Grammar, lattice: Lattice, run: Runtime) -> None:
    run.stage("parse")
    keep_within_beam(lattice, run.options["beam"], run)
    parsed = parse(grammar, lattice, run)
    run.write(COUNT_ROW, str(parsed[1].count if parsed else 0))
    if parsed is None:
        return

    run.stage("trees")
    forest, root = parsed
    for index in range(min(root.count, run.options["max-trees"])):
        branches = forest.tree(root, index)
        run.count("node written", len(branches))
        run.count("leaf written", sum(branch.tag != 0 for branch in branches))
        run.write(TREE_ROW, " ".join(_written(branch, lattice) for branch in branches))


def _written(branch: Branch, lattice: Lattice) -> str:
    word = f"={lattice.spelling(*divmod(branch.tag, 256))}" if branch.tag else ""
    return f"{branch.depth}:{branch.node.label}{word}"
