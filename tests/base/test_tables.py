import pytest

from proper16_base.options import flag_spelling, option
from proper16_base.tables import REQUIRED, Table


def table(text):
    return Table.parse(text, "x.toml", ValueError)


@pytest.mark.parametrize(
    ("text", "take", "message"),
    [
        ("", lambda t: t.take("a", str, default=REQUIRED), "x.toml: `a` is missing"),
        ("a = true", lambda t: t.take("a", int), "`a` must be a whole number"),
        ("[d]\na = 9", lambda t: t.table("d").number("a", 0, 7), "`d.a` must be a whole number from 0 to 7"),
        ("a = nan", lambda t: t.number("a", 0, 7, whole=False), "`a` must be a number from 0 to 7"),
        ("a = []", lambda t: t.choice("a", {"x": 1}), "`a` must be one of x"),
        ("[[r]]\nb = 1", lambda t: t.tables("r")[0].finish(None), r"`r\[1\].b` is not a key here"),
        ("format = 3", lambda t: t.version("pack", 2), "pack format 3 needs a newer proper16"),
        ("a = ", lambda t: t, "x.toml: not valid TOML"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_key(text, take, message):
    with pytest.raises(ValueError, match=message):
        take(table(text))


def test_an_option_is_a_flag_only_on_the_command_line():
    with flag_spelling():
        assert option("max_cycles", 5) == "--max-cycles 5"
    assert option("max_cycles", 5) == "`max_cycles=5`"
