"""Fits each graph's predictor and rotation to the moments of the blocks that chose it.

A weight is stored only as finely as repays its bits in the model file. That keeps the file small,
and keeps a graph that few blocks chose from fitting their noise.
"""

import numpy as np
from numpy.typing import NDArray

from hybridwebp.native.binding import constant
from hybridwebp.native.training import Family
from hybridwebp.training.lossy.fields import boundary_places, seed_field, with_dct
from hybridwebp.training.lossy.tables import Reals, Shorts

PREDICTOR_ONE = 2 ** constant("kPredictorBits")
# A mirror has no scale of its own, so that of a graph in more use can be stored more finely.
LEAST_REFLECTION_ONE, REFLECTION_ONE = 40, 127
PRIOR_BLOCKS = 30  # How firmly a graph leans on its seed.
# At first a rare graph is stored as finely as one of so many blocks, or it would stay rare.
LEAST_BLOCKS = 500
RIDGE = 5
# Below about this variance a coefficient is not coded, so its error costs a fixed price.
NOISE = 0.3
BITS_PER_VARIANCE = 0.5 / np.log(2)
FIRST_PRICE = 0.4  # Of a stored bit, in bits of the pictures.


def _cheapest(ideal: Reals, curvature: Reals) -> Reals:
    """The integers that cost least, if a miss of m is worth curvature * m**2 stored bits."""
    nearest = np.rint(ideal).clip(-127, 127)
    choices = np.stack([nearest, nearest - np.sign(nearest), 0 * nearest])
    stored_bits = 1.5 * np.log2(1 + abs(choices)) + 1.5 * (choices != 0)
    costs = curvature * (choices - ideal) ** 2 + stored_bits
    best: Reals = np.take_along_axis(choices, costs.argmin(axis=0)[None], axis=0)[0]
    return best


def _round_predictor(ideal: Reals, moments: Reals, variances: Reals) -> Reals:
    """Rounds one boundary sample's weights at a time, and lets the others make up for it."""
    order = np.argsort(abs(ideal).sum(axis=1), kind="stable")
    feedback = np.linalg.cholesky(np.linalg.inv(moments[np.ix_(order, order)]))
    weights = ideal[order] * PREDICTOR_ONE
    prices = BITS_PER_VARIANCE / (variances + NOISE) / PREDICTOR_ONE**2
    for i, column in enumerate(feedback.T):
        miss = weights[i] - _cheapest(weights[i], prices / column[i] ** 2)
        weights -= np.outer(column / column[i], miss)
    stored: Reals = np.rint(weights[np.argsort(order)])
    return stored


def _reflections(covariance: Reals, count: int, blocks: float) -> tuple[Reals, NDArray[np.intp]]:
    """Mirrors that each take an eigenvector to a coordinate, and the coordinates' order."""
    vectors = np.linalg.eigh(covariance)[1][:, ::-1]
    free = np.ones(len(covariance), bool)
    mirrors, pivots = [], []
    one = np.clip(round(blocks**0.5 / 1.5), LEAST_REFLECTION_ONE, REFLECTION_ONE)
    for k in range(count):
        vector = vectors[:, k] * free
        vector /= max(np.linalg.norm(vector), 1e-9)
        pivot = np.where(free, abs(vector), -1).argmax()
        own, others = vector @ covariance @ vector + NOISE, covariance.diagonal() + NOISE
        unit = (1 + abs(vector[pivot])) / one
        curvature = BITS_PER_VARIANCE * blocks * (own - others) ** 2 / (own * others) * unit**2
        mirror = _cheapest(vector * np.copysign(1, vector[pivot]) / unit, curvature)
        mirror[pivot], free[pivot] = one, False
        reflection = np.eye(len(free)) - 2 * np.outer(mirror, mirror) / (mirror @ mirror)
        vectors, covariance = reflection @ vectors, reflection @ covariance @ reflection
        mirrors.append(mirror)
        pivots.append(pivot)
    rest = [at for at in np.argsort(-covariance.diagonal(), kind="stable") if free[at]]
    order = np.array(pivots + rest)
    return np.array(mirrors)[:, order], order


class Graph:
    """Moments are those of the boundary and the block's DCT, with each block's energy near 1."""

    def __init__(self, family: Family, number: int) -> None:
        self.family = family
        n = self.boundary = len(boundary_places(family))
        field = seed_field(family, number).astype(np.float64)
        explained = field[n:, :n] @ np.linalg.solve(field[:n, :n] + 1e-6 * np.eye(n), field[:n, n:])
        left = (field[n:, n:] - explained).diagonal().mean()
        self.prior = (field * (PRIOR_BLOCKS / 2 / left)).astype(np.float32)
        self.moments, self.blocks = self.prior.copy(), float(PRIOR_BLOCKS)
        self.refit(FIRST_PRICE)

    def forget(self, share_kept: float) -> None:
        self.moments *= share_kept
        self.blocks *= share_kept

    def add(self, records: Shorts) -> None:
        steps = records[:, 1].astype(np.float32)
        rows = with_dct(self.family, records[:, 2:].astype(np.float32))
        left = rows[:, self.boundary :].copy()
        left[:, self.places] -= rows[:, : self.boundary] @ self.predictor
        # Bits grow with the logarithm of energy, so a loud block counts no more than a quiet one.
        rows /= np.sqrt((left**2).mean(axis=1) + steps**2)[:, None]
        self.moments += rows.T @ rows
        self.blocks += len(rows)

    def refit(self, price: float, progress: float = 0) -> None:
        family, n = self.family, self.boundary
        moments, blocks = self.moments + self.prior, self.blocks + PRIOR_BLOCKS
        least = max(LEAST_BLOCKS * (1 - progress**2), blocks)
        moments, blocks = moments * (least / blocks), least
        places = np.argsort(-moments.diagonal()[n:], kind="stable")[: family.leading]
        used = np.r_[:n, n + places]
        moments = moments[np.ix_(used, used)].astype(np.float64)
        boundary, cross = moments[:n, :n] + RIDGE * np.eye(n), moments[:n, n:]
        ideal = np.linalg.solve(boundary, cross)
        variances = (moments.diagonal()[n:] - (ideal * cross).sum(axis=0)) / blocks
        weights = _round_predictor(ideal, boundary / price, variances)
        removal = np.vstack([-weights / PREDICTOR_ONE, np.eye(len(places))])
        covariance = removal.T @ moments @ removal / blocks
        mirrors, order = _reflections(covariance, family.reflections, blocks / price)
        self.places = places[order]
        self.predictor = (weights[:, order] / PREDICTOR_ONE).astype(np.float32)
        parts = (
            np.c_[self.places % family.width, self.places // family.width],
            weights.T[order],
            mirrors,
        )
        self.stored = b"".join(part.astype(np.int8).tobytes() for part in parts)


def add_blocks(graphs: list[Graph], log: Shorts) -> None:
    """`log` is a stream of HW_LOG_BLOCKS."""
    family = graphs[0].family
    records = log.reshape(-1, 2 + graphs[0].boundary + family.width * family.height)
    for number, graph in enumerate(graphs):
        graph.add(records[records[:, 0] == number])
