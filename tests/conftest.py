import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
os.environ.setdefault("PROPER16_CACHE", str(ROOT / ".pytest_cache" / "packs"))


@pytest.fixture(scope="session")
def shared():
    """Gives the path of some outside data, or skips the test where that data is absent.

    In CI, a misspelt or moved path must not pass for an absent folder.
    """
    folder = Path(os.environ.get("PROPER16_SHARED", ROOT.parent / "shared"))

    def find(relative):
        if not (folder / relative).exists():
            if os.environ.get("CI") and folder.is_dir():
                pytest.fail(f"{folder} is there, so a test may not skip for want of {relative}")
            pytest.skip(f"the outside data {relative} is absent; PROPER16_SHARED names its folder")
        return folder / relative

    return find


@pytest.fixture(scope="session")
def proper16():
    """Runs the command line as a user would. Text in gives text out, and bytes give bytes."""

    def run(*arguments, stdin="", cwd=None):
        done = subprocess.run(
            [sys.executable, "-m", "harness", *map(str, arguments)],
            input=stdin,
            capture_output=True,
            encoding="utf-8" if isinstance(stdin, str) else None,
            cwd=cwd,
            check=False,
        )
        assert "Traceback" not in str(done.stderr), done.stderr
        return done

    return run
