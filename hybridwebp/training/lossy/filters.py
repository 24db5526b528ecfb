"""Fits the filter's weights: one set for each texture, added to one for each place in a block."""

import numpy as np

from hybridwebp.native.binding import constant
from hybridwebp.training.lossy.tables import Reals, Shorts, Tables, rounded

HALF = [(1, 0), (0, 1), (1, 1), (-1, 1), (2, 0), (0, 2)]
TAPS = HALF + [(-x, -y) for x, y in HALF]
NARROW, WIDE = 9 / 16, 3  # Limits, in steps.
TEXTURES, PLACES, BITS = constant("kTextures"), constant("kPlaces"), constant("kFilterBits")
TERMS = constant("kTerms")
RIDGE, SWEEPS = 20, 8


def _cells(plane: Reals) -> Reals:
    return plane.reshape(len(plane) // 4, 4, -1, 4).swapaxes(1, 2).reshape(-1, 16)


def _terms(steps: Reals, decoded: Shorts, source: Shorts) -> Reals:
    """For each cell and sample: the limited differences, and last the error, all in steps."""
    height, width = decoded.shape
    padded = np.pad(decoded.astype(np.float32), 2, "edge")
    shifted = [padded[2 + y :, 2 + x :][:height, :width] for x, y in TAPS]
    planes = np.stack(
        [_cells(each - decoded) for each in (*shifted, source.astype(np.float32))], -1
    )
    planes /= steps[:, None, None]
    narrow, wide = (planes[..., :-1].clip(-limit, limit) for limit in (NARROW, WIDE))
    pairs = wide[..., : len(HALF)] + wide[..., len(HALF) :]
    return np.concatenate([narrow, pairs, planes[..., -1:]], axis=-1)


class Filters:
    """Second moments of the terms, by group, texture, place and sample."""

    def __init__(self) -> None:
        self.moments: list[dict[tuple[int, int], Reals]] = [{}, {}]

    def add(self, log: Shorts) -> None:
        """`log` is a stream of HW_LOG_PLANES."""
        while len(log):
            group, width, height = log[:3].tolist()
            bands, log = np.split(log[3:], [35 * width * height // 16])
            cells, lines = np.split(bands.reshape(height // 16, -1), [3 * width], axis=1)
            steps, textures, places = cells.reshape(-1, 3).T
            planes = np.split(lines.reshape(height, -1), 2, axis=1)
            terms = _terms(steps.clip(min=1).astype(np.float32), *planes)
            keys = np.where(steps > 0, textures * PLACES + places, -1)
            for key in np.unique(keys[keys >= 0]).tolist():
                rows = terms[keys == key].swapaxes(0, 1)
                moments, at = self.moments[group], divmod(key, PLACES)
                moments[at] = moments.get(at, 0) + rows.swapaxes(1, 2) @ rows

    def store(self, tables: Tables) -> None:
        """Fits each set to what the other leaves, in turn."""
        narrow = len(TAPS)
        for group, moments in enumerate(self.moments):
            by_texture, by_place = np.zeros((TEXTURES, TERMS)), np.zeros((PLACES, 16, narrow))
            for _ in range(SWEEPS):
                left, right = np.zeros((TEXTURES, TERMS, TERMS)), np.zeros((TEXTURES, TERMS))
                for (texture, place), sums in moments.items():
                    left[texture] += sums[:, :-1, :-1].sum(axis=0)
                    taken = np.einsum("sij,sj->i", sums[:, :-1, :narrow], by_place[place])
                    right[texture] += sums[:, :-1, -1].sum(axis=0) - taken
                by_texture[:] = _solve(left, right)
                left, right = np.zeros((*by_place.shape, narrow)), np.zeros(by_place.shape)
                for (texture, place), sums in moments.items():
                    left[place] += sums[:, :narrow, :narrow]
                    right[place] += (
                        sums[:, :narrow, -1] - sums[:, :narrow, :-1] @ by_texture[texture]
                    )
                by_place[:] = _solve(left, right)
            tables["filters"][group]["textures"] = rounded(by_texture, BITS)
            tables["filters"][group]["places"] = rounded(by_place, BITS).swapaxes(1, 2)


def _solve(left: Reals, right: Reals) -> Reals:
    return np.linalg.solve(left + RIDGE * np.eye(left.shape[-1]), right[..., None])[..., 0]
