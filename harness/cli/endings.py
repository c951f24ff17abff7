"""How a command ends when something goes wrong: one line on standard error, and the exit status."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

import click

from proper16_base.errors import Proper16Error, WriteError, os_error_text
from proper16_base.writing import NO_ROOM, NamedFile

BAD_INPUT = 2
INTERRUPTED = 130
BROKEN_PIPE = 141
STANDARD_OUTPUT = "standard output"
STANDARD_ERROR = "standard error"


def name_standard_streams() -> None:
    """Makes a failure of either say so. One that was closed fails when written, and one to read is empty."""
    if sys.stdin is None:
        sys.stdin = open(os.devnull, encoding="utf-8")  # noqa: SIM115
    for attribute, name in (("stdout", STANDARD_OUTPUT), ("stderr", STANDARD_ERROR)):
        old = getattr(sys, attribute)
        if old is None:
            file = NamedFile(
                os.open(os.devnull, os.O_RDONLY if attribute == "stdout" else os.O_WRONLY), "w", name
            )
            setattr(sys, attribute, io.TextIOWrapper(io.BufferedWriter(file), "utf-8", "backslashreplace"))
        # A terminal never fills up, and Windows has a class of its own for one.
        elif not old.isatty():
            buffer = io.BufferedWriter(NamedFile(old.fileno(), "w", name))
            at_once = old.line_buffering or old.write_through
            setattr(
                sys, attribute, io.TextIOWrapper(buffer, old.encoding, old.errors, line_buffering=at_once)
            )


@contextmanager
def clear_ending() -> Iterator[None]:
    """It must lie inside click's own handling, which gives Ctrl-C and a closed pipe a failed check's 1."""
    try:
        try:
            yield
        except (SystemExit, click.exceptions.Exit):
            sys.stdout.flush()
            raise
        sys.stdout.flush()
    except (KeyboardInterrupt, click.Abort) as interruption:
        _end(INTERRUPTED, "; ".join(["interrupted", *getattr(interruption, "__notes__", ())]))
    except Proper16Error as error:
        _end(BAD_INPUT, str(error))
    except OSError as error:
        if is_closed_standard_stream(error):
            _end(BROKEN_PIPE)
        _end(BAD_INPUT, failure_text(error))


def is_closed_standard_stream(error: OSError) -> bool:
    """`| head` has all that it wants, so like any filter we have nothing to say."""
    return error.errno == errno.EPIPE and error.filename in (None, STANDARD_OUTPUT, STANDARD_ERROR)


def failure_text(error: OSError) -> str:
    """Whatever the user names is written through `proper16_base.writing`. The rest is scratch."""
    if isinstance(error, WriteError) or error.errno not in NO_ROOM:
        return os_error_text(error)
    from tempfile import gettempdir

    folder = gettempdir()
    target = error.filename2 or error.filename
    if target and not str(target).startswith(folder):
        return f"{target}: cannot write: {error.strerror}"
    return f"{folder}: cannot write a temporary file: {error.strerror}; TMPDIR names another folder"


def _end(status: int, message: str | None = None) -> NoReturn:
    _flush_or_discard("stdout")
    if message:
        with suppress(OSError):
            click.echo(f"proper16: {message}", err=True)
    _flush_or_discard("stderr")
    sys.exit(status)


def _flush_or_discard(attribute: str) -> None:
    """Python would try again at exit, complain, and change the status."""
    stream = getattr(sys, attribute)
    try:
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
