"""The `proper16` command: finds the subcommand, and turns errors into messages and exit statuses."""

import os
import sys

import click

from harness.cli.group import LazyGroup
from proper16_base.errors import Proper16Error, os_error_text
from proper16_base.options import flag_spelling

BAD_INPUT = 2
BROKEN_PIPE = 141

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


@click.group(
    cls=LazyGroup, lazy=COMMANDS, added="commands", context_settings={"help_option_names": ["-h", "--help"]}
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
    try:
        cli.main(prog_name="proper16", standalone_mode=True)
    except Proper16Error as error:
        _fail(str(error))
    except BrokenPipeError:
        # Python would complain again while flushing at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(BROKEN_PIPE)
    except OSError as error:
        _fail(os_error_text(error))


def _fail(message: str) -> None:
    click.echo(f"proper16: {message}", err=True)
    sys.exit(BAD_INPUT)
