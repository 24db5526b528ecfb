"""The paper's own solver (its section 4.3.1): one vector at a time, by proximal gradient."""

import numpy as np

from hybridwebp.engine.exact import (
    Floats,
    combine_rows,
    dot,
    multiply,
    normalised,
    total,
    trace,
)

SQUARINGS = 10
MAX_STEPS = 64
LIFT = np.float32(2**-16)  # Lifts the complement above rounding noise where there is no rank.
NEGLIGIBLE = 2**-40
GAMMA = np.float32(1)
STEP = np.float32(0.5)  # 1 / the gradient's Lipschitz constant, which is 2 * GAMMA.
SETTLED = 2**-20


def _rescaled(matrix: Floats) -> Floats:
    """Scales to a trace of 1, and zeroes what a squaring would make subnormal."""
    size = trace(matrix)
    scaled = matrix * (np.float32(1) / size if size > NEGLIGIBLE else np.float32(0))
    return np.where((abs(scaled) > NEGLIGIBLE) & (abs(scaled) < 2), scaled, np.float32(0))


def top_eigenvector(covariance: Floats, projector: Floats) -> Floats:
    """The paper's e, but taken within the complement of the vectors chosen so far.

    The deflated matrix E is not positive semi-definite, and its own top eigenvector can lie in
    the span already chosen. Within the complement, E and the covariance are the same.
    """
    power = multiply(multiply(projector, covariance), projector)
    for _ in range(SQUARINGS):
        power = _rescaled(power)
        power = multiply(power, power)
    return normalised(power[np.argmax(power.diagonal())])


def align(target: Floats, chosen: Floats) -> Floats:
    """Maximises target . v in the unit ball, orthogonal to the rows of `chosen`."""
    vector, multipliers = target, np.zeros(len(chosen), np.float32)
    for _ in range(MAX_STEPS):
        overlaps = total((chosen * vector).T)
        gradient = combine_rows(chosen, multipliers + 2 * GAMMA * overlaps) - target
        multipliers = multipliers + GAMMA * overlaps
        previous, vector = vector, vector - STEP * gradient
        if dot(vector, vector) > 1:  # The proximal step: back onto the ball.
            vector = normalised(vector)
        if abs(vector - previous).max() <= SETTLED:
            break
    return normalised(vector)


def solve(covariance: Floats, model: Floats, K: int) -> Floats:
    basis = model.copy()
    projector = np.eye(16, dtype=np.float32)
    lifted = covariance + LIFT * projector
    for k in range(16):
        if k >= K:
            basis[k] = align(top_eigenvector(lifted, projector), basis[:k])
        projector -= np.outer(basis[k], basis[k])
    return basis
