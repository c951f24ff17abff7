"""Shrinks a connection matrix of thousands of ids to one that fits beside the firmware's other tables.

Part of what an id costs does not depend on its neighbour; that moves into the words' own costs. The ids are
then grouped by what remains, with k-means. Nothing here is random, and no text is used.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from harness.analyzers.autoseg.mecab.dictionary import Entry

CLASSES = 112
_NEIGHBOURS_COMPARED = 400
_ROUNDS = 12
_RARER_BY_LETTER = 10.0

Floats = NDArray[np.float64]


class Side(NamedTuple):
    """For each left id, or for each right id."""

    classes: list[int]
    costs: list[float]


class Reduced(NamedTuple):
    left: Side
    right: Side
    matrix: Floats
    """By right class, then left class. Class 0 is id 0 alone, the edge of the line."""


def reduce_matrix(matrix: NDArray[np.int16], entries: Sequence[Entry]) -> Reduced:
    # A dictionary has no frequencies, but ids with many short words are the ones that text is made of.
    shares = _RARER_BY_LETTER ** -np.array([len(entry.surface) for entry in entries], float)
    right_weights = _weights([entry.right for entry in entries], shares, matrix.shape[0])
    left_weights = _weights([entry.left for entry in entries], shares, matrix.shape[1])
    rest = matrix.astype(np.float32)
    right_costs = rest @ left_weights.astype(np.float32)
    left_costs = right_weights.astype(np.float32) @ rest
    half_mean = right_weights @ right_costs / 2
    for costs in right_costs, left_costs:
        costs -= half_mean
        costs[0] = 0
    rest -= right_costs[:, None]
    rest -= left_costs

    rights = _group(rest, right_weights, left_weights)
    lefts = _group(rest.T, left_weights, right_weights)
    size = max(rights.max(), lefts.max()) + 1
    right_means = _averager(rights, right_weights, size).astype(np.float32)
    means = (right_means @ rest) @ _averager(lefts, left_weights, size).T
    return Reduced(
        Side(lefts.tolist(), left_costs.tolist()), Side(rights.tolist(), right_costs.tolist()), means
    )


def _weights(ids: list[int], shares: Floats, count: int) -> Floats:
    weights = np.sqrt(np.bincount(ids, shares, count)) + 1e-9
    weights[0] = weights.max()
    normalized: Floats = weights / weights.sum()
    return normalized


def _group(rows: NDArray[np.float32], weights: Floats, neighbour_weights: Floats) -> NDArray[np.intp]:
    """Each row's class."""
    if len(rows) <= CLASSES:
        return np.arange(len(rows))
    compared = np.argsort(-neighbour_weights, kind="stable")[:_NEIGHBOURS_COMPARED]
    points = rows[1:, compared] * np.sqrt(neighbour_weights[compared])
    weights = weights[1:]
    # Each centre starts at the point that the earlier ones serve worst.
    centres = [points[weights.argmax()]]
    distances = np.full(len(points), np.inf)
    while len(centres) < CLASSES - 1:
        distances = np.minimum(distances, ((points - centres[-1]) ** 2).sum(axis=1))
        centres.append(points[(distances * weights).argmax()])
    means = np.array(centres)
    for _ in range(_ROUNDS):
        classes = ((means**2).sum(axis=1) - 2 * points @ means.T).argmin(axis=1)
        means = _averager(classes, weights, len(means)) @ points
    return np.concatenate(([0], classes + 1))


def _averager(classes: NDArray[np.intp], weights: Floats, count: int) -> Floats:
    """Multiplying by this takes each class's weighted mean."""
    members = np.zeros((count, len(classes)))
    members[classes, np.arange(len(classes))] = weights
    averager: Floats = members / np.maximum(members.sum(axis=1), 1e-300)[:, None]
    return averager
