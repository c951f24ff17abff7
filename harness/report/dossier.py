"""All that the web page and the figures show of one corpus."""

from dataclasses import dataclass
from itertools import islice

from harness.replay.replaying import Replay
from harness.replay.results import Profiled
from harness.replay.subject import Conditions
from harness.sweep import USUAL_RAM, Grid, Sweep, sweep_corpus
from harness.workers.runner import Runner


@dataclass(frozen=True)
class Dossier:
    replay: Replay
    sweep: Sweep
    profile: Profiled
    """Of the first batch."""


def compile_dossier(replay: Replay, runner: Runner, sweep: Sweep | None = None) -> Dossier:
    """What a replay lacks is measured on the first batch, so that a page adds a fixed time to a run."""
    loaded = replay.loaded
    sweep = sweep or sweep_corpus(loaded, Grid(ram=USUAL_RAM), runner, sampled=True)
    if replay.error:
        return Dossier(replay, sweep, Profiled())
    first = islice(loaded.subject.jobs(Conditions(loaded.settings, costs_only=True, profile=True)), 1)
    (profiled,) = runner.map(first, f"{replay.name}, profile", 1)
    return Dossier(replay, sweep, profiled.profile)
