"""Adapts the Python engine, or a researcher's own, to the requests that the C code makes."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from hybridwebp.engine.examples import Examples, hybrid_basis
from hybridwebp.engine.learner import learn_basis
from hybridwebp.engine.models import model_basis
from hybridwebp.engine.neighbours import Neighbours
from hybridwebp.errors import EngineError, located
from hybridwebp.format.header import Coding
from hybridwebp.native.binding import WINDOW, Callback, Request

ORTHONORMAL_TOLERANCE = 1e-3


def _graph_neighbours(request: Request, coding: Coding) -> Neighbours:
    coefficients = np.frombuffer(request.coefficients, np.float32).reshape(-1, request.size)
    distances = np.frombuffer(request.distances, np.float32)
    examples = Examples(coefficients, distances, np.float32(request.step))
    window, place = np.zeros((0, 0), np.uint8), (request.x, request.y)
    return Neighbours(window, True, True, *place, coding.K, len(coefficients), examples)


def _neighbours(request: Request, coding: Coding) -> Neighbours:
    if request.coefficients:
        return _graph_neighbours(request, coding)
    window = np.frombuffer(request.window, np.uint8).reshape(WINDOW, WINDOW)
    has_left, has_top = bool(request.has_left), bool(request.has_top)
    samples = coding.paper().samples
    return Neighbours(window, has_left, has_top, request.x, request.y, coding.K, samples)


def python_engine(coding: Coding) -> Callback:
    return _paper_engine(coding) if coding.is_paper else _graph_engine(coding)


def _graph_engine(coding: Coding) -> Callback:
    identity = np.eye(16, dtype=np.float32)  # The covariance comes in the model's coordinates.

    def learn(request: Request) -> bytes:
        if request.covariance:  # Format 1 has no examples.
            covariance = np.frombuffer(request.covariance, np.float32).reshape(16, 16)
            return learn_basis(covariance, identity, coding.K).tobytes()
        neighbours = _neighbours(request, coding)
        return hybrid_basis(neighbours.residuals, neighbours.covariance, coding.K).tobytes()

    return learn


def _paper_engine(coding: Coding) -> Callback:
    options = coding.paper()
    model = model_basis(options.model)

    def learn(request: Request) -> bytes:
        covariance = _neighbours(request, coding).covariance
        return learn_basis(covariance, model, coding.K, options.solver, options.rho).tobytes()

    return learn


def _fault(result: ArrayLike, size: int) -> str | None:
    try:
        basis = np.asarray(result)
    except ValueError:
        return f"it is not a {size}x{size} array"
    if basis.shape != (size, size):
        return f"its shape is {basis.shape}, not {size, size}"
    if basis.dtype.kind not in "biuf" or not np.isfinite(basis).all():
        return "it holds values that are not finite real numbers"
    basis = basis.astype(np.float64).clip(-2, 2)
    if (error := abs(basis @ basis.T - np.eye(size)).max()) > ORTHONORMAL_TOLERANCE:
        return f"its rows are not orthonormal (off by {error:.2g})"
    return None


def own_engine(function: Callable[[Neighbours], ArrayLike], name: str, coding: Coding) -> Callback:
    def learn(request: Request) -> bytes:
        place = f"at {'macroblock' if coding.is_paper else 'block'} {request.x},{request.y}"
        try:
            basis = function(_neighbours(request, coding))
        except Exception as error:
            raise EngineError(f"engine {name} failed {place}: {located(error)}") from error
        if fault := _fault(basis, request.size):
            raise EngineError(f"engine {name} returned a bad basis {place}: {fault}")
        return np.asarray(basis, np.float32).tobytes()

    return learn
