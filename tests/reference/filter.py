"""The filter that runs over a whole decoded plane."""

import numpy as np

from .arithmetic import clamp, wrap
from .model import is_exact

TAPS = [(dx, dy) for dy in range(-3, 4) for dx in range(-3, 4) if 0 < abs(dx) + abs(dy) <= 3]
TAPS += [(0, -6), (-6, 0), (6, 0), (0, 6)]
REACH = 6


def cell_places(block):
    if is_exact(block.mode):
        return 18
    if block.kind == 0:
        return 0
    if block.kind == 2:
        thirds = np.array([0, 1, 1, 2])
        return 5 + 3 * thirds[:, None] + thirds
    return (1 if block.kind == 1 else 14) + np.arange(4).reshape(2, 2)


def texture_of(d0, d1, d2, d3, step):
    a = 64 * (d0 + d1)
    level = (a >= 2 * step) + (a >= 8 * step) + (a >= 28 * step)
    if max(d2, d3) * min(d0, d1) > max(d0, d1) * min(d2, d3):
        direction = 3 + (d3 > d2) if max(d2, d3) > 2 * min(d2, d3) else 0
    else:
        direction = 1 + (d1 > d0) if max(d0, d1) > 2 * min(d0, d1) else 0
    return 5 * level - 4 + direction if level > 0 else 0


def filtered(model, P, places, steps):
    """`places` and `steps` have an entry for each cell."""
    height, width = P.shape
    padded = np.pad(P, REACH, mode="edge")

    def moved(dx, dy):
        return padded[REACH + dy :, REACH + dx :][:height, :width]

    directions = ((1, 0), (0, 1), (1, 1), (-1, 1))
    bends = np.abs([moved(-dx, -dy) + moved(dx, dy) - 2 * P for dx, dy in directions])
    differences = np.array([moved(dx, dy) - P for dx, dy in TAPS])
    result = P.copy()
    for (row, column), place in np.ndenumerate(places):
        cell = np.s_[..., 4 * row : 4 * row + 4, 4 * column : 4 * column + 4]
        step = int(steps[row, column])
        texture = texture_of(*bends[cell].sum((1, 2)).tolist(), step)
        limit = clamp((step + 32) >> 6, 1, 48)
        weights = model.filters[place, texture].reshape(-1, 4, 4)
        result[cell] += wrap(64 + (weights * clamp(differences[cell], -limit, limit)).sum(0)) >> 7
    return clamp(result, 0, 255)
