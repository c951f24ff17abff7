import pytest

from proper16_base.options import flag_spelling


@pytest.fixture(autouse=True)
def messages_as_the_command_line_spells_them():
    with flag_spelling():
        yield
