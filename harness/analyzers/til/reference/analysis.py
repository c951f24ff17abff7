"""One line through TIL's three stages. The twin is firmware/til/main.c."""

from harness.toolkit.forest import Branch
from harness.toolkit.runtime import Runtime

from .beam import keep_within_beam
from .packs.grammar import Grammar
from .parser import parse
from .words import Lattice, cut_words

COUNT_ROW = "C"
TREE_ROW = "R"


def analyze_line(grammar: Grammar, text: str, run: Runtime) -> None:
    run.stage("words")
    lattice = cut_words(grammar, text, run)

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
