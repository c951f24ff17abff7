import os
from pathlib import Path

import pytest

from emu import Settings
from tests.emu.guest import Guest


@pytest.fixture
def start(tmp_path):
    """Starts a Guest on the drive `tmp_path`. Keywords that are not the run's are settings."""
    guests = []

    def started(drive=tmp_path, args="", stdin=b"", env=None, **settings):
        guests.append(Guest(drive, Settings(**settings), args=args, stdin=stdin, env=env))
        return guests[-1]

    yield started
    for guest in guests:
        guest.finish()


@pytest.fixture
def msdos():
    if "MSDOS_RELEASE" not in os.environ:
        pytest.skip("MSDOS_RELEASE is unset; it names a checkout of microsoft/MS-DOS")
    return Path(os.environ["MSDOS_RELEASE"])


@pytest.fixture
def msdos_2(msdos):
    """What to boot for MS-DOS 2.00."""
    return str(msdos / "v2.0/bin")


@pytest.fixture(params=["MSDOS_RELEASE", "FREEDOS_IMAGE", "EDRDOS_IMAGE", "MSDOS_4_IMAGE"])
def any_dos(request):
    if request.param == "MSDOS_RELEASE":
        return request.getfixturevalue("msdos_2")
    if request.param not in os.environ:
        pytest.skip(f"{request.param} is unset; it names a bootable floppy image")
    return os.environ[request.param]
