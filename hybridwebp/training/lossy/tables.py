"""The parts of a model file, and the types that training shares."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hybridwebp.native import training as native

Reals = NDArray[np.floating[Any]]
Shorts = NDArray[np.int16]
Tables = NDArray[np.void]  # One HwTables or HwMotionTables.

FAMILIES = native.families(
    graphs=(16, 32, 16, 16, 32, 16, 8, 8, 8), reflections=(15, 24, 32, 24, 24, 24, 16, 16, 16)
)


def empty_tables(name: str = "HwTables") -> Tables:
    return np.zeros((), np.dtype(native.struct_type(name)))


def rounded(values: ArrayLike, bits: int) -> NDArray[np.int8]:
    """With that many fraction bits."""
    stored: NDArray[np.int8] = np.rint(np.asarray(values) * 2**bits).clip(-127, 127).astype(np.int8)
    return stored
