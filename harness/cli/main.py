"""The `proper16` command: finds the subcommand, and turns errors into messages and exit statuses."""

from typing import Any

import click

from harness.cli.endings import clear_ending
from harness.cli.group import LazyGroup
from proper16_base.options import flag_spelling

COMMANDS = {
    "replay": "harness.cli.replay:replay",
    "record": "harness.cli.record:record",
    "accept": "harness.cli.accept:accept",
    "sweep": "harness.cli.sweep:sweep",
    "study": "harness.cli.study:study",
    "analyze": "harness.cli.analyze:analyze",
    "run": "harness.cli.run:run",
    "records": "harness.cli.records:records",
    "pack": "harness.cli.pack:pack",
    "calibrate": "harness.cli.calibrate:calibrate",
    "benchmark": "harness.cli.benchmark:benchmark",
}


class _Root(LazyGroup):
    def make_context(self, *args: Any, **kwargs: Any) -> click.Context:
        with clear_ending():
            return super().make_context(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        with clear_ending():
            return super().invoke(ctx)


@click.group(
    cls=_Root, lazy=COMMANDS, added="commands", context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(package_name="proper16")
def cli() -> None:
    """What did a program cost on a 1980s machine, and does it still give the same answer?

    \b
    Examples:
      proper16 replay
      echo "Apjának infarktusa volt." | proper16 analyze anagramma --engine firmware
      proper16 run SORT.EXE --ram 128K < names.txt
    """
    click.get_current_context().with_resource(flag_spelling())


def main() -> None:
    with clear_ending():
        cli.main(prog_name="proper16", standalone_mode=True)
