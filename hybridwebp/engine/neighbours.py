"""The decoded neighbours of a macroblock, and the statistics that the paper takes from them."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hybridwebp.engine.exact import Floats
from hybridwebp.engine.examples import Examples

Pixels = NDArray[np.uint8]
Integers = NDArray[np.int64]


def _remoteness(block: tuple[int, int]) -> tuple[int, int]:
    """A block's squared distance to the macroblock's nearest block, and to its centre."""
    return sum(max(4 - at, 0) ** 2 for at in block), sum((2 * at - 11) ** 2 for at in block)


@cache
def nearest_blocks(has_left: bool, has_top: bool) -> Integers:
    """The row and column of each neighbouring 4x4 block in the window's 8x8 grid."""
    blocks = [
        (row, column)
        for row in range(0 if has_top else 4, 8)
        for column in range(0 if has_left else 4, 8)
        if row < 4 or column < 4
    ]
    return np.array(sorted(blocks, key=_remoteness), np.int64).reshape(-1, 2)


def dc4_residuals(pixels: Pixels) -> Integers:
    """What DC4 prediction leaves of each 4x4 block, as (rows, columns, 16).

    The first row and column of `pixels` are the boundary that predicts the outer blocks.
    """
    wide = pixels.astype(np.int64)
    rows, columns = (side // 4 for side in pixels.shape)
    above = wide[:-1:4, 1:].reshape(rows, columns, 4).sum(axis=2)
    left = wide[1:, :-1:4].reshape(rows, 4, columns).sum(axis=1)
    blocks = wide[1:, 1:].reshape(rows, 4, columns, 4).swapaxes(1, 2).reshape(rows, columns, 16)
    residuals: Integers = blocks - ((above + left + 4) >> 3)[:, :, None]
    return residuals


def covariance_of(residuals: Integers) -> Floats:
    """The paper's empirical covariance: the mean of y * transpose(y) over the rows y."""
    share = np.float32(1) / np.float32(max(len(residuals), 1))
    return (residuals.T @ residuals).astype(np.float32) * share


@dataclass(frozen=True, eq=False)
class Neighbours:
    """What an engine knows about one macroblock or block; encoder and decoder see the same.

    In the paper profile, `window` is 33x33 luma samples from before the loop filter: the top-left,
    top and left macroblocks, and the line above and left of them. The macroblock's own quarter is
    zero. In the graph profile it is empty, and all is in the coordinates of the model's basis.
    """

    window: Pixels
    has_left: bool
    has_top: bool
    x: int
    y: int
    K: int
    samples: int
    _examples: Examples | None = None

    @cached_property
    def residuals(self) -> NDArray[Any]:
        """The mimicked residuals of `samples` blocks, the nearest or the most alike, by row."""
        if self._examples:
            return self._examples.residuals
        blocks = nearest_blocks(self.has_left, self.has_top)[: self.samples]
        return dc4_residuals(self.window)[blocks[:, 0], blocks[:, 1]]

    @cached_property
    def covariance(self) -> Floats:
        """Square, with a row for each entry of a residual."""
        return self._examples.covariance if self._examples else covariance_of(self.residuals)
