"""The paper's learner (its section 4): from a covariance and a model basis to a hybrid graph.

csrc/learner/ does the same float32 operations in the same order, and gives the same bits.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hybridwebp.engine import lagrangian
from hybridwebp.engine.exact import Floats, multiply, total, trace
from hybridwebp.engine.models import model_basis
from hybridwebp.errors import OptionError
from hybridwebp.format.options import PaperOptions, check_number
from hybridwebp.native import binding

MAX_ALTERNATIONS = 12
FULL_SWEEPS = binding.constant("kFullSweeps")
# Both are shares of the covariance's trace.
LEAST_VARIANCE = np.float32(2**-20)
SETTLED = 2**-10

Solver = Callable[[Floats, Floats, int], Floats]


@dataclass(frozen=True, eq=False)
class LearnedGraph:
    """A hybrid transform, and the graph whose eigenvectors it is."""

    basis: Floats  # 16 orthonormal rows; the first K are the model's.
    variances: Floats  # The paper's mu, one for each row. They never rise.

    @property
    def laplacian(self) -> NDArray[np.float64]:
        """The generalised graph Laplacian L over the block's 16 pixels, in row order."""
        basis = self.basis.astype(np.float64)
        return basis.T @ (basis / self.variances[:, None])


def eigenvectors(matrix: Floats, model: Floats, K: int, sweeps: int) -> Floats:
    """The model's first K rows, and then eigenvectors of `matrix`, which is in its coordinates."""
    matrix, basis = matrix.copy(), model.copy()
    binding.diagonalise(K, sweeps, matrix, basis)
    basis[K:] = basis[K + np.argsort(-matrix.diagonal()[K:], kind="stable")]
    return basis


def solve_exactly(covariance: Floats, model: Floats, K: int) -> Floats:
    """The closed form: the covariance's eigenvectors within the complement of the first K."""
    return eigenvectors(multiply(multiply(model, covariance), model.T), model, K, FULL_SWEEPS)


SOLVERS: dict[str, Solver] = {"exact": solve_exactly, "lagrangian": lagrangian.solve}


def ordered_variances(covariance: Floats, basis: Floats) -> Floats:
    """Each vector's share of the covariance, capped by that of the vector before it."""
    own = total((multiply(basis, covariance) * basis).T)
    return np.minimum.accumulate(np.maximum(own, LEAST_VARIANCE))


def project(covariance: Floats, basis: Floats) -> Floats:
    """The paper's Proj, on the covariance's side, once a solver has found the eigenvectors."""
    return multiply(basis.T, ordered_variances(covariance, basis)[:, None] * basis)


def alternate_with_lasso(
    covariance: Floats, rho: np.float32, model: Floats, K: int, solve: Solver
) -> tuple[Floats, Floats]:
    """Alternates a sweep of the dual graphical lasso with Proj. Returns basis and estimate."""
    estimate = covariance + rho * np.eye(16, dtype=np.float32)
    weights = np.zeros((16, 16), np.float32)
    for _ in range(MAX_ALTERNATIONS):
        previous = estimate.copy()
        binding.lasso_sweep(covariance, float(rho), estimate, weights)
        basis = solve(estimate, model, K)
        estimate = project(estimate, basis)
        if abs(estimate - previous).max() <= SETTLED:
            break
    return basis, estimate


def _learn(
    covariance: Floats, model: Floats, K: int, solver: str, rho: float
) -> tuple[Floats, Floats, np.float32]:
    """The basis, the covariance that it was fitted to, and the factor that scaled that."""
    size = trace(covariance)
    if not size > 0:
        return model, np.float32(rho) * np.eye(16, dtype=np.float32), np.float32(1)
    # With the estimate's trace at 1, the tolerances suit any contrast.
    scale = np.float32(1) / np.float32(size + np.float32(16) * np.float32(rho))
    scaled = covariance * scale
    if rho > 0:
        weight = np.float32(rho) * scale
        return *alternate_with_lasso(scaled, weight, model, K, SOLVERS[solver]), scale
    return SOLVERS[solver](scaled, model, K), scaled, scale


def learn_basis(
    covariance: Floats, model: Floats, K: int, solver: str = "exact", rho: float = 0.0
) -> Floats:
    return model if K == 16 else _learn(covariance, model, K, solver, rho)[0]


def learn_with_variances(
    covariance: Floats, model: Floats, K: int, solver: str = "exact", rho: float = 0.0
) -> LearnedGraph:
    basis, estimate, scale = _learn(covariance, model, K, solver, rho)
    return LearnedGraph(basis, ordered_variances(estimate, basis) / scale)


def learn_graph(
    covariance: ArrayLike, *, K: int = 4, model: str = "adst", solver: str = "exact", rho: float = 0
) -> LearnedGraph:
    """Learns the hybrid graph of a 16x16 covariance, exactly as the codec does."""
    check_number("K", K, 0, 16)
    options = PaperOptions(model=model, solver=solver, rho=rho)
    matrix = np.ascontiguousarray(covariance, np.float32)
    if matrix.shape != (16, 16) or not np.isfinite(matrix).all():
        raise OptionError("the covariance must be 16x16 finite numbers")
    return learn_with_variances(matrix, model_basis(model), K, solver, options.rho)
