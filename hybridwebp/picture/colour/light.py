"""From samples to linear light, and between primaries."""

import numpy as np

from hybridwebp.picture.arrays import WHITE, Samples
from hybridwebp.picture.colour.cicp import D50, SRGB_CURVE, Chromaticity

BRADFORD = ((0.8951, 0.2664, -0.1614), (-0.7502, 1.7135, 0.0367), (0.0389, -0.0685, 1.0296))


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
