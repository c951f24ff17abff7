"""Reads Prolog terms by operator precedence."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

from corpus.errors import InputError

from .operators import ARGUMENT_PRIORITY, CLAUSE_PRIORITY, INFIX, PREFIX
from .terms import ANONYMOUS, NIL, Literal, Struct, Term, Var, arguments, make_list, struct
from .tokens import Kind, Place, Token, tokenize

# Each element of a list or a conjunction is one level deeper than the last.
MAX_DEPTH = 150


class Reader:
    """A cursor over the tokens of one file. TIL's notations are read with the same methods."""

    def __init__(self, text: str, source: str, line: int = 1) -> None:
        self.text = text
        self._source = source
        self._tokens = tokenize(text, source, line)
        self._serials = count(1)
        self._depth = 0
        self.token = self.previous = next(self._tokens)

    @property
    def place(self) -> Place:
        return Place(self._source, self.token.line)

    def advance(self) -> Token:
        self.previous, self.token = self.token, next(self._tokens)
        return self.previous

    def at(self, text: str) -> bool:
        return self.token.text == text and self.token.kind in (Kind.NAME, Kind.PUNCTUATION)

    def accept(self, text: str) -> bool:
        found = self.at(text)
        if found:
            self.advance()
        return found

    def expect(self, text: str, wanted: str = "") -> None:
        if not self.accept(text):
            raise self.unexpected(wanted or f"`{text}`")

    def expect_period(self, wanted: str) -> None:
        if self.token.kind is not Kind.PERIOD:
            raise self.unexpected(wanted)
        self.advance()

    def unexpected(self, wanted: str) -> InputError:
        token, previous = self.token, self.previous
        found = "nothing more" if token.kind is Kind.END else f"`{self.text[token.start : token.end]}`"
        if token is previous or previous.kind is Kind.PERIOD:
            return self.place.error(f"syntax error: expected {wanted}, found {found}")
        # What is missing, usually a period, belongs to the line before.
        if token.line > previous.line:
            found += f" on line {token.line}"
        after = self.text[previous.start : previous.end]
        place = Place(self._source, previous.line)
        return place.error(f"syntax error: expected {wanted} after `{after}`, found {found}")

    @contextmanager
    def nested(self) -> Iterator[None]:
        if self._depth == MAX_DEPTH:
            raise self._too_deep()
        self._depth += 1
        yield
        self._depth -= 1

    def term(self, priority: int = CLAUSE_PRIORITY) -> Term:
        term = self._term(priority)
        level = [term]
        for _ in range(MAX_DEPTH):
            level = [arg for part in level for arg in arguments(part)]
            if not level:
                return term
        raise self._too_deep()

    def _too_deep(self) -> InputError:
        return self.place.error(f"a term is nested, or a list runs on, past the limit of {MAX_DEPTH} levels")

    def _term(self, most: int, in_argument: bool = False) -> Term:
        with self.nested():
            left, priority = self._operand(most, in_argument)
            while operator := INFIX.get(self.token.text):
                name = self.token.text
                if not self.at(name) or (in_argument and name in (",", "|")):
                    break
                if operator.priority > most or priority > operator.left:
                    break
                self.advance()
                left = struct(name, left, self._term(operator.right, in_argument))
                priority = operator.priority
            return left

    def _operand(self, most: int, in_argument: bool) -> tuple[Term, int]:
        if not self._starts_term():
            raise self.unexpected("a term")
        token = self.advance()
        match token.kind:
            case Kind.INTEGER:
                return int(token.text), 0
            case Kind.LITERAL:
                return Literal(token.text), 0
            case Kind.VARIABLE:
                return Var(token.text, next(self._serials) if token.text == ANONYMOUS else 0), 0
            case Kind.PUNCTUATION:
                return self._bracketed(token.text), 0
            case Kind.NUMBERED_BRACE:
                raise self.place.error("a numbered augmentation belongs among the daughters of an ID rule")
        return self._named(token, most, in_argument)

    def _named(self, token: Token, most: int, in_argument: bool) -> tuple[Term, int]:
        name, touching = token.text, self.token.start == token.end
        if touching and self.accept("("):
            args = self._arguments()
            self.expect(")", "`,` or `)`")
            return Struct(name, tuple(args)), 0
        if token.kind is Kind.QUOTED:
            return name, 0
        if name == "-" and touching and self.token.kind is Kind.INTEGER:
            return -int(self.advance().text), 0
        if name == "-" and touching and self.token.kind is Kind.LITERAL and self.token.text[0].isdigit():
            return Literal(name + self.advance().text), 0
        before_infix = self.token.kind is Kind.NAME and self.token.text in INFIX.keys() - PREFIX.keys()
        if name in PREFIX and self._starts_term() and not before_infix:
            operator = PREFIX[name]
            operand = self._term(min(operator.right, most), in_argument)
            return struct(name, operand), min(operator.priority, most)
        return name, 0

    def _starts_term(self) -> bool:
        if self.token.kind is Kind.PUNCTUATION:
            return self.token.text in "([{"
        return self.token.kind not in (Kind.PERIOD, Kind.END)

    def _bracketed(self, bracket: str) -> Term:
        if bracket == "[":
            return NIL if self.accept("]") else self._list()
        if bracket == "{" and self.accept("}"):
            return "{}"
        inner = self._term(CLAUSE_PRIORITY)
        self.expect(")" if bracket == "(" else "}")
        return inner if bracket == "(" else struct("{}", inner)

    def _list(self) -> Term:
        items = self._arguments()
        if len(items) > MAX_DEPTH:
            raise self._too_deep()
        tail = self._term(ARGUMENT_PRIORITY, in_argument=True) if self.accept("|") else NIL
        self.expect("]", "`,` or `]`")
        return make_list(items, tail)

    def _arguments(self) -> list[Term]:
        # As in SWI-Prolog, an argument may hold any operator but the comma and the bar.
        args = [self._term(CLAUSE_PRIORITY, in_argument=True)]
        while self.accept(","):
            args.append(self._term(CLAUSE_PRIORITY, in_argument=True))
        return args


def read_term(text: str, place: Place) -> Term:
    """The one term that is the whole of `text`."""
    reader = Reader(text, *place)
    term = reader.term()
    if reader.token.kind is not Kind.END:
        raise reader.unexpected("nothing more")
    return term
