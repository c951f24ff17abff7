"""CoNLL-U, written and read."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from corpus.errors import InputError
from corpus.text.textio import iter_lines
from harness.toolkit.sentence import Sentence, Token

_COLUMNS = 10


def conllu_sentence(sentence: Sentence, sent_id: str | None = None) -> str:
    """The sentence and its closing blank line. With no tokens, the blanks of its text divide it."""
    text = sentence.text
    lines = [] if sent_id is None else [f"# sent_id = {sent_id}"]
    lines.append(f"# text = {' '.join(text.splitlines())}")
    lines += [f"# {key} = {value}" for key, value in sentence.comments.items()]
    end = 0
    for number, token in enumerate(sentence.tokens or [Token(chunk) for chunk in text.split()], 1):
        end = text.find(token.form, end) + len(token.form)
        joined = end < len(text) and not text[end].isspace()
        misc = "|".join([*token.misc, *["SpaceAfter=No"] * joined])
        head = "" if token.head is None else str(token.head)
        tags = [token.lemma, token.upos, token.xpos, token.feats]
        fields = [str(number), token.form, *tags, head, token.relation, "", misc]
        lines.append("\t".join(field or "_" for field in fields))
    return "\n".join(lines) + "\n\n"


def read_treebank(path: Path) -> list[Sentence]:
    return list(_sentences(iter_lines(path), str(path)))


def parse_treebank(conllu: str, source: str) -> list[Sentence]:
    return list(_sentences(enumerate(conllu.split("\n"), 1), source))


def _sentences(lines: Iterable[tuple[int, str]], source: str) -> Iterator[Sentence]:
    """Ranges and empty nodes are not words. A word numbered 1 begins a sentence, even with no blank line."""
    tokens: list[Token] = []
    comments: dict[str, str] = {}
    for number, line in lines:
        fields = [field.strip() for field in line.split("\t")]
        if tokens and (not line.strip() or line.startswith("#") or fields[0] == "1"):
            yield _sentence(tokens, comments)
            tokens, comments = [], {}
        if line.startswith("#"):
            key, _, value = line[1:].partition("=")
            comments[key.strip()] = value.strip()
        elif line.strip() and (len(fields) < _COLUMNS or any(fields[_COLUMNS:])):
            raise InputError(f"{source}:{number}: CoNLL-U has 10 fields between tabs, not {len(fields)}")
        elif fields[0].isdecimal():
            _, form, lemma, upos, xpos, feats, head, relation, _, misc = fields[:_COLUMNS]
            notes = () if misc == "_" else tuple(misc.split("|"))
            governor = int(head) if head.isdecimal() else None
            tokens.append(Token(form, lemma, upos, xpos, notes, feats, governor, relation))
    if tokens:
        yield _sentence(tokens, comments)


def _sentence(tokens: list[Token], comments: dict[str, str]) -> Sentence:
    spaced = "".join(token.form + " " * token.has_space_after for token in tokens)
    return Sentence(comments.pop("text", "") or spaced.rstrip(), tokens, comments)
