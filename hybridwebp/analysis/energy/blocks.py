"""The residuals that the evaluation transforms, and those that it learns from."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from hybridwebp.analysis.shared.neighbourhood import with_boundary
from hybridwebp.codec.trace import trace_stock_webp
from hybridwebp.engine.neighbours import Pixels, dc4_residuals

Reals = NDArray[np.float64]
# Readings of the paper's "local mean"; docs/paper.md defines them.
LocalMean = Literal["none", "level", "literal", "residual", "own"]


@dataclass(frozen=True, eq=False)
class Blocks:
    """One entry for each 4x4 block, over whole macroblocks."""

    residuals: Reals  # The source, less its prediction from decoded pixels.
    mimicked: Reals  # The decoded block, less the same prediction: all that a decoder knows.
    counted: NDArray[np.bool_]


def source_luma(pixels: Pixels) -> Pixels:
    """BT.601 luma from 16 to 235, rounded as libwebp rounds it."""
    weighted = pixels.astype(np.int32) @ np.array([16839, 33059, 6420], np.int32)
    return (16 + ((weighted + (1 << 15)) >> 16)).astype(np.uint8)


def _split(plane: Pixels) -> Reals:
    rows, columns = (side // 4 for side in plane.shape)
    return (
        plane.reshape(rows, 4, columns, 4).swapaxes(1, 2).reshape(rows, columns, 16).astype(float)
    )


def _mean_above(blocks: Reals) -> Reals:
    return np.pad(blocks.mean(axis=2, keepdims=True)[:-1], ((1, 0), (0, 0), (0, 0)))


def _local_mean(reading: LocalMean, residuals: Reals, mimicked: Reals, decoded: Reals) -> Reals:
    if reading == "own":
        return np.asarray(residuals.mean(axis=2, keepdims=True))
    if reading == "residual":
        return _mean_above(mimicked)
    if reading == "literal":
        return _mean_above(decoded)
    shift = np.zeros((*decoded.shape[:2], 1))
    if reading == "level":  # The top row has no block above, and keeps its prediction.
        shift[1:] = (_mean_above(decoded) - (decoded - mimicked)[..., :1])[1:]
    return shift


def stock_dc4_blocks(pixels: Pixels, quality: float, method: int, reading: LocalMean) -> Blocks:
    trace = trace_stock_webp(Image.fromarray(pixels), quality, method)
    height, width = pixels.shape[:2]
    padding = (0, len(trace.luma) - height), (0, trace.luma.shape[1] - width)
    source, decoded = _split(np.pad(source_luma(pixels), padding)), _split(trace.luma)
    mimicked = dc4_residuals(with_boundary(trace.luma)).astype(float)
    residuals = source - decoded + mimicked
    residuals, mimicked = (
        blocks - _local_mean(reading, blocks, mimicked, decoded) for blocks in (residuals, mimicked)
    )
    counted = trace.dc4 & residuals.any(axis=2)  # No energy has no shares.
    counted[height // 4 :] = counted[:, width // 4 :] = False
    return Blocks(residuals, mimicked, counted)
