"""Libraries that come with an optional extra."""

from collections.abc import Iterator
from contextlib import contextmanager

from corpus.errors import InputError


@contextmanager
def needs_extra(extra: str) -> Iterator[None]:
    """Turns a failed import in the block into a message that says what to install."""
    try:
        yield
    except ModuleNotFoundError as error:
        raise InputError(
            f"this needs {error.name}; install it with: pip install 'proper16[{extra}]'"
        ) from None
