"""A model's integer tables as arrays, and the kinds of block that they serve."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hybridwebp.native import binding
from hybridwebp.native.binding import constant

Tables = dict[str, NDArray[np.int16]]
Reals = NDArray[np.float64]

BASIS_ONE = 1 << 12
FINE_ONE = 8  # A pixel's level, in residuals and in the source.
STEP_ONE = 64


@dataclass(frozen=True)
class Kind:
    suffix: str  # Of its tables' names.
    side: int
    trained: int
    transforms: int

    @property
    def pixels(self) -> int:
        return self.side**2

    @property
    def boundary(self) -> int:
        return self.side * 7 // 2


KINDS = tuple(
    Kind(suffix, side, constant(f"kTrained{name}"), constant(f"kTransforms{name}"))
    for suffix, side, name in (("4", 4, 4), ("8", 8, 8), ("16", 16, 16), ("_chroma", 8, "Chroma"))
)


def empty_tables() -> Tables:
    return {name: np.zeros(shape, np.int16) for name, shape in binding.table_shapes().items()}


def rounded(values: ArrayLike, one: float = 1) -> NDArray[np.int16]:
    scaled = np.rint(np.asarray(values) * one)
    integers: NDArray[np.int16] = scaled.clip(-(2**15), 2**15 - 1).astype(np.int16)
    return integers


def to_bytes(tables: Tables) -> bytes:
    return b"".join(tables[name].astype("<i2").tobytes() for name in binding.table_shapes())
