"""An engine of your own: a KLT that leans on the model where the neighbours say little.

hybridwebp encode in.png out.hwebp --profile paper --engine examples/klt_engine.py:shrunk_klt
hybridwebp decode out.hwebp back.png --engine examples/klt_engine.py:shrunk_klt
"""

import numpy as np
from numpy.typing import NDArray

from hybridwebp.engine import Neighbours, model_basis

ADST = model_basis("adst").astype(np.float64)


def shrunk_klt(neighbours: Neighbours) -> NDArray[np.float64]:
    covariance = neighbours.covariance
    # The paper profile's residuals are pixels; the graph profile's are in the model's basis.
    model = ADST if neighbours.window.size else np.eye(len(covariance))
    prior = model.T @ np.diag(0.7 ** np.arange(len(model))) @ model
    _, vectors = np.linalg.eigh(covariance + prior * (1 + np.trace(covariance)) / 4)
    basis = vectors.T[::-1]  # One vector to a row, the most energetic first.
    # LAPACK's last bits differ between machines, so decode such a file where it was written.
    return np.array([row * np.sign(row[abs(row).argmax()]) for row in basis])
