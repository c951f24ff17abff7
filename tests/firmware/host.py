"""The firmware built for the host, with sanitizers."""

import atexit
import os
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import pytest

from corpus.units import decode_units, encode_units
from firmware.build import SOURCES, BuildError, build_for_host
from firmware.protocol import INPUT_FILE, OUTPUT_FILE
from harness.engines.running import engine_input


def scratch_folder():
    folder = tempfile.mkdtemp(prefix="proper16-test-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


@cache
def host_program(folder):
    probe = "echo 'int main(void){return 0;}' | gcc -fsanitize=address,undefined -x c - -o probe && ./probe"
    out = scratch_folder()
    if subprocess.run(probe, shell=True, cwd=out, capture_output=True, env=_environment()).returncode:
        pytest.skip("this test needs gcc with its sanitizers")
    try:
        return build_for_host(folder, out)
    except BuildError as error:
        pytest.fail(str(error))


def _environment():
    return os.environ | {"ASAN_OPTIONS": "detect_leaks=0"}


def run_on_host(prepared, records, options=None):
    """The finished process, and what it wrote."""
    program = host_program(SOURCES / prepared.analyzer.name)
    with tempfile.TemporaryDirectory() as scratch:
        drive = Path(scratch)
        files = {"TABLES.BIN": prepared.tables, "LEXICON.BIN": prepared.lexicon, INPUT_FILE: records}
        for name, data in files.items():
            (drive / name).write_bytes(data)
        command = [program, *prepared.analyzer.firmware_arguments(options or {})]
        done = subprocess.run(
            command, cwd=drive, capture_output=True, errors="replace", env=_environment(), timeout=300
        )
        output = drive / OUTPUT_FILE
        return done, output.read_bytes() if output.exists() else b""


def host_rows(prepared, units, options=None):
    """Each unit's rows. A unit may be a line of text."""
    done, output = run_on_host(prepared, encode_units(engine_input(units), prepared.table), options)
    assert done.returncode == 0, done.stderr
    return decode_units(output, OUTPUT_FILE)[1]
