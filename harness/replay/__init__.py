"""Corpora with golden results: recording them, replaying them on any number of workers, accepting changes."""

from harness.replay.accepting import accept_corpus
from harness.replay.corpora import Corpus, bundled_corpora, open_corpus
from harness.replay.loading import Loaded, Overrides, load
from harness.replay.recording import record_program, record_text
from harness.replay.replaying import Replay, replay_corpus
from harness.workers.runner import Runner

__all__ = [
    "Corpus",
    "Loaded",
    "Overrides",
    "Replay",
    "Runner",
    "accept_corpus",
    "bundled_corpora",
    "load",
    "open_corpus",
    "record_program",
    "record_text",
    "replay_corpus",
]
