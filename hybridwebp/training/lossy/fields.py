"""Gaussian fields over a block and its boundary: where training starts, and its prior."""

import numpy as np
from scipy.fft import dctn

from hybridwebp.native.training import Family
from hybridwebp.training.lossy.tables import Reals

LINES = 2
MOST_OVERHANG = 16


def boundary_places(family: Family) -> list[tuple[int, int]]:
    """The (x, y) of each sample of HwBoundary."""
    width, height = family.width, family.height
    overhang, lines = min(height, MOST_OVERHANG), range(-1, -LINES - 1, -1)
    return [
        *((x, y) for y in lines[::-1] for x in lines[::-1]),
        *((x, y) for y in lines for x in range(width)),
        *((x, y) for x in lines for y in range(height)),
        *((width + x, -1) for x in range(overhang)),
        *((-1, height + y) for y in range(overhang)),
    ]


def with_dct(family: Family, rows: Reals) -> Reals:
    """Rows of a boundary and a block's samples, with the block's DCT in place of those."""
    boundary, block = np.split(rows, [-family.width * family.height], axis=1)
    turned = dctn(block.reshape(-1, family.height, family.width), axes=(1, 2), norm="ortho")
    return np.hstack([boundary, turned.reshape(block.shape)])


def _field(family: Family, angle: float, stretch: float, noise: float) -> Reals:
    """The covariance of a field that varies least along `angle`, less its boundary's mean."""
    boundary = boundary_places(family)
    block = [(x, y) for y in range(family.height) for x in range(family.width)]
    points = np.array(boundary + block, np.float32)
    dx, dy = (points[:, None] - points[None]).transpose(2, 0, 1)
    along, across = dx * np.cos(angle) + dy * np.sin(angle), dy * np.cos(angle) - dx * np.sin(angle)
    covariance = np.exp(-np.hypot(along / stretch, across) / np.sqrt(len(block)))
    n = len(boundary)
    covariance[:n, :n] += noise * np.eye(n)
    inner = (points.min(axis=1) == -1) & (points.max(axis=1) >= 0)
    inner &= (points < (family.width, family.height)).all(axis=1)
    for _ in range(2):
        covariance = with_dct(family, covariance - covariance[:, inner].mean(axis=1)[:, None]).T
    return np.asarray(covariance)


def seed_field(family: Family, graph: int) -> Reals:
    """Isotropic fields, then mild directions, then sharp ones; last, the learned mode's."""
    count = family.graphs
    plain, mild = 2, count // 4 - 2 * (count <= 8)
    sharp = count - plain - mild
    # A square's transposes cover the other half of the angles.
    span = np.pi / 2 if family.width == family.height else np.pi

    def angle(n: int, of: int) -> float:
        return span * (n + 0.5) / of - np.pi / 4 if span < np.pi else span * n / of

    seeds = [(0.0, 1.2, 0.05), (0.0, 1.2, 2.0)]
    seeds += [(angle(n, mild), 3.0, 0.3) for n in range(mild)]
    seeds += [(angle(n, sharp), 12.0, 0.02) for n in range(sharp)]
    if graph < count:
        return _field(family, *seeds[graph])
    field = _field(family, 0, 1, 1)
    end = len(boundary_places(family))
    overhangs = slice(end - 2 * min(family.height, MOST_OVERHANG), end)
    field[overhangs] = field[:, overhangs] = 0
    return field
