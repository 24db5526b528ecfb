"""The graph profile's hybrid basis, from decoded examples of a block's residual.

Luma's examples are the places whose surroundings are most like the block's. Chroma's one example is
the luma under it. csrc/lossy/hybrid.c does the same float32 operations, and gives the same bits.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hybridwebp.engine.exact import Floats, combine_rows, multiply, total
from hybridwebp.engine.learner import eigenvectors
from hybridwebp.native.binding import constant

# How far, in the least distance's square, weights take to fall by e.
PREDICTION_SPREAD, COVARIANCE_SPREAD = np.float32(0.8), np.float32(2)
# Quantisation alone puts about this share of a step's square between two like places.
NOISE_SHARE = np.float32(0.03)
LEAST_ENERGY = np.float32(5)  # In squared steps. A fainter residual is mostly noise.
PRIOR = np.float32(0.1)
NUDGE = np.float32(2**-9)
QUICK_SWEEPS = constant("kQuickSweeps")


@dataclass(frozen=True, eq=False)
class Examples:
    # For each example, the first coefficients of what the block's graph leaves of it, in steps.
    coefficients: Floats
    # For luma, the mean absolute difference of each one's boundary from the block's.
    distances: Floats
    step: np.float32  # In the unit of the distances.

    def weights(self, spread: np.float32) -> Floats:
        """They fall about exponentially with the squared distance, and sum to 1."""
        squares = self.distances * self.distances
        least, one = squares.min(), np.float32(1)
        rate = one / (np.float32(8) * spread * (least + NOISE_SHARE * (self.step * self.step)))
        weights = np.maximum(one / (one + rate * (squares - least)), np.float32(1 / 16))
        for _ in range(3):
            weights = weights * weights
        shares: Floats = weights / total(weights)
        return shares

    @cached_property
    def residuals(self) -> Floats:
        """What the block's own prediction leaves of each example.

        Each is scaled by its likeness, and down by its energy: bits grow with the logarithm of
        energy, so a loud example counts no more than a quiet one.
        """
        left, weights = self.coefficients, np.ones(1, np.float32)
        if len(self.distances):  # Luma is also predicted by its examples' mean.
            left = left - combine_rows(left, self.weights(PREDICTION_SPREAD))
            weights = self.weights(COVARIANCE_SPREAD)
        energies = total(total((left * left).reshape(len(left), -1, 16).T))
        scaled: Floats = left * np.sqrt(weights / (energies + LEAST_ENERGY))[:, None]
        return scaled

    @cached_property
    def covariance(self) -> Floats:
        """That of the residuals, leaning a little on the model's falling variances."""
        sums = multiply(self.residuals.T, self.residuals)
        prior: Floats = np.diag(PRIOR / np.arange(1, len(sums) + 1, dtype=np.float32))
        return sums + prior


def insert(example: Floats, K: int) -> Floats:
    """Gram-Schmidt, in closed form, of the first K axes, the example, and then the other axes."""
    vector, one = example.copy(), np.float32(1)
    vector[-1] += -NUDGE if vector[-1] < 0 else NUDGE  # So that the axis left out is the last.
    tails = np.add.accumulate(vector[::-1] ** 2)[::-1]  # The energy from each entry on.
    shares = one / np.sqrt(tails[:-1] * tails[1:])
    basis = np.eye(len(vector), dtype=np.float32)
    basis[K, K:] = vector[K:] * (one / np.sqrt(tails[K]))
    for k in range(K, len(vector) - 1):
        basis[k + 1, k] = tails[k + 1] * shares[k]
        basis[k + 1, k + 1 :] = vector[k + 1 :] * (-vector[k] * shares[k])
    return basis


def hybrid_basis(residuals: Floats, covariance: Floats, K: int) -> Floats:
    """K vectors of the model, which is the identity here, and the rest from the examples."""
    if len(residuals) == 1:  # Its covariance has one eigenvector that matters: itself.
        return insert(residuals[0], K)
    return eigenvectors(covariance, np.eye(16, dtype=np.float32), K, QUICK_SWEEPS)
