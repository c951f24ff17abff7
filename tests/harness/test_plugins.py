"""An analyzer in somebody else's package, and ours taken away."""

import ast
import json
import os
import shutil
import subprocess
import sys
from importlib.metadata import distribution
from pathlib import Path

import pytest

from harness import api
from tests.harness.replay.workshop import edit

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "docs/example-analyzer"


def command_line(site, cwd, *flags):
    def run(*arguments, stdin="", status=0):
        done = subprocess.run(
            [sys.executable, *flags, "-m", "harness", *map(str, arguments)],
            input=stdin,
            cwd=cwd,
            env=os.environ | {"PYTHONPATH": str(site)},
            capture_output=True,
            text=True,
        )
        assert (done.returncode, "Traceback" in done.stderr) == (status, False), done.stdout + done.stderr
        return done.stdout + done.stderr

    return run


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plugin")
    source = shutil.copytree(EXAMPLE, folder / "source")
    install = [
        "install",
        "--quiet",
        "--no-index",
        "--no-deps",
        "--no-build-isolation",
        "--target",
        folder / "site",
    ]
    subprocess.run([sys.executable, "-m", "pip", *install, source], check=True)
    return folder / "site"


def test_the_example_uses_public_names_only():
    imports = [
        node
        for node in ast.walk(ast.parse((EXAMPLE / "stemmer/__init__.py").read_text()))
        if isinstance(node, ast.ImportFrom)
    ]
    (ours,) = [node for node in imports if node.module.partition(".")[0] not in sys.stdlib_module_names]
    documented = (ROOT / "docs/api.md").read_text()
    assert ours.module == "harness.api"
    assert [
        each.name for each in ours.names if each.name not in api.__all__ or f"`{each.name}" not in documented
    ] == []


def test_it_analyzes_in_every_format(site, tmp_path):
    proper16 = command_line(site, tmp_path)
    row = json.loads(proper16("analyze", "stemmer", "--format", "json", stdin="ponies jumped"))
    assert row["result"]["sentences"][0]["tokens"] == [
        {"form": "ponies", "lemma": "pony"},
        {"form": "jumped", "lemma": "jump"},
    ]
    assert (row["cycles"], row["standing"]["cpu"]) == (3 * 900, "predicted")
    assert "1\tponies\tponie\t" in proper16(
        "analyze", "stemmer", "--format", "conllu", "--shortest", 4, stdin="ponies"
    )
    assert "ponies  pony" in proper16("analyze", "stemmer", stdin="ponies")
    assert "stemmer has no firmware" in proper16(
        "analyze", "stemmer", "--engine", "firmware", stdin="a", status=2
    )


def test_it_records_replays_and_accepts(site, tmp_path):
    proper16 = command_line(site, tmp_path)
    proper16("record", "stemmer", "-", "--out", "words", stdin="ponies jumped\nsinging\n")
    assert str(site) not in (tmp_path / "words/manifest.toml").read_text()
    assert "the reference gives the golden results" in proper16(
        "replay", "words", "--jobs", 2, "--html", "page"
    )
    proper16("pack", "new", "mine", "--base", "stemmer")
    edit(tmp_path / "mine/endings.txt", "ing ->\n", "")
    (found,) = json.JSONDecoder().raw_decode(
        proper16("replay", "words", "--pack", "mine", "--json", "-", status=1)
    )[0]["corpora"]
    assert (found["changed"], found["cpu_standing"]) == (["2"], "predicted")
    proper16("accept", "words", "--pack", "mine")
    proper16("replay", "words")


def test_a_broken_plugin_harms_only_itself(site, tmp_path):
    broken = shutil.copytree(site, tmp_path / "site")
    (broken / "stemmer/__init__.py").write_text("import absent")
    proper16 = command_line(broken, tmp_path)
    assert "hitac" in proper16("--help")
    assert "stemmer (stemmer:Stemmer) cannot be loaded" in proper16("analyze", "stemmer", status=2)


@pytest.mark.parametrize(
    ("gone", "other", "text"),
    [("anagramma", "til", "แมว"), ("autoseg", "anagramma", "Lázas."), ("til", "autoseg", "川")],
)
def test_one_of_ours_goes_with_its_folders_and_its_entry_point(tmp_path, gone, other, text):
    site = tmp_path / "site"
    for package in ("proper16_base", "corpus", "emu", "firmware", "harness"):
        shutil.copytree(ROOT / package, site / package, ignore=shutil.ignore_patterns(gone))
    (record := site / "proper16-0.dist-info").mkdir()
    (record / "METADATA").write_text("Name: proper16\nVersion: 0\n")
    lines = distribution("proper16").read_text("entry_points.txt").splitlines()
    (record / "entry_points.txt").write_text("\n".join(line for line in lines if not line.startswith(gone)))
    assert (
        subprocess.run(
            ["grep", "-rlE", "--include=*.py", rf"harness\.(analyzers|commands)\.{gone}", site]
        ).returncode
        == 1
    )

    proper16 = command_line(site, tmp_path)
    assert other in proper16("analyze", gone, status=2)
    assert "cost" in proper16("benchmark", "--help")
    assert "study" in proper16("--help")
    proper16("record", other, "-", "--out", "new", stdin=text)
    proper16("replay", "new")
    subprocess.run([sys.executable, "-c", "from harness.api import *"], cwd=site, check=True)
