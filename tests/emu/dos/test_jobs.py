"""Microsoft's own programs, against the output that two other emulators gave."""

import hashlib
import json
import re
import shutil
from pathlib import Path

import pytest

from emu import Machine, Settings
from emu.hardware import parse_size

JOBS = "chain-v125 chain-v2 cl-link-run cref debug edlin fc find masm110 masm510 more sort"


def without_dates(text):
    return re.sub(rb"\d\d-\d\d-.\d", b"DATE", text)


@pytest.mark.parametrize("name", JOBS.split())
def test_job(name, shared, msdos, tmp_path):
    folder = shared("dos-jobs") / name
    job = json.loads((folder / "job.json").read_text())
    programs = [step["program"] for step in job["steps"] if "program" in step]
    for source in [
        *(folder / "input").iterdir(),
        *(msdos / path for path in programs + job["support_files"]),
    ]:
        shutil.copyfile(source, tmp_path / source.name)
    machine = Machine(Settings(ram=parse_size(job["ram"]), dos=job["dos_version"]), tmp_path)

    for step in job["steps"]:
        program = tmp_path / Path(step.get("program") or step["built_program"]).name
        typed = (tmp_path / step["stdin"]).read_bytes() if step["stdin"] else b""
        result = machine.run(program, step["args"], stdin=typed, env=job["dos_env"], profile=True)
        assert sum(row.cycles for row in result.profile.by_function()) == result.cycles
        assert (result.exit_status, result.notices) == (step["exit_code"], ())
        assert result.stderr == (folder / step["stderr"]).read_bytes()
        expected = (folder / step["stdout"]).read_bytes()
        if step["stdout_same_in_dosbox"]:
            assert result.stdout == expected
        else:
            AS_THE_NOTES_ALLOW[name](result.stdout, expected, typed)

    for file_name, facts in job["output_files"].items():
        made = (tmp_path / file_name).read_bytes()
        if "file" in facts:
            expected = (folder / facts["file"]).read_bytes()
            assert without_dates(made).partition(b"\x1a")[0] == without_dates(expected).partition(b"\x1a")[0]
        if facts["same_in_dosbox"] and not facts.get("contains_date"):
            assert hashlib.sha256(made).hexdigest() == facts["sha256"]


def same_lines_in_any_order(output, expected, _typed):
    assert sorted(output.splitlines()) == sorted(expected.splitlines())


def same_but_for_free_memory(output, expected, _typed):
    mask = re.compile(rb".*Bytes symbol space free")
    assert mask.sub(b"", output) == mask.sub(b"", expected)


def same_but_for_echo(output, expected, typed):
    """DOS echoes each typed line and its CR, and emu2 does not. DEBUG also shows where it was loaded."""
    position = 0
    for line in typed.replace(b"\x1a", b"^Z").split(b"\r")[:-1]:
        echo = re.compile(rb"(?:(?<=[-*])|(?<=:\w{4} ))" + re.escape(line) + rb"\r").search(output, position)
        output, position = output[: echo.start()] + output[echo.end() :], echo.start() + 1
    placement = re.compile(rb"[0-9A-F]{4}(?=:0)|(?<=[DESC]S=|SP=)[0-9A-F]{4}")
    assert placement.sub(b"", output) == placement.sub(b"", expected)


AS_THE_NOTES_ALLOW = {
    "cl-link-run": same_lines_in_any_order,
    "masm510": same_but_for_free_memory,
    "debug": same_but_for_echo,
    "edlin": same_but_for_echo,
}
