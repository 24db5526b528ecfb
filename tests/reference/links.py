"""Chroma's links to luma, and V's to U."""

import numpy as np

from .arithmetic import divide, wrap

COLUMNS_AND_ROWS = {1: (2, 2), 2: (6, 0), 3: (0, 6)}


def guide_of(luma):
    return (luma[::2, ::2] + luma[::2, 1::2] + luma[1::2, ::2] + luma[1::2, 1::2] + 2) >> 2


def link_weights(link, planes, x, y):
    """`planes` are the guide, U and V. Returns wu, wv and wuv."""
    columns, rows = COLUMNS_AND_ROWS[link]
    left = np.s_[y : y + 8, max(x - columns, 0) : x]
    above = np.s_[max(y - rows, 0) : y, x : x + 8]
    g, u, v = (np.concatenate([P[left].ravel(), P[above].ravel()]) for P in planes)
    n = len(g)
    if n == 0:
        return 0, 0, 0

    def spread(a, b):
        return int(n * (a @ b) - a.sum() * b.sum())

    def w(a, b):
        return min(max(divide(256 * a, b), -512), 512)

    G, gu, gv = spread(g, g) + 2 * n * n, spread(g, u), spread(g, v)
    wuv = w(spread(u, v) - divide(gu * gv, G), spread(u, u) + n * n - divide(gu * gu, G))
    return w(gu, G), w(gv, G), wuv


def surprise_of(samples, prediction):
    return wrap(8 * samples - prediction)


def follow(prediction, surprise, weight):
    return wrap(prediction + ((weight * surprise + 128) >> 8))
