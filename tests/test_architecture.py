"""What the contracts in .importlinter cannot say."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import grimp
import pytest

ROOT = Path(__file__).parent.parent
PACKAGES = {"proper16_base", "emu", "corpus", "firmware", "harness"}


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


def test_no_file_imports_itself_even_through_its_package():
    """import-linter's contract on circles compares siblings, so it cannot see one through an `__init__`."""
    graph = grimp.build_graph(*PACKAGES, cache_dir=None)
    TopologicalSorter(
        {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    ).prepare()
    assert len(graph.modules) > 100


@pytest.mark.parametrize("library", ["unicorn", "capstone"])
def test_one_module_imports_each_native_library(library):
    (only,) = importers(PACKAGES, {library})
    assert only.is_relative_to(ROOT / "emu")


def modules_after(code):
    command = [sys.executable, "-c", f"{code}\nimport sys; print(*sys.modules)"]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout.split()


def test_the_reference_never_imports_the_machine_even_indirectly():
    sources = (ROOT / "harness/analyzers").glob("**/[!_]*.py")
    names = [".".join(source.relative_to(ROOT).with_suffix("").parts) for source in sources]
    assert "emu" not in modules_after(f"import {', '.join(names)}")


def test_a_prediction_does_not_start_the_emulator():
    loaded = modules_after("from harness.api import *\nrun_reference(prepare('anagramma'), ['Lázas.'])")
    assert "unicorn" not in loaded
