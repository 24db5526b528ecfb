"""Fits the trained filter: least squares for each class of cell and each pixel in it."""

import numpy as np
from numpy.typing import NDArray

from hybridwebp.native.binding import constant
from hybridwebp.training.tables import FINE_ONE, Reals, Tables, rounded

NEAR, REACH = 3, 6
TAPS = [
    (x, y)
    for y in range(-NEAR, NEAR + 1)
    for x in range(-NEAR, NEAR + 1)
    if 0 < abs(x) + abs(y) <= NEAR
] + [(0, -REACH), (-REACH, 0), (REACH, 0), (0, REACH)]
CLASSES = constant("kFilterPlaces") * constant("kFilterTextures")
WEIGHT_ONE = 128
RIDGE = 30.0  # In cells whose differences all reach the limit. A rare class filters little.


def _cells(plane: NDArray[np.int16]) -> NDArray[np.int16]:
    rows, columns = plane.shape
    return plane.reshape(rows // 4, 4, columns // 4, 4).swapaxes(1, 2).reshape(-1, 16)


def add_moments(
    decoded: NDArray[np.uint8],
    source: NDArray[np.int16],
    classes: NDArray[np.int16],
    moments: NDArray[np.float32],
) -> None:
    """Adds one plane's second moments of the taps and the error. `classes` is (cells, 2)."""
    rows, columns = decoded.shape
    order = np.argsort(classes[:, 0], kind="stable")
    limits = classes[order, 1][:, None]
    padded = np.pad(decoded, REACH, mode="edge").astype(np.int16)
    centres = _cells(decoded.astype(np.int16))[order]
    samples = np.empty((16, len(TAPS) + 1, len(order)), np.float32)
    for tap, (x, y) in enumerate(TAPS):
        shifted = _cells(padded[REACH + y :, REACH + x :][:rows, :columns])[order]
        samples[:, tap] = (shifted - centres).clip(-limits, limits).T
    samples[:, -1] = (_cells(source)[order] / FINE_ONE - centres).T
    samples /= limits.T  # So that every quality counts alike.
    ends = np.searchsorted(classes[order, 0], np.arange(CLASSES + 1))
    for index in np.flatnonzero(np.diff(ends)):
        group = samples[:, :, ends[index] : ends[index + 1]]
        moments[index] += group @ group.swapaxes(1, 2)


def no_moments() -> NDArray[np.float32]:
    return np.zeros((CLASSES, 16, len(TAPS) + 1, len(TAPS) + 1), np.float32)


def refit_filters(tables: Tables, moments: Reals) -> None:
    weights = np.linalg.solve(
        moments[..., :-1, :-1] + RIDGE * np.eye(len(TAPS)), moments[..., :-1, -1:]
    )
    tables["filters"].reshape(-1)[:] = rounded(weights[..., 0].swapaxes(1, 2), WEIGHT_ONE).ravel()
