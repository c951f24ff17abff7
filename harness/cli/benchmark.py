"""`proper16 benchmark`."""

import click

from harness.cli.group import LazyGroup

BENCHMARKS = {
    "cpu": "harness.benchmarks.cpu:cpu",
    "cpu-accuracy": "harness.benchmarks.cpu_accuracy:cpu_accuracy",
    "cost": "harness.benchmarks.cost:cost",
    "scale": "harness.benchmarks.scale:scale",
    "frames": "harness.commands.anagramma.benchmark_frames:frames",
    "codec": "harness.benchmarks.codec:codec",
    "hungarian": "harness.commands.anagramma.benchmark_hungarian:hungarian",
    "japanese": "harness.commands.autoseg.benchmark_japanese:japanese",
    "thai": "harness.commands.til.benchmark_thai:thai",
    "forest": "harness.commands.autoseg.benchmark_forest:forest",
}


@click.group(cls=LazyGroup, lazy=BENCHMARKS)
def benchmark() -> None:
    """Measure speed and accuracy against peers and outside data.

    \b
    Example:
      proper16 benchmark cpu
    """
