"""Names a setting in a message as its reader would type it: an argument in Python, a flag in a shell."""

from collections.abc import Iterator
from contextlib import contextmanager

_as_flags = False
_lacking: frozenset[str] = frozenset()


def option(name: str, value: object = None, *, flag: str | None = None) -> str:
    """`charset='cp037'` or `--charset cp037`. `flag` is for a flag that is not named as its argument is.

    Call it when the message is made, never while a module is imported.
    """
    if not _as_flags:
        return f"`{name}`" if value is None else f"`{name}={value!r}`"
    flag = flag or "--" + name.replace("_", "-")
    return flag if value is None or isinstance(value, bool) else f"{flag} {value}"


def offered(name: str) -> str | None:
    """`option`, or None where the user cannot give it, so that the message needs other advice."""
    return None if name in _lacking else option(name)


@contextmanager
def lacking(name: str) -> Iterator[None]:
    global _lacking
    before, _lacking = _lacking, _lacking | {name}
    try:
        yield
    finally:
        _lacking = before


def spelled_as_flags() -> bool:
    return _as_flags


@contextmanager
def flag_spelling(on: bool = True) -> Iterator[None]:
    """The command line runs inside this, and so do the workers that it starts."""
    global _as_flags
    before, _as_flags = _as_flags, on
    try:
        yield
    finally:
        _as_flags = before
