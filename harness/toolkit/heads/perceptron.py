"""An averaged perceptron whose weights end as small integers.

A feature's weights for all outcomes are lanes of one Python integer, so that one addition sums them all.
That keeps training quick without a compiled dependency.
"""

import struct
from collections.abc import Iterator, Sequence
from itertools import repeat
from operator import itemgetter

from harness.toolkit.heads.features import Record, answers
from harness.toolkit.heads.preferences import MOST_WEIGHT, Decision

Feature = tuple[int, ...]
"""The answers to a template's atoms, and then the template's place in its decision."""

_LANE_BITS = 64
_HALF_LANE = 1 << (_LANE_BITS - 1)


class Perceptron:
    def __init__(self, decision: Decision) -> None:
        self.decision = decision
        self._places = list(range(len(decision.templates)))
        self._pickers = [
            itemgetter(*atoms, len(decision.atoms) + place) for place, atoms in enumerate(decision.templates)
        ]
        self._lanes = struct.Struct(f"<{len(decision.outcomes)}Q")
        self._bias = sum(_HALF_LANE << (_LANE_BITS * lane) for lane in range(len(decision.outcomes)))
        self._weights: dict[Feature, int] = {}
        self._dated: dict[Feature, int] = {}
        """Each change times its moment, from which the average follows."""
        self._now = 1

    def features(self, records: Sequence[Record], subjects: Sequence[int]) -> list[Feature]:
        values = answers(self.decision.atoms, records, subjects) + self._places
        return [pick(values) for pick in self._pickers]

    def scores(self, features: Sequence[Feature]) -> Sequence[int]:
        """All are raised by the same amount."""
        self._now += 1
        return self._unpacked(sum(map(self._weights.get, features, repeat(0))))

    def reward(self, features: Sequence[Feature], outcome: int, amount: int) -> None:
        change = amount << (_LANE_BITS * outcome)
        dated = change * self._now
        for feature in features:
            self._weights[feature] = self._weights.get(feature, 0) + change
            self._dated[feature] = self._dated.get(feature, 0) + dated

    def correct(self, features: Sequence[Feature], right: int, chosen: int) -> None:
        if right != chosen:
            self.reward(features, right, 1)
            self.reward(features, chosen, -1)

    def averages(self, scale: int, most: int) -> Iterator[tuple[Feature, list[int]]]:
        """The `most` features that matter most, with their mean weights times `scale`."""
        rounded = []
        for feature, packed in self._weights.items():
            totals = self._unpacked(packed * self._now - self._dated[feature])
            means = [(total - _HALF_LANE) * scale / self._now for total in totals]
            weights = [max(-MOST_WEIGHT, min(MOST_WEIGHT, round(mean))) for mean in means]
            if any(weights):
                rounded.append((-sum(mean * mean for mean in means), feature, weights))
        return ((feature, weights) for _, feature, weights in sorted(rounded)[:most])

    def _unpacked(self, packed: int) -> Sequence[int]:
        return self._lanes.unpack((packed + self._bias).to_bytes(self._lanes.size, "little"))
