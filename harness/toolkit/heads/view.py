"""The rows of the `heads` stage, read back."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from corpus.units import Row
from harness.toolkit.heads.linker import HEADS_ROW
from harness.toolkit.heads.preferences import NO_RELATION, NO_TAG, ROOT
from harness.toolkit.heads.ranking import CHOSEN_ROW
from harness.toolkit.sentence import Token
from harness.toolkit.trees import Tree, bracketed


class Link(NamedTuple):
    head: int
    tag: str
    relation: str
    word_class: str
    form: str


class Heads(NamedTuple):
    links: list[Link]
    chosen: list[Tree]
    """The chosen tree of each sentence, or the fragments of a line that has none."""

    def placed_on(self, tokens: Iterable[Token]) -> list[Token]:
        """Text that no engine reached, since it passed a limit, hangs on the root."""
        root = next((number for number, link in enumerate(self.links, 1) if not link.head), 1)
        placed = []
        for number, token in enumerate(tokens, 1):
            if number <= len(self.links):
                head, tag, relation, *_ = self.links[number - 1]
            else:
                head, tag, relation = (0, NO_TAG, ROOT) if number == root else (root, NO_TAG, NO_RELATION)
            upos = next(each for each in (tag, token.upos, "X") if each != NO_TAG)
            placed.append(token._replace(upos=upos, head=head, relation=relation))
        return placed

    def comments(self, joined: bool, above: str) -> dict[str, object]:
        """`above` labels a root over several trees."""
        comments: dict[str, object] = {"joined": "yes" if joined else "no"}
        if self.chosen:
            comments["fragments" if joined else "tree"] = bracketed(self.whole(above))
        return comments

    def whole(self, above: str) -> Tree:
        return self.chosen[0] if len(self.chosen) == 1 else Tree(above, tuple(self.chosen))

    def result(self, tokens: Sequence[Token], joined: bool) -> dict[str, Any]:
        return {
            "joined": joined,
            "chosen": [bracketed(tree) for tree in self.chosen],
            "upos": [token.upos for token in tokens],
            "heads": [token.head for token in tokens],
            "relations": [token.relation for token in tokens],
        }


def read_heads(rows: Sequence[Row], spelling: Callable[[str], str] = str) -> Heads:
    def items(kind: str) -> list[str]:
        return [item for row in rows if row.kind == kind for item in row.text.split(" ")]

    links = [Link(int(head), *rest) for head, *rest in (item.split(",", 4) for item in items(HEADS_ROW))]
    # The row is in preorder, so read backwards it gives children before their mother.
    orphans: list[tuple[int, Tree]] = []
    for item in reversed(items(CHOSEN_ROW)):
        depth, label, word = item.split(",", 2)
        children = []
        while orphans and orphans[-1][0] > int(depth):
            children.append(orphans.pop()[1])
        orphans.append((int(depth), Tree(spelling(label), tuple(children), word or None)))
    return Heads(links, [tree for _, tree in reversed(orphans)])


def heads_text(heads: Heads, tokens: Sequence[Token], tree_count: int) -> str:
    arcs = (
        f"{token.form} -{token.relation}-> {tokens[token.head - 1].form}"
        if token.head
        else f"{token.form} (root)"
        for token in tokens
    )
    lines = [f"{'heads' if tree_count else 'joined'}: {'  '.join(arcs)}"]
    if heads.chosen and tree_count != 1:
        lines.insert(
            0, f"{'chosen' if tree_count else 'fragments'}: {' '.join(map(bracketed, heads.chosen))}"
        )
    return "\n".join(lines)
