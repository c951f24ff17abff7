"""Files that release 1 wrote, and a program written against it. They are never regenerated or reformatted."""

import shutil
from pathlib import Path

STORED = Path(__file__).parent / "files"


def copy_of(name, folder):
    return shutil.copytree(STORED / name, folder / name)
