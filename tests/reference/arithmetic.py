"""The page's conventions, on 64-bit integers."""

import numpy as np


class DamagedError(ValueError):
    """The file breaks a rule of the page."""


def require(condition, rule):
    if not condition:
        raise DamagedError(rule)


def clamp(v, low, high):
    return np.minimum(np.maximum(v, low), high)


def sat(v):
    return clamp(v, -32768, 32767)


def wrap(v):
    return (v + 2**15) % 2**16 - 2**15


def descale(v, n):
    return sat(((v + 2 ** (n - 1) + 2**31) % 2**32 - 2**31) >> n)


def divide(a, b):
    quotient = abs(a) // abs(b)
    return quotient if (a < 0) == (b < 0) else -quotient
