"""Float32 linear algebra that gives the same bits on every machine.

NumPy's own sums and products choose their order by the processor. These run left to right,
as csrc/learner/matrix.h does.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]


def total(terms: Floats) -> Floats:
    """The sum along the first axis."""
    result: Floats = np.add.accumulate(terms, axis=0)[-1]
    return result


def dot(a: Floats, b: Floats) -> Floats:
    return total(a * b)


def trace(matrix: Floats) -> Floats:
    return total(matrix.diagonal())


def multiply(a: Floats, b: Floats) -> Floats:
    return total(a.T[:, :, None] * b[:, None, :]).copy()


def combine_rows(rows: Floats, weights: Floats) -> Floats:
    return total(weights[:, None] * rows) if len(rows) else np.zeros(16, np.float32)


def normalised(vector: Floats) -> Floats:
    length = np.sqrt(dot(vector, vector))
    return (vector / length).astype(np.float32) if length > 0 else vector
