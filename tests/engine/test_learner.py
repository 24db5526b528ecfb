"""Both engines' learners, against each other and against float64 NumPy, SciPy and scikit-learn."""

import numpy as np
import pytest
import scipy.fft
import scipy.linalg
from sklearn.covariance import graphical_lasso

from hybridwebp import OptionError
from hybridwebp.engine import Neighbours, lagrangian, learn_graph, learner, model_basis
from hybridwebp.engine.models import ZIGZAG
from hybridwebp.format.options import SOLVERS
from hybridwebp.native import binding
from tests.support import pictures

ADST = model_basis("adst")


def neighbours(index, samples=45, has_left=True, has_top=True):
    luma = np.asarray(pictures.photo(300, 300).convert("L"))
    window = luma[29 * index :, 31 * index :][:33, :33]
    return Neighbours(window, has_left, has_top, 16, 16, 4, samples)


COVARIANCES = [neighbours(index).covariance for index in range(8)]
AWKWARD = [
    neighbours(2, samples=1).covariance,
    neighbours(3, samples=4).covariance,
    np.zeros((16, 16), np.float32),
    np.eye(16, dtype=np.float32),
    np.full((16, 16), 65025, np.float32),
]


def test_the_models_are_the_adst_and_the_dct_in_zigzag_order():
    n = np.arange(4)
    adst = 2 / 3 * np.sin(np.pi * np.outer(2 * n + 1, n + 1) / 9)
    dct = scipy.fft.dct(np.eye(4), norm="ortho", axis=0)
    for name, vectors in (("adst", adst), ("dct", dct)):
        assert model_basis(name) == pytest.approx(np.kron(vectors, vectors)[list(ZIGZAG)], abs=2e-7)


def test_residuals_mimic_dc4_on_the_nearest_blocks():
    near = neighbours(4, samples=1)
    window = near.window.astype(int)
    prediction = (window[12, 21:25].sum() + window[13:17, 20].sum() + 4) // 8
    assert near.residuals.tolist() == [(window[13:17, 21:25] - prediction).ravel().tolist()]
    many = neighbours(4)
    assert many.covariance == pytest.approx(many.residuals.T @ many.residuals / 45, rel=1e-6)
    sides = [(True, True), (True, False), (False, True), (False, False)]
    assert [len(neighbours(4, 48, *has).residuals) for has in sides] == [48, 16, 16, 0]


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("rho", [0, 0.01, 3, 65025])
@pytest.mark.parametrize("K", [0, 4, 15, 16])
def test_bases_are_orthonormal_begin_with_the_model_and_match_the_native_twin(solver, rho, K):
    for covariance in COVARIANCES[:2] + AWKWARD:
        basis = learn_graph(covariance, K=K, solver=solver, rho=rho).basis
        assert basis @ basis.T == pytest.approx(np.eye(16), abs=1e-4)
        assert np.array_equal(basis[:K], ADST[:K])
        native = np.frombuffer(binding.learn_basis(covariance, ADST, K, solver, rho), np.float32)
        assert np.array_equal(native, basis.ravel())


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("K", [0, 1, 4, 7])
def test_solvers_find_the_eigenvectors_within_the_complement(solver, K):
    rest = ADST[K:].astype(float)
    for covariance in COVARIANCES:
        values = scipy.linalg.eigvalsh(rest @ covariance @ rest.T)[::-1]
        learned = learn_graph(covariance, K=K, solver=solver).basis[K:].astype(float)
        assert learned @ covariance @ learned.T == pytest.approx(
            np.diag(values), abs=1e-4 * values[0]
        )


def test_lagrangian_converges_to_exact():
    for covariance in COVARIANCES:
        exact, iterated = (learn_graph(covariance, solver=solver).basis for solver in SOLVERS)
        assert abs((exact * iterated).sum(axis=1)) == pytest.approx(1, abs=1e-3)


def test_proximal_gradient_removes_what_overlaps_the_chosen_vectors():
    target = np.random.default_rng(1).normal(size=16).astype(np.float32)
    target /= np.linalg.norm(target)
    expected = ADST[5:].T @ ADST[5:] @ target
    expected /= np.linalg.norm(expected)
    assert lagrangian.align(target, ADST[:5]) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_projection_is_idempotent(solver):
    def project(matrix):
        return learner.project(matrix, learner.SOLVERS[solver](matrix, ADST, 4))

    for covariance in COVARIANCES:
        once = project(covariance / np.trace(covariance))
        assert project(once) == pytest.approx(once, abs=1e-5)


@pytest.mark.parametrize("rho", [0.0005, 0.005])
def test_the_unconstrained_lasso_agrees_with_scikit_learn(rho):
    for covariance in COVARIANCES[:4]:
        # Without the ridge, scikit-learn gives these up as ill-conditioned.
        scaled = covariance / np.trace(covariance) + np.eye(16, dtype=np.float32) / 50
        # Penalising the diagonal as well is the same as adding rho to it first.
        estimate = scaled + np.float32(rho) * np.eye(16, dtype=np.float32)
        expected, _ = graphical_lasso(
            estimate.astype(float), rho, tol=1e-6, enet_tol=1e-8, max_iter=1000
        )
        weights = np.zeros((16, 16), np.float32)
        for _ in range(300):
            binding.lasso_sweep(scaled, rho, estimate, weights)
        assert estimate == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("rho", [0, 2])
def test_the_laplacian_has_the_basis_as_ordered_eigenvectors(rho):
    graph = learn_graph(COVARIANCES[3], rho=rho)
    assert (np.diff(graph.variances) <= 0).all()
    spectrum = graph.basis @ graph.laplacian @ graph.basis.T
    assert spectrum == pytest.approx(np.diag(1 / graph.variances), abs=1e-4 * spectrum.max())


def test_without_constraints_the_laplacian_inverts_the_covariance():
    covariance = COVARIANCES[3] + 5 * np.eye(16)
    product = learn_graph(covariance, K=0).laplacian @ covariance
    assert product == pytest.approx(np.eye(16), abs=2e-2)


def test_a_flat_neighbourhood_gives_the_model():
    assert np.array_equal(learn_graph(np.zeros((16, 16)), K=0).basis, ADST)


@pytest.mark.parametrize("covariance", [np.eye(4), np.full((16, 16), np.nan)])
def test_a_bad_covariance_is_refused(covariance):
    with pytest.raises(OptionError, match="16x16 finite"):
        learn_graph(covariance)
