"""Writes terms as text that SWI-Prolog reads back as the same terms."""

from functools import lru_cache

from .operators import ARGUMENT_PRIORITY, CLAUSE_PRIORITY, INFIX, PREFIX
from .terms import CONS, NIL, Literal, Struct, Term, Var, functor, split_chain
from .tokens import SYMBOL_CHARACTERS, is_variable_name


@lru_cache(maxsize=4096)
def write_atom(name: str) -> str:
    plain = name.isidentifier() and not is_variable_name(name)
    symbolic = name not in ("", ".") and not name.strip(SYMBOL_CHARACTERS) and "/*" not in name
    if plain or symbolic or name in (NIL, "{}", "!", ";"):
        return name
    return "'" + "".join(map(_quoted, name)) + "'"


def _quoted(character: str) -> str:
    if character in "\\'":
        return "\\" + character
    return character if character.isprintable() else f"\\x{ord(character):x}\\"


def write_term(term: Term, priority: int = CLAUSE_PRIORITY) -> str:
    """`priority` is the highest that may stand here without parentheses."""
    match term:
        case Var(name) | Literal(name):
            return name
        case str():
            return write_atom(term)
        case int():
            return str(term)
    text, own_priority = _write_struct(term)
    return f"({text})" if own_priority > priority else text


def _write_struct(term: Struct) -> tuple[str, int]:
    name, args = term
    if functor(term) == (CONS, 2):
        *items, tail = split_chain(term, CONS)
        rest = "" if tail == NIL else "|" + write_term(tail, ARGUMENT_PRIORITY)
        return f"[{_write_arguments(tuple(items))}{rest}]", 0
    if functor(term) == ("{}", 1):
        return f"{{{_write_operand(args[0], CLAUSE_PRIORITY)}}}", 0
    if len(args) == 2 and (infix := INFIX.get(name)):
        between = ", " if name == "," else f" {name} "
        text = _write_operand(args[0], infix.left) + between + _write_operand(args[1], infix.right)
        return text, infix.priority
    if len(args) == 1 and name in ("\\+", ":-"):
        return f"{name} {_write_operand(args[0], PREFIX[name].right)}", PREFIX[name].priority
    return f"{write_atom(name)}({_write_arguments(args)})", 0


def _write_arguments(args: tuple[Term, ...]) -> str:
    return ", ".join([write_term(arg, ARGUMENT_PRIORITY) for arg in args])


def _write_operand(term: Term, priority: int) -> str:
    text = write_term(term, priority)
    # A bare operator would apply to its neighbour, and a bare symbol would fuse with a closing period.
    exposed = isinstance(term, str) and (term in INFIX or term in PREFIX or text[-1] in SYMBOL_CHARACTERS)
    return f"({text})" if exposed else text
