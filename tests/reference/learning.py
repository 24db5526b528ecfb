"""A macroblock's learned graph: its weights, its prediction and its rotation."""

import numpy as np

from .arithmetic import clamp, descale
from .learner import f32, integer_basis, learn
from .model import LEARNED, SIDES
from .transform import inverse_transform

EDGES = (
    *((-2, -2), (-1, -2), (0, -2), (1, -2), (2, -2), (-2, -1)),
    *((-1, -1), (1, -1), (2, -1), (-2, 0), (-1, 0), (0, -1)),
)
EDGE_X, EDGE_Y = np.array(EDGES).T


def moments(luma, column, row):
    if row < 0 or not 0 < column < luma.shape[1] // 16:
        return np.zeros((12, 12), np.int64)
    y, x = np.mgrid[max(16 * row, 2) : 16 * row + 16, 16 * column - 2 : 16 * column + 14]
    offsets = (*EDGES[:11], (0, 0))
    variables = np.array([(luma[y + dy, x + dx] - luma[y - 1, x]).ravel() for dx, dy in offsets])
    return variables @ variables.T


def edge_weights(model, luma, column, row, step):
    S = 2 * (moments(luma, column - 1, row) + moments(luma, column, row - 1))
    S = f32(S + moments(luma, column - 1, row - 1) + moments(luma, column + 1, row - 1))
    a = f32(step) * f32(step) * f32(2**-17) + S[0, 0] * f32(2**-16)
    Q = (S + a * f32(model.prior))[:11]
    with np.errstate(all="ignore"):
        for k in range(11):
            p = Q[k] * (f32(1) / Q[k, k])
            Q = Q - Q[:, k, None] * p
            Q[k] = p
        W = [int(t + f32(2048.5)) - 2048 if abs(t) < 2048 else 0 for t in Q[:, 11] * f32(1024)]
    return np.array([*W, 1024 - sum(W)])


def learned_prediction(W, P, x, y, boundary):
    N = boundary.N
    F = np.zeros((N + 2, N + 4), np.int64)  # the page's F(u, v) is F[v + 2, u + 2]
    F[:2, :2] = 8 * boundary.corner
    F[:2, 2:] = 8 * boundary.top[: N + 2]
    F[2:, :2] = 8 * boundary.left[:N, None]
    if x > 0 and y > 0:
        F[:, : N + 2] = 8 * P[y - 2 : y + N, x - 2 : x + N]
    for v in range(2, N + 2):
        for u in range(2, N + 2):
            F[v, u] = min(max((512 + W @ F[v + EDGE_Y, u + EDGE_X]) >> 10, 0), 2040)
        F[v, N + 2 :] = F[v, N + 1]
    return F[2:, 2 : N + 2]


def learned_rotation(model, W, kind, K):
    N = SIDES[kind]
    impulses = 4096 * np.eye(16, N * N, dtype=np.int64)
    L = np.dstack([inverse_transform(model, kind, LEARNED, c) for c in impulses])
    R = np.zeros((N + 2, N + 4, 16), np.int64)  # the page's R_k(u, v) is R[v, u + 2, k]
    for v, u in reversed(list(np.ndindex(N, N))):
        later = W @ R[v - EDGE_Y, u + 2 - EDGE_X]
        R[v, u + 2] = clamp(descale(later, 10) + (L[v, u] >> 4), -2047, 2047)
    R = R.reshape(-1, 16)
    return integer_basis(learn(f32(R.T @ R), np.eye(16, dtype=f32), K, "exact", 0))
