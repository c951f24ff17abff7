"""The import directions of docs/architecture.md."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PACKAGES = {"emu", "corpus", "firmware", "harness"}


def imported_packages(source):
    package = ".".join(source.relative_to(ROOT).parts[:-1])
    names = set()
    for node in ast.walk(ast.parse(source.read_bytes())):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            names.add(resolve_name("." * node.level + (node.module or ""), package))
    return {name.partition(".")[0] for name in names}


def importers(folders, wanted):
    sources = [source for folder in folders for source in (ROOT / folder).glob("**/*.py")]
    assert sources
    return [source for source in sources if imported_packages(source) & wanted]


@pytest.mark.parametrize("package", ["emu", "corpus", "firmware"])
def test_the_lower_packages_import_nothing_of_ours(package):
    assert importers([package], PACKAGES - {package}) == []


@pytest.mark.parametrize("library", ["unicorn", "capstone"])
def test_one_module_imports_each_native_library(library):
    (only,) = importers(PACKAGES, {library})
    assert only.is_relative_to(ROOT / "emu")


def modules_after(code):
    command = [sys.executable, "-c", f"{code}\nimport sys; print(*sys.modules)"]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout.split()


def test_the_reference_never_imports_the_machine_even_indirectly():
    assert importers(["harness/analyzers"], {"emu"}) == []
    sources = (ROOT / "harness/analyzers").glob("**/[!_]*.py")
    names = [".".join(source.relative_to(ROOT).with_suffix("").parts) for source in sources]
    assert "emu" not in modules_after(f"import {', '.join(names)}")


def test_a_prediction_does_not_start_the_emulator():
    loaded = modules_after("from harness.api import *\nrun_reference(prepare('anagramma'), ['Lázas.'])")
    assert "unicorn" not in loaded
