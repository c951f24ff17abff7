"""Universal Dependencies' own validator and scorer."""

import subprocess
import sys

import pytest


def assert_valid(conllu, language, folder):
    pytest.importorskip("udtools")
    path = folder / "validated.conllu"
    path.write_text(conllu, encoding="utf-8")
    run = "import sys; from udtools.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", run, "--lang", language, "--level", "2", path]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, "PASSED" in done.stdout + done.stderr) == (0, True), done.stdout + done.stderr


def attachment_score(gold, conllu, folder):
    udeval = pytest.importorskip("udtools.udeval")
    (folder / "scored.conllu").write_text(conllu, encoding="utf-8")
    files = (udeval.load_conllu_file(str(path)) for path in (gold, folder / "scored.conllu"))
    return 100 * udeval.evaluate(*files)["UAS"].f1
