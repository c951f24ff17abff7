import pytest

from emu import Settings


@pytest.fixture(params=["built-in", "booted"])
def settings(request):
    """Each DOS in turn."""
    boot = request.getfixturevalue("msdos") / "v2.0/bin" if request.param == "booted" else None
    return Settings(ram=128 * 1024, boot=boot and str(boot), max_cycles=600_000_000)
