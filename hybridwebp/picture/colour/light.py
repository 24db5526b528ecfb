"""From samples to linear light, and between primaries."""

import numpy as np

from hybridwebp.picture.arrays import WHITE, Samples, bands, colour_count, rounded
from hybridwebp.picture.colour.cicp import (
    BT709,
    BT2020,
    D50,
    DISPLAY_P3,
    PRIMARIES,
    SRGB_CURVE,
    Chromaticity,
)
from hybridwebp.picture.pixels import Deep

BRADFORD = ((0.8951, 0.2664, -0.1614), (-0.7502, 1.7135, 0.0367), (0.0389, -0.0685, 1.0296))
RINGING, MOST_STRAYS = 0.01, 0.001  # How far, and how often, a lossy coder leaves its gamut.


def every_level() -> Samples:
    return np.arange(WHITE + 1) / WHITE


def srgb_light(levels: Samples) -> Samples:
    power, gain, offset, slope, joint = SRGB_CURVE
    return np.where(levels < joint, slope * levels, (gain * levels + offset) ** power)


def srgb_levels(light: Samples) -> Samples:
    power, gain, offset, slope, joint = SRGB_CURVE
    curved = (light.clip(0) ** (1 / power) - offset) / gain
    return np.where(light < joint * slope, light / slope, curved)


def _points(chromaticity: Chromaticity) -> tuple[Samples, Samples]:
    """XYZ of white, and of the primaries at any scale."""
    x, y = np.reshape(chromaticity, (4, 2)).T
    points = np.array([x, y, 1 - x - y])
    return points[:, 0] / chromaticity[1], points[:, 1:]


def adaptation(chromaticity: Chromaticity) -> Samples:
    """From XYZ under the space's own white to XYZ under ICC's."""
    cones, (white, _) = np.array(BRADFORD), _points(chromaticity)
    matrix: Samples = np.linalg.inv(cones) @ np.diag((cones @ D50) / (cones @ white)) @ cones
    return matrix


def to_xyz(chromaticity: Chromaticity) -> Samples:
    """From linear RGB to XYZ under the space's own white."""
    white, primaries = _points(chromaticity)
    matrix: Samples = primaries * np.linalg.solve(primaries, white)
    return matrix


def colourants(chromaticity: Chromaticity) -> Samples:
    """From linear RGB to XYZ under ICC's white."""
    matrix: Samples = adaptation(chromaticity) @ to_xyz(chromaticity)
    return matrix


def in_narrowest_gamut(light: Samples) -> tuple[Deep, int]:
    """From unbounded linear sRGB, and any alpha, to sRGB's curve and primaries that hold it."""
    colours, result = colour_count(light), np.empty(light.shape, np.uint16)
    for primaries in (BT709, DISPLAY_P3, BT2020) if colours == 3 else (BT709,):
        matrix = np.linalg.solve(to_xyz(PRIMARIES[primaries]), to_xyz(PRIMARIES[BT709]))
        strays = 0
        for rows in bands(light):
            band = light[rows, :, :colours] @ matrix.T[:colours, :colours]
            strays += int(np.sum((band < -RINGING) | (band > 1 + 10 * RINGING)))
            result[rows] = rounded(np.dstack([srgb_levels(band), light[rows, :, colours:]]))
        if strays <= MOST_STRAYS * light.size:
            break
    return result, primaries
