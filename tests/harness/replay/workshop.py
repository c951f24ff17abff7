"""A small pack with a recorded corpus beside it, and the command line run in this process."""

import io
import json
import shutil
import sys
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

from harness.cli.main import main
from tests.firmware.host import scratch_folder
from tests.harness.til.packs import write_pack

RULES = "s --> np, vp.\nnp --> n.\nvp --> v.\nvp --> v, np.\n"
ORDER = "np << vp.\nv << np.\n"
WORDS = "cats\tn\ndogs\tn\nfish\tn\nsleep\tv\nchase\tv\n"
SCRIPT = "blank = U+0020\nletter = a-z\n"
LINES = ["cats sleep", "dogs sleep", "dogs chase cats", "sleep sleep", "cats chase fish"]


def cli(*arguments):
    streams = [io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True) for _ in range(2)]
    argv = ["proper16", *map(str, arguments)]
    with patch.object(sys, "argv", argv), redirect_stdout(streams[0]), redirect_stderr(streams[1]):
        try:
            main()
        except SystemExit as end:
            status = end.code
    out, err = (stream.buffer.getvalue().decode() for stream in streams)
    # `said` does not depend on where lines were wrapped.
    return SimpleNamespace(status=status, out=out, err=err, said=" ".join((out + err).split()))


def report(command, *arguments, status=0):
    """The JSON of the first corpus."""
    done = cli(command, *arguments, "--json", "-")
    assert done.status == status, done.err
    return json.loads(done.out)["corpora"][0]


def small_pack(folder):
    return write_pack(folder, RULES, WORDS, ORDER, SCRIPT).folder


def record(folder, lines, *options):
    """Gives `folder/corpus`, which uses `folder/pack`."""
    (folder / "text.txt").write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    pack = small_pack(folder / "pack")
    done = cli("record", "til", folder / "text.txt", "--pack", pack, "--out", folder / "corpus", *options)
    assert done.status == 0, done.err
    return folder / "corpus"


@cache
def _recorded(copies):
    return record(scratch_folder(), LINES * copies).parent


def recorded(folder, copies=1):
    """Like `record` of LINES, but made once."""
    shutil.copytree(_recorded(copies), folder, dirs_exist_ok=True)
    return folder / "corpus"


def break_the_reference(monkeypatch):
    """With a cache of its own, so that no other test resumes from its batches."""
    monkeypatch.setenv("PROPER16_CACHE", str(scratch_folder()))
    monkeypatch.setattr("harness.analyzers.til.analyzer.ANALYZER.analyze", lambda grammar, unit, run: None)


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def snapshot(folder):
    return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}
