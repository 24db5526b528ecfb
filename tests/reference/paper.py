"""The `paper` profile's model and covariance."""

import numpy as np

from .learner import f32

ZIGZAG = (0, 1, 4, 8, 5, 2, 3, 6, 9, 12, 13, 10, 7, 11, 14, 15)
TABLES = {
    "adst": (
        (1912715, 3594729, 4843165, 5507444),
        (4843165, 4843165, 0, -4843165),
        (5507444, -1912715, -4843165, 3594729),
        (3594729, -5507444, 4843165, -1912715),
    ),
    "dct": (
        (4194304, 4194304, 4194304, 4194304),
        (5480122, 2269941, -2269941, -5480122),
        (4194304, -4194304, -4194304, 4194304),
        (2269941, -5480122, 5480122, -2269941),
    ),
}
NEAREST_FIRST = (
    *(29, 30, 43, 51, 28, 31, 35, 59, 27, 21, 22, 42, 50, 20, 23, 34, 58, 19, 26, 18, 13, 14, 41),
    *(49, 12, 15, 33, 57, 11, 25, 10, 17, 5, 6, 40, 48, 4, 7, 32, 56, 3, 24, 9, 2, 16, 1, 8, 0),
)


def model_basis(name):
    T = f32(TABLES[name]) * f32(2**-23)
    return np.array([np.outer(T[z // 4], T[z % 4]).ravel() for z in ZIGZAG])


def covariance(window, has_left, has_top, samples):
    """`window` is the page's 32x32 square, with the line above it and the line to its left."""
    window = np.array(window, np.int64)
    if not has_top:
        window[16] = 127
    if not has_left:
        window[:, 16] = 129
    corners = [(1 + 4 * (number // 8), 1 + 4 * (number % 8)) for number in NEAREST_FIRST]
    taken = [(y, x) for y, x in corners if (has_top or y > 16) and (has_left or x > 16)][:samples]
    sums = np.zeros((16, 16), np.int64)
    for y, x in taken:
        border = window[y - 1, x : x + 4].sum() + window[y : y + 4, x - 1].sum()
        sample = window[y : y + 4, x : x + 4] - ((border + 4) >> 3)
        sums += np.outer(sample, sample)
    return f32(sums) * (f32(1) / f32(max(len(taken), 1)))
