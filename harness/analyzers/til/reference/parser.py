"""Stage 2: bottom-up parsing from the left corner, over every cut at once. Twin: firmware/til/parser.c.

It finds what the BUP clauses find, but takes each position once, from left to right, and never backtracks.
"""

from harness.toolkit.forest import Forest, Node
from harness.toolkit.runtime import Runtime

from .chart import Chart
from .packs.grammar import Grammar
from .packs.links import END_OF_LINE
from .packs.script import Kind
from .rules import Rules
from .words import Lattice


def parse(grammar: Grammar, lattice: Lattice, run: Runtime) -> tuple[Forest, Node] | None:
    """The forest and its root, if there is a tree. A word's tag is 256 times its start, plus its end."""
    if not lattice.words[past_blank(lattice, 0)]:
        return None
    chart = Chart(grammar, len(lattice.words), len(lattice.text), run)
    root = fill_chart(grammar, lattice, chart, run, seeks_fragments=False)
    return (chart.forest, root) if root else None


def fill_chart(
    grammar: Grammar, lattice: Lattice, chart: Chart, run: Runtime, seeks_fragments: bool
) -> Node | None:
    """In search of fragments, any phrase may begin and end anywhere."""
    first, last = past_blank(lattice, 0), len(lattice.words) - 1
    run.count("chart")
    rules = Rules(grammar, chart, run)
    root = Node(None)
    chart.columns[first].linked = grammar.categories[grammar.start].links.corners
    run.count("column", last + 1 - first)
    for position in range(first, last + 1):
        column = chart.columns[position]
        if seeks_fragments:
            column.linked = -1
        elif not column.agenda and position != first:
            continue
        run.count("column reached")
        ahead = [reading.category for word in lattice.words[position] for reading in word.readings]
        rules.move_to(position, [END_OF_LINE] if position == last else ahead, seeks_fragments)
        while column.agenda:
            phrase = column.agenda.pop(0)
            if (phrase.start, position, phrase.category) == (first, last, grammar.start):
                chart.derive(root, None, phrase.node)
            subgoals = chart.columns[phrase.start].subgoals
            run.count("subgoal passed", len(subgoals))
            for subgoal in reversed(subgoals):
                if subgoal.category == phrase.category:
                    rules.resume(subgoal, phrase)
            rules.begin(phrase)
        _shift(chart, lattice, position, run)
    return root if root.count else None


def _shift(chart: Chart, lattice: Lattice, position: int, run: Runtime) -> None:
    """Enters the words that start here, in each reading that links to a subgoal."""
    for word in lattice.words[position]:
        for category, args in word.readings:
            if chart.columns[position].linked >> category & 1:
                run.count("word shifted")
                node = chart.phrase(position, past_blank(lattice, word.next), category, args)
                chart.forest.derive(node, position << 8 | word.next, None, None, word.cost)


def past_blank(lattice: Lattice, position: int) -> int:
    words = lattice.words[position]
    return position + bool(words and words[0].kind is Kind.BLANK)
