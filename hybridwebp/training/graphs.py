"""Fits each mode's predictor and transform to the covariance of its boundary and its pixels."""

import numpy as np
from numpy.typing import NDArray

from hybridwebp.native.binding import constant
from hybridwebp.training.tables import BASIS_ONE, FINE_ONE, STEP_ONE, Kind, Reals, Tables, rounded

# A mode keeps its predictor, and its transform leans on a plain one, as firmly as this many
# blocks would hold them. It matters only to modes that are seldom chosen.
PRIOR_BLOCKS = 20


def _positions(kind: Kind) -> Reals:
    """The (x, y) of the boundary's samples and then of the block's."""
    side = kind.side
    left = [(-1, y) for y in range(side * 3 // 2 - 1, -1, -1)]
    top = [(x, -1) for x in range(-1, 2 * side - 1)]
    return np.array(left + top + [(x, y) for y in range(side) for x in range(side)], float)


def _seed_graph(kind: Kind, angle: float, stretch: float, noise: float) -> tuple[Reals, Reals]:
    """The predictor and residual covariance of a field that varies least along `angle`."""
    points = _positions(kind)
    dx, dy = (points[:, None] - points[None]).transpose(2, 0, 1)
    along, across = dx * np.cos(angle) + dy * np.sin(angle), dy * np.cos(angle) - dx * np.sin(angle)
    covariance = np.exp(-np.hypot(along / stretch, across) / kind.side)
    n = kind.boundary
    covariance[:n, :n] += noise * np.eye(n)
    predictor = np.linalg.solve(covariance[:n, :n], covariance[:n, n:])
    return predictor, covariance[n:, n:] - covariance[n:, :n] @ predictor


def _plain_covariance(kind: Kind) -> Reals:
    covariance = _seed_graph(kind, 0, 1, 0.1)[1]
    normalised: Reals = covariance / covariance.diagonal().mean()
    return normalised


def _eigenvectors(covariance: Reals) -> Reals:
    """As rows, by falling variance, each with its largest entry positive."""
    rows = np.linalg.eigh(covariance)[1].T[::-1]
    signed: Reals = rows * np.sign(rows[np.arange(len(rows)), abs(rows).argmax(axis=1)])[:, None]
    return signed


def _leading_with(vector: Reals, covariance: Reals) -> Reals:
    """The covariance, changed so that the unit `vector` is its first eigenvector."""
    along = np.outer(vector, vector)
    rest = np.eye(len(vector)) - along
    changed: Reals = rest @ covariance @ rest + 2 * np.trace(covariance) * along
    return changed


def _set_transform(tables: Tables, kind: Kind, index: int, covariance: Reals) -> None:
    exact = index == kind.trained + constant("kExactTransform")
    if exact:
        # With a constant first vector, one value gives a flat area its exact colour.
        covariance = _leading_with(np.full(kind.pixels, 1 / kind.side), covariance)
    if kind.side == 16:
        grid = covariance.reshape(16, 16, 16, 16)
        marginals = [np.einsum("axbx->ab", grid), np.einsum("yayb->ab", grid)]
        if exact:
            marginals = [_leading_with(np.full(16, 1 / 4), marginal) for marginal in marginals]
        vertical, horizontal = map(_eigenvectors, marginals)
        separable = np.kron(vertical, horizontal)
        covariance = separable @ covariance @ separable.T
        order = np.argsort(-covariance.diagonal(), kind="stable")
        tables["vertical16"][index] = rounded(vertical, BASIS_ONE)
        tables["horizontal16"][index] = rounded(horizontal, BASIS_ONE)
        tables["order16"][index] = order
        covariance = covariance[np.ix_(order[:64], order[:64])]
    tables[f"bases{kind.suffix}"][index] = rounded(_eigenvectors(covariance), BASIS_ONE)


def seed_graphs(tables: Tables, kind: Kind) -> None:
    """Two isotropic modes, then sharp directional ones, then a few mild ones."""
    mild = kind.trained // 4
    sharp = kind.trained - mild - 2
    seeds = [(0.0, 1.0, 0.05), (0.0, 1.0, 2.0)]
    seeds += [(np.pi * n / sharp, 12.0, 0.01) for n in range(sharp)]
    seeds += [(np.pi * n / mild, 3.0, 0.3) for n in range(mild)]
    for mode, seed in enumerate(seeds):
        predictor, covariance = _seed_graph(kind, *seed)
        tables[f"predictors{kind.suffix}"][mode] = rounded(predictor, BASIS_ONE)
        _set_transform(tables, kind, mode, covariance)
    for index in range(kind.trained, kind.transforms):
        _set_transform(tables, kind, index, _plain_covariance(kind))


def block_moments(kind: Kind, log: NDArray[np.int16]) -> NDArray[np.float32]:
    """For each transform, the second moments of its blocks' boundaries and residuals."""
    records = log.reshape(-1, 2 + kind.boundary + kind.pixels)
    modes, steps = records[:, 0], records[:, 1] / STEP_ONE
    samples = records[:, 2:].astype(np.float32)
    residuals = samples[:, kind.boundary :]
    residuals /= FINE_ONE
    # Bits grow with the logarithm of energy, so a loud block counts no more than a quiet one.
    samples /= np.sqrt((residuals**2).mean(axis=1) + steps**2)[:, None]
    extra = np.where(modes == constant("kLearned"), constant("kLearnedTransform"), 0)
    transforms = np.where(modes < kind.trained, modes, kind.trained + extra)
    groups = [samples[transforms == index] for index in range(kind.transforms)]
    return np.array([group.T @ group for group in groups])


def refit_graphs(tables: Tables, kind: Kind, moments: Reals) -> None:
    n = kind.boundary
    prior = PRIOR_BLOCKS * _plain_covariance(kind)
    predictors = tables[f"predictors{kind.suffix}"]
    for index, moment in enumerate(moments):
        covariance = moment[n:, n:]
        if index < kind.trained:
            # The log holds residuals, so regression gives a correction to the predictor.
            correction = np.linalg.solve(moment[:n, :n] + PRIOR_BLOCKS * np.eye(n), moment[:n, n:])
            predictors[index] = rounded(predictors[index] + BASIS_ONE * correction)
            covariance = covariance - moment[n:, :n] @ correction
        _set_transform(tables, kind, index, covariance + prior)
