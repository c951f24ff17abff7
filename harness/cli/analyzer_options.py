"""A command that also takes the options of the analyzer named on its command line."""

from collections.abc import Mapping
from typing import Any

import click

from harness.toolkit.analyzer import Analyzer, Option, OptionValue
from harness.toolkit.registry import analyzer_names, find_analyzer


class AnalyzerCommand(click.Command):
    """Its callback takes `**values`, and passes them to `chosen_options`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        name = next((each for each in args if each in analyzer_names()), None)
        ctx.meta[__name__] = [_as_parameter(each) for each in find_analyzer(name).options] if name else []
        return super().parse_args(ctx, args)

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        return [*super().get_params(ctx), *ctx.meta.get(__name__, ())]


def chosen_options(analyzer: Analyzer[Any], values: Mapping[str, Any]) -> dict[str, OptionValue]:
    """Those that differ from their defaults."""
    given = {option.name: (option, values[_identifier(option)]) for option in analyzer.options}
    return {name: value for name, (option, value) in given.items() if option.number(value) != option.default}


def _identifier(option: Option) -> str:
    return f"option_{option.name.replace('-', '_')}"


def _as_parameter(option: Option) -> click.Option:
    flag = f"--{option.name.replace('_', '-')}"
    shared: dict[str, Any] = {"help": option.help, "show_default": True}
    if option.flag:
        spelling = f"{flag}/--no-{flag[2:]}" if option.default else flag
        return click.Option(
            [spelling, _identifier(option)], is_flag=True, default=bool(option.default), **shared
        )
    if option.choices:
        shared |= {"type": click.Choice(option.choices), "default": option.choices[option.default]}
    else:
        shared |= {"type": click.IntRange(0, option.most), "default": option.default, "metavar": "N"}
    return click.Option([flag, _identifier(option)], **shared)
