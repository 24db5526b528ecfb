"""A known picture in any colour space, worked out apart from the code under test."""

import numpy as np

from hybridwebp.picture.export import export
from tests.support.picture_files import opened

COLOURS = np.array([(220, 30, 30), (40, 160, 70), (255, 255, 255)], "u1")
STRIPES = np.tile(COLOURS.repeat(16, axis=0), (16, 1, 1))
# From linear sRGB, as ITU-R BT.2087 and others publish them.
FROM_SRGB = {
    1: np.eye(3),
    9: [(0.6274, 0.3293, 0.0433), (0.0691, 0.9195, 0.0114), (0.0164, 0.0880, 0.8956)],
    11: [(0.8686, 0.1289, 0.0025), (0.0345, 0.9618, 0.0037), (0.0168, 0.0710, 0.9122)],
    12: [(0.8225, 0.1775, 0), (0.0332, 0.9668, 0), (0.0171, 0.0724, 0.9105)],
    "adobe": [(0.7152, 0.2848, 0), (0, 1, 0), (0, 0.0412, 0.9588)],
}


def to_light(levels):
    share = np.asarray(levels) / 255
    return np.where(share < 0.04045, share / 12.92, ((share + 0.055) / 1.055) ** 2.4)


def pq(nits):
    power = (np.asarray(nits) / 10000) ** 0.1593017578125
    return ((0.8359375 + 18.8515625 * power) / (1 + 18.6875 * power)) ** 78.84375


CURVES = {
    1: lambda light: light ** (1 / 2.4),
    4: lambda light: light ** (1 / 2.2),
    5: lambda light: light ** (1 / 2.8),
    8: lambda light: light,
    13: lambda light: np.where(
        light < 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055
    ),
    17: lambda light: (light * 48 / 52.37) ** (1 / 2.6),
}


def quantised(shares, bits):
    return np.rint(np.clip(shares, 0, 1) * (2**bits - 1)).astype("u1" if bits <= 8 else "u2")


def stripes_in(primaries, transfer, bits):
    light = to_light(STRIPES) @ np.transpose(FROM_SRGB[primaries])
    return quantised(CURVES[transfer](light), bits)


def shown(picture):
    """As it looks in a format without profiles."""
    return np.asarray(opened(export(picture, "bmp")[0])).astype(int)


def distance(first, second):
    assert np.shape(first) == np.shape(second)
    return np.abs(np.asarray(first, int) - np.asarray(second, int)).max()
