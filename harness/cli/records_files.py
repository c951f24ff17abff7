"""The files of the `records` commands: what they read, what they write, and the records they reject."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from pathlib import Path
from typing import BinaryIO

import click

from corpus.containers.compressed import compressing
from corpus.errors import InputError
from corpus.records.model.errors import ErrorHandler, RecordError, raise_error
from corpus.text.atomic import atomic_write
from corpus.text.textio import STANDARD_INPUT


def check_not_an_input(out: str | None, files: list[str], flag: str) -> None:
    if out and Path(out).resolve() in (Path(name).resolve() for name in files if name != "-"):
        raise InputError(f"{out}: {flag} would replace the file that is being read")


def input_name(file: str) -> str:
    return STANDARD_INPUT if file == "-" else file


@contextmanager
def opened_input(file: str) -> Iterator[BinaryIO]:
    if file == "-":
        yield sys.stdin.buffer
    else:
        with open(file, "rb") as stream:
            yield stream


@contextmanager
def opened_output(out: str | None, compression: str | None = None) -> Iterator[BinaryIO]:
    if out not in (None, "-"):
        with (
            atomic_write(out or "") as stream,
            compressing(stream, compression) if compression else nullcontext(stream) as target,
        ):
            yield target
        return
    try:
        yield sys.stdout.buffer
    finally:
        sys.stdout.buffer.flush()


@contextmanager
def error_handler(
    on_error: str, rejects: str | None, files: list[str], out: str | None
) -> Iterator[ErrorHandler]:
    """With skip, reports each bad record and saves its bytes. The file is made only if there is one."""
    inputs = [Path(name).resolve() for name in files if name != "-"]
    check_not_an_input(out, files, "--out")
    if on_error == "stop":
        yield raise_error
        return
    path = Path(rejects) if rejects else _default_rejects(out if out not in (None, "-") else files[0])
    if path.resolve() in [*inputs, out and Path(out).resolve()]:
        raise InputError(f"{path}: rejected records need a file of their own; name another with --rejects")
    count = 0
    saved: BinaryIO | None = None

    def skip(error: RecordError) -> None:
        nonlocal count, saved
        saved = saved or stack.enter_context(atomic_write(path))
        saved.write(error.data)
        if error.cause:
            count += 1
            say(f"skipped: {error}")

    with ExitStack() as stack:
        yield skip
    if count:
        say(f"skipped {count} of the records, and saved the bytes in {path}")


def _default_rejects(beside: str | None) -> Path:
    """Beside the file if its folder can be written, which an archive's often cannot; else here."""
    if beside is None or beside == "-" or (Path(beside).exists() and not Path(beside).is_file()):
        return Path("records.rejects")
    path = Path(f"{beside}.rejects")
    return path if os.access(path.parent, os.W_OK) else Path(path.name)


def say(message: str) -> None:
    click.echo(f"proper16: {message}", err=True)


def note(message: str) -> None:
    say(f"note: {message}")


def stop_with_advice(error: RecordError) -> None:
    if not error.field or error.cause.startswith(("short", "long", "torn", "bad block")):
        raise error from None
    raise InputError(f"{error}. --on-error null keeps such a record, with null for the field") from None


def report_null(error: RecordError) -> None:
    say(f"null: {error}")
