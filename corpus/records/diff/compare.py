"""Whether two values are the same, when they come from different kinds of file."""

from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal

from corpus.records.model.errors import FieldError
from corpus.records.model.values import to_number
from corpus.text.textio import clean

# Python's default of 28 digits would round the difference of two long fields.
EXACT = Context(prec=200, Emax=MAX_EMAX, Emin=MIN_EMIN)


def as_numbers(old: object, new: object, are_untyped: bool) -> tuple[Decimal, Decimal] | None:
    """Two texts are numbers only if nothing types either, for in a text field 007 is not 7."""
    if isinstance(old, str) and isinstance(new, str) and not are_untyped:
        return None
    try:
        first, second = to_number(old), to_number(new)
    except FieldError:
        return None
    return None if first is None or second is None else (first, second)


def same_text(old: object, new: object) -> bool:
    """Padding, the way accents are stored, and empty against missing make no difference."""
    first, second = ("" if value is None else clean(str(value)).rstrip(" ") for value in (old, new))
    return first == second
