import pytest

from emu.cpu import Cpu, native_available


@pytest.fixture
def needs_native():
    if not native_available():
        pytest.skip("the C extension is not built")


@pytest.fixture(params=["interpreter", "translated", "python"])
def native(request, monkeypatch):
    """Runs a test with each executor."""
    if request.param != "python":
        request.getfixturevalue("needs_native")
        monkeypatch.setitem(Cpu.__init__.__kwdefaults__, "translate", request.param == "translated")
    return request.param != "python"
