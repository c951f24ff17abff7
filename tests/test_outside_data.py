import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("in_ci", "folder_exists", "outcome"),
    [("true", True, "1 failed"), ("true", False, "1 skipped"), ("", True, "1 skipped")],
)
def test_in_ci_a_test_may_skip_only_if_the_whole_folder_is_absent(tmp_path, in_ci, folder_exists, outcome):
    shutil.copy(Path(__file__).with_name("conftest.py"), tmp_path)
    (tmp_path / "test_it.py").write_text("def test_it(shared):\n    shared('misspelt')\n")
    environment = {"CI": in_ci, "PROPER16_SHARED": str(tmp_path if folder_exists else tmp_path / "absent")}
    command = [sys.executable, "-m", "pytest", "-q"]
    done = subprocess.run(command, cwd=tmp_path, env=os.environ | environment, capture_output=True, text=True)
    assert outcome in done.stdout
