"""Values to residuals."""

import numpy as np

from .arithmetic import descale, sat
from .model import LEARNED, SIDES, TRAINED_MODES, is_exact


def inverse_transform(model, kind, mode, c):
    M = TRAINED_MODES[kind]
    number = M + 1 if mode == LEARNED else M if is_exact(mode) else mode
    basis = model.bases[kind][number]
    if kind != 2:
        return descale(c @ basis, 12).reshape(SIDES[kind], -1)
    G = np.zeros(256, np.int64)
    G[model.order[number]] = np.concatenate([descale(c[:64] @ basis, 12), c[64:]])
    H = descale(G.reshape(16, 16) @ model.horizontal[number], 12)
    return descale(model.vertical[number].T @ H, 12)


def residual_of(model, block, values, step, rotation):
    s = step if block.spatial else step * model.step_weights[block.kind, : len(values)] >> 8
    c = sat((values * s + 4) >> 3)
    if block.spatial:
        return c.reshape(SIDES[block.kind], -1)
    if block.mode == LEARNED:
        c[:16] = descale(c[:16] @ rotation(block.kind), 12)
    return inverse_transform(model, block.kind, block.mode, c)
