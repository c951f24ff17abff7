"""An analysis for other programs: JSON and CoNLL-U."""

from collections.abc import Sequence
from typing import Any

from harness.analyzers.autoseg.reference.grammar import NO_CLASS, UNGROUPED, UNKNOWN
from harness.analyzers.autoseg.reference.rows import Item, Word
from harness.analyzers.autoseg.view.analysis import LINE_LABEL, Analysis, count_paths
from harness.toolkit.sentence import Sentence, Token
from harness.toolkit.trees import bracketed


def as_json(analysis: Analysis) -> dict[str, Any]:
    result = {
        "tree_count": analysis.tree_count or 0,
        "words": [token.form for token in _tokens(analysis)],
        "trees": [_tree(analysis, items) for items in analysis.trees],
        "cut_count": count_paths(analysis.words, 0),
        "accepted_cut_count": count_paths(analysis.units, 1),
        "lattice": [_word(word) for word in analysis.words],
        "rejections": [rejection._asdict() for rejection in analysis.rejections],
        "units": [
            {
                "M": unit.start,
                "N": unit.next,
                "category": analysis.spelling(unit.symbol),
                "text": analysis.text_of(unit),
                "words": list(reversed(unit.words)),
            }
            for unit in analysis.units
        ],
    }
    if analysis.candidates:
        result["candidates"] = [
            {"L": level, "M": start, "N": following, "category": analysis.spelling(symbol)}
            for level, start, following, symbol in analysis.candidates
        ]
    if analysis.has_heads:
        result |= analysis.heads.result(as_sentence(analysis).tokens, joined=not analysis.tree_count)
    return result | ({"note": analysis.overflow} if analysis.overflow else {})


def _word(word: Word) -> dict[str, Any]:
    return {
        "start": word.start,
        "end": word.next,
        "text": word.headword,
        "group": word.symbol[0].strip(UNGROUPED),
        "category": word.symbol[1:],
        "class": "" if word.word_class == NO_CLASS else word.word_class,
        "number": word.number or None,
        "information": word.information,
        "penalty": word.penalty,
    }


def _tree(analysis: Analysis, items: Sequence[Item]) -> dict[str, Any]:
    """The items are flat, because JSON readers refuse the nesting of a deep tree."""
    return {"bracketed": bracketed(analysis.tree(items)), "items": [_item(analysis, item) for item in items]}


def _item(analysis: Analysis, item: Item) -> dict[str, Any]:
    fields = dict(zip("JLMNVH", item[1:], strict=False), category=analysis.spelling(item.symbol))
    return fields | (
        {"rule": item.source} if item.level else {"word": analysis.text_of(analysis.unit_of(item))}
    )


def as_sentence(analysis: Analysis) -> Sentence:
    comments: dict[str, object] = {} if analysis.tree_count is None else {"tree_count": analysis.tree_count}
    if analysis.trees:
        comments["tree"] = bracketed(analysis.tree(analysis.trees[0]))
    tokens = _tokens(analysis)
    if analysis.has_heads:
        comments |= analysis.heads.comments(not analysis.tree_count, LINE_LABEL)
        tokens = analysis.heads.placed_on(tokens)
    return Sentence(analysis.text or " ".join(token.form for token in tokens), tokens, comments)


def _tokens(analysis: Analysis) -> list[Token]:
    tokens = [_token(analysis, word, word is not unit[0]) for unit in analysis.best_cut for word in unit]
    # Stage 1 may have refused the line part of the way through.
    covered = sum(len(token.form) for token in tokens)
    for stretch in analysis.text.split():
        if covered < len(stretch):
            tokens.append(Token(stretch[max(covered, 0) :]))
        covered -= len(stretch)
    return tokens


def _token(analysis: Analysis, word: Word, merged: bool) -> Token:
    if word.symbol == UNKNOWN:
        return Token(word.headword, upos="X", misc=("Unknown=Yes",))
    group, category = word.symbol[0], word.symbol[1:]
    notes = {"Group": group, "Class": word.word_class, "Info": word.information, "Merged": "Yes" * merged}
    # A bar would end the value.
    misc = tuple(f"{key}={value.replace('|', '/')}" for key, value in notes.items() if value not in ("", "-"))
    return Token(word.headword, upos=analysis.grammar.upos.get(word.symbol, "_"), xpos=category, misc=misc)
