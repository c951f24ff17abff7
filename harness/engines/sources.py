"""Digests of installed code, which key whatever is kept between runs."""

import hashlib
import os
from functools import cache
from importlib.util import find_spec
from pathlib import Path

OUR_PACKAGES = ("proper16_base", "corpus", "emu", "firmware", "harness")
# Packs and corpora are keyed by digests of their own.
_DATA_FOLDERS = {"__pycache__", "packs", "corpora", "notes", "calibration"}
_DECIDING = (".py", ".c", ".h", ".json", ".toml", ".bin", ".rom", ".sys", ".com", ".map")


def code_digest() -> str:
    """Changes with any code, image or price of ours, wherever in a package it lies."""
    return hashlib.sha256("".join(map(package_digest, OUR_PACKAGES)).encode()).hexdigest()


def digest_of_class(kind: type) -> str:
    """Of the whole package that defines it."""
    return package_digest(kind.__module__.partition(".")[0])


@cache
def package_digest(name: str) -> str:
    spec = None if name == "__main__" else find_spec(name)
    digest = hashlib.sha256()
    if spec and not spec.submodule_search_locations and spec.origin:
        digest.update(Path(spec.origin).read_bytes())
    for root in (spec and spec.submodule_search_locations) or ():
        for parent, folders, names in os.walk(root):
            folders[:] = sorted(each for each in folders if not _is_data(parent, each))
            for each in sorted(names):
                if each.lower().endswith(_DECIDING):
                    with open(os.path.join(parent, each), "rb") as file:
                        digest.update(each.encode() + file.read().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def _is_data(parent: str, folder: str) -> bool:
    is_package = os.path.exists(os.path.join(parent, folder, "__init__.py"))
    return folder.startswith(".") or (folder in _DATA_FOLDERS and not is_package)
