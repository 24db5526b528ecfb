"""The graph profile's neighbours: decoded places whose surroundings are like a block's own.

csrc/graph/learned.c does the same float32 operations in the same order, and gives the same bits.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hybridwebp.engine.exact import Floats, combine_rows, multiply, total, trace

# How far, in the least distance's square, weights take to fall by e.
PREDICTION_SPREAD, COVARIANCE_SPREAD = np.float32(0.8), np.float32(2)
# Quantisation alone puts about this share of a step's square between two like places.
NOISE_SHARE = np.float32(0.03)
LEAST_ENERGY = np.float32(3)  # In squared steps.
PRIOR_SHARE = np.float32(0.03)


@dataclass(frozen=True, eq=False)
class Matches:
    """Samples are in 32nds of an 8-bit level."""

    # For each match, the first 16 coefficients, in the model's basis, of what the model leaves.
    coefficients: Floats
    distances: Floats  # The mean absolute difference of each one's boundary from the block's.
    step: np.float32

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
        """What the block's own prediction, the matches' weighted mean, leaves of each match.

        Each is scaled by its likeness, and down by its energy: bits grow with the logarithm of
        energy, so a loud match counts no more than a quiet one.
        """
        left = self.coefficients - combine_rows(self.coefficients, self.weights(PREDICTION_SPREAD))
        energies = total((left * left).T) + LEAST_ENERGY * (self.step * self.step)
        scaled: Floats = left * np.sqrt(self.weights(COVARIANCE_SPREAD) / energies)[:, None]
        return scaled

    @cached_property
    def covariance(self) -> Floats:
        """That of the residuals, leaning a little on the model's falling variances."""
        sums = multiply(self.residuals.T, self.residuals)
        prior: Floats = np.diag(PRIOR_SHARE * trace(sums) / np.arange(1, 17, dtype=np.float32))
        return sums + prior
