"""Rebuilds, from a VP8 trace, the decoded pixels that prediction and learning saw."""

import numpy as np

from hybridwebp.codec.trace import Trace
from hybridwebp.engine.neighbours import Neighbours, Pixels
from hybridwebp.format.header import MACROBLOCK
from hybridwebp.native.binding import WINDOW

ABOVE_FRAME, LEFT_OF_FRAME = 127, 129  # What VP8 predicts from beyond a frame's edges.
REACH = WINDOW - MACROBLOCK


def with_boundary(luma: Pixels) -> Pixels:
    """A frame's luma with the line above it and the line to its left."""
    bounded = np.pad(luma, ((1, 0), (1, 0)))
    bounded[0, 1:], bounded[1:, 0] = ABOVE_FRAME, LEFT_OF_FRAME
    return bounded


def neighbours_at(trace: Trace, x: int, y: int) -> Neighbours:
    """What the engine was given for the macroblock whose top left pixel is x, y."""
    header = trace.header
    top = next(tile.start for tile in header.tiles if y in tile)
    so_far = with_boundary(trace.luma[top : y + MACROBLOCK, : x + MACROBLOCK])
    window = np.pad(so_far, ((MACROBLOCK, 0), (MACROBLOCK, 0)))[-WINDOW:, -WINDOW:].copy()
    window[REACH:, REACH:] = 0
    return Neighbours(window, x > 0, y > top, x, y, header.K, header.samples)
