"""Boundaries, and the trained and exact predictions."""

import numpy as np

from .arithmetic import clamp, descale, require, wrap
from .model import FLAT, HORIZONTAL, TRUE_MOTION, VERTICAL


class Boundary:
    """`decoded(x, y)` tells whether that sample of the plane P is already decoded."""

    def __init__(self, P, x, y, N, decoded):
        self.N = N
        if x > 0:
            last = 3 * N // 2 - 1 if decoded(x - 1, y + N) else N - 1
            self.left = P[y + np.minimum(np.arange(3 * N // 2), last), x - 1]
        else:
            self.left = np.full(3 * N // 2, P[y - 1, x] if y > 0 else 128)
        if y > 0:
            last = 2 * N - 2 if decoded(x + N, y - 1) else N - 1
            self.top = P[y - 1, x + np.minimum(np.arange(2 * N - 1), last)]
            self.corner = P[y - 1, max(x - 1, 0)]
        else:
            self.top = np.full(2 * N - 1, self.left[0])
            self.corner = self.left[0]
        self.dc = (N + self.left[:N].sum() + self.top[:N].sum()) // (2 * N)


def from_boundary(model, kind, mode, boundary):
    N, dc = boundary.N, boundary.dc
    if mode < FLAT:
        b = np.concatenate([boundary.left[::-1], [boundary.corner], boundary.top]) - dc
        return wrap(8 * dc + descale(b @ model.predictors[kind][mode], 9)).reshape(N, N)
    left, top = boundary.left[:N, None], boundary.top[:N]
    true_motion = clamp(left + top - boundary.corner, 0, 255)
    samples = {FLAT: dc, VERTICAL: top, HORIZONTAL: left, TRUE_MOTION: true_motion}[mode]
    return np.broadcast_to(8 * samples, (N, N))


def luma_copy(P, x, y, N, vector):
    X, Y = x + vector[0], y + vector[1]
    last_macroblock = ((Y + N - 1) // 16, (X + N - 1) // 16)
    inside = X >= 0 and Y >= 0 and P.shape[1] >= X + N
    require(inside and last_macroblock < (y // 16, x // 16), "a copy is of earlier macroblocks")
    return 8 * P[Y : Y + N, X : X + N]


def chroma_copy(P, x, y, dc, luma_block_at):
    prediction = np.full((8, 8), 8 * dc)
    for v, u in np.ndindex(8, 8):
        if vector := luma_block_at(2 * (x + u), 2 * (y + v)).vector:
            X, Y = x + u + (vector[0] >> 1), y + v + (vector[1] >> 1)
            dx, dy = vector[0] & 1, vector[1] & 1
            prediction[v, u] = 2 * (P[Y, X] + P[Y, X + dx] + P[Y + dy, X] + P[Y + dy, X + dx])
    return prediction
