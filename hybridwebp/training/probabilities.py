"""Fits the entropy coder's starting probabilities to the decisions that the encoder made."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from hybridwebp.native.binding import constant
from hybridwebp.training.tables import Reals, Tables, rounded

Indices = NDArray[np.int64]

PROBABILITY_ONE = 1 << 15
LOGIT_ONE = 1 << constant("kLogitBits")
SWEEPS = 12
RIDGE = 2.0  # Draws each term of a logit towards 0.
PRIOR_DECISIONS = 40  # How much a level's own counts must outweigh the additive model.
KEY_BITS = 10  # For each field of a node record.
FIELDS = constant("kFeatures") + 2


def _fit_logits(
    terms: Sequence[Indices], sizes: Sequence[int], zeros: Reals, totals: Reals
) -> list[Reals]:
    """Logistic regression on one-hot features, by Newton steps on each feature in turn."""
    weights = [np.zeros(size) for size in sizes]
    logits = np.zeros(len(zeros))
    for _ in range(SWEEPS):
        for term, weight in zip(terms, weights, strict=True):
            expected = expit(logits)
            slope = np.bincount(term, zeros - totals * expected, len(weight)) - RIDGE * weight
            bend = np.bincount(term, totals * expected * (1 - expected), len(weight)) + RIDGE
            change = (slope / bend).clip(-1.5, 1.5)
            weight += change
            logits += change[term]
    return weights


def _as_probabilities(shares: Reals) -> NDArray[np.int16]:
    return rounded(shares.clip(1 / 512, 511 / 512), PROBABILITY_ONE)


def seed_probabilities(tables: Tables) -> None:
    steps = constant("kSquashSteps")
    centres = (np.arange(steps) - steps // 2 + 0.5) / 16
    tables["squash"][:] = rounded(expit(centres), 256).clip(1, 255)
    tables["golomb"][:] = tables["levels"][:] = PROBABILITY_ONE // 2
    tables["levels"][..., constant("kEndBin")] = PROBABILITY_ONE * 7 // 8


def refit_levels(tables: Tables, counts: Reals) -> None:
    """`counts` has the zeros and ones of each level probability, then of each Golomb one."""
    shape, size = tables["levels"].shape, tables["levels"].size
    zeros, totals = counts[:, 0], counts.sum(axis=1)
    golomb = (zeros[size:] + 1) / (totals[size:] + 2)
    tables["golomb"].reshape(-1)[:] = _as_probabilities(golomb)
    # Axes: set, band, neighbours, mean, quantiser, bin. Rare contexts borrow from their kin.
    groups = [(3, 4, 5), (0, 1, 5), (0, 2, 5), (0, 3, 5), (1, 3, 5)]
    grid = np.indices(shape).reshape(len(shape), -1)
    shapes = [[shape[axis] for axis in group] for group in groups]
    terms = [
        np.ravel_multi_index(tuple(grid[list(group)]), dims)
        for group, dims in zip(groups, shapes, strict=True)
    ]
    weights = _fit_logits(
        terms, [int(np.prod(dims)) for dims in shapes], zeros[:size], totals[:size]
    )
    prior = expit(sum(weight[term] for weight, term in zip(weights, terms, strict=True)))
    shares = (zeros[:size] + PRIOR_DECISIONS * prior) / (totals[:size] + PRIOR_DECISIONS)
    tables["levels"].reshape(-1)[:] = _as_probabilities(shares)


def node_keys(log: NDArray[np.int16]) -> Indices:
    """Each record of a side decision as one number, so that equal ones can be counted."""
    keys: Indices = log.reshape(-1, FIELDS).astype(np.int64) @ (1 << KEY_BITS * np.arange(FIELDS))
    return keys


def refit_logits(tables: Tables, keys: Indices) -> None:
    kinds, slots, nodes = tables["logits"].shape
    distinct, counts = np.unique(keys, return_counts=True)
    *rows, node, bit = (
        distinct >> KEY_BITS * field & (1 << KEY_BITS) - 1 for field in range(FIELDS)
    )
    terms = [rows[0] // slots * nodes + node, *(row * nodes + node for row in rows)]
    sizes = [kinds * nodes, *[tables["logits"].size] * len(rows)]
    bias, *weights = _fit_logits(terms, sizes, np.where(bit, 0.0, counts), counts.astype(float))
    logits = np.sum(weights, axis=0).reshape(kinds, slots, nodes)
    # Every context has exactly one energy slot, so those can carry the bias.
    logits[:, -constant("kEnergySlots") :] += bias.reshape(kinds, 1, nodes)
    tables["logits"][:] = rounded(logits, LOGIT_ONE)
