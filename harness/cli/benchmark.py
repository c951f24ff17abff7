"""`proper16 benchmark`."""

import click

from harness.cli.group import LazyGroup

BENCHMARKS = {
    "cold": "harness.benchmarks.cold:cold",
    "cpu": "harness.benchmarks.cpu:cpu",
    "cpu-accuracy": "harness.benchmarks.cpu_accuracy:cpu_accuracy",
    "cost": "harness.benchmarks.cost:cost",
    "scale": "harness.benchmarks.scale:scale",
    "codec": "harness.benchmarks.codec:codec",
}


@click.group(cls=LazyGroup, lazy=BENCHMARKS, added="benchmarks")
def benchmark() -> None:
    """Measure speed and accuracy against peers and outside data.

    \b
    Example:
      proper16 benchmark cold --tools MS-DOS --peer emu2
    """
