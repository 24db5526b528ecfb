"""How much of a block's energy each transform puts into its largest coefficients."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from hybridwebp.analysis.energy.blocks import LocalMean, Reals, stock_dc4_blocks
from hybridwebp.engine import model_basis
from hybridwebp.engine.neighbours import Pixels, nearest_blocks
from hybridwebp.format.options import Options, PaperOptions
from hybridwebp.native import binding


@dataclass(frozen=True)
class Settings:
    K: tuple[int, ...] = (1, 4)
    samples: tuple[int, ...] = (PaperOptions.samples,)
    solver: str = PaperOptions.solver
    rho: float = PaperOptions.rho
    local_mean: LocalMean = "none"
    quality: float = 75
    method: int = 4
    learn_from: Literal["decoded", "source"] = "decoded"  # No decoder has the source.

    def __post_init__(self) -> None:
        for K in self.K:
            for samples in self.samples:
                Options("paper", self.quality, self.method, K, None, samples, self.solver, self.rho)

    def learners(self) -> dict[str, tuple[int, int]]:
        """K and M of each learned transform, by name. K=0 is the KLT, and K=16 the ADST."""
        kept = dict.fromkeys(K for K in (0, *self.K) if K < 16)
        return {
            f"Hybrid K={K} M={M}" if K else f"KLT M={M}": (K, M) for K in kept for M in self.samples
        }


@dataclass(frozen=True)
class Compaction:
    """In percent. The lists run over the 1 to 16 largest coefficients."""

    cumulative_energy: list[float]
    standard_deviation: list[float]
    mean_cumulative_energy: float
    average_standard_deviation: float

    @classmethod
    def of_curves(cls, energy: Reals, deviation: Reals) -> Self:
        return cls(
            energy.tolist(), deviation.tolist(), float(energy.mean()), float(deviation.mean())
        )

    @classmethod
    def of_coefficients(cls, coefficients: Reals) -> Self:
        cumulative = np.sort(coefficients**2)[:, ::-1].cumsum(axis=1)
        shares = 100 * cumulative / cumulative[:, -1:]
        return cls.of_curves(shares.mean(axis=0), shares.std(axis=0))


@dataclass(frozen=True)
class Evaluation:
    blocks: int
    transforms: dict[str, Compaction]  # Empty if there are no blocks.


def evaluate(pixels: Pixels, settings: Settings) -> Evaluation:
    """The paper's evaluation of one RGB picture."""
    blocks = stock_dc4_blocks(pixels, settings.quality, settings.method, settings.local_mean)
    if not blocks.counted.any():
        return Evaluation(0, {})
    teachers = blocks.mimicked if settings.learn_from == "decoded" else blocks.residuals
    adst, learners = model_basis("adst"), settings.learners()
    learned: dict[str, list[Reals]] = {name: [] for name in learners}
    for row, column in np.unique(np.argwhere(blocks.counted) // 4 * 4, axis=0).tolist():
        macroblock = np.s_[row : row + 4, column : column + 4]
        residuals = blocks.residuals[macroblock][blocks.counted[macroblock]]
        places = nearest_blocks(column > 0, row > 0) + np.array([row - 4, column - 4])
        nearest = teachers[places[:, 0], places[:, 1]]
        for name, (K, M) in learners.items():
            samples = nearest[:M]
            covariance = (samples.T @ samples / max(len(samples), 1)).astype(np.float32)
            basis = binding.learn_basis(covariance, adst, K, settings.solver, settings.rho)
            learned[name].append(residuals @ np.frombuffer(basis, np.float32).reshape(16, 16).T)
    residuals = blocks.residuals[blocks.counted]
    coefficients = {
        "DCT": residuals @ model_basis("dct").T,
        "ADST": residuals @ adst.T,
        **{name: np.concatenate(parts) for name, parts in learned.items()},
    }
    transforms = {name: Compaction.of_coefficients(rows) for name, rows in coefficients.items()}
    return Evaluation(len(residuals), transforms)


def mean_of(evaluations: Sequence[Evaluation]) -> Evaluation:
    """Each picture counts the same, whatever its number of blocks."""
    transforms = {}
    for name in evaluations[0].transforms:
        each = [evaluation.transforms[name] for evaluation in evaluations]
        transforms[name] = Compaction.of_curves(
            np.mean([one.cumulative_energy for one in each], axis=0),
            np.mean([one.standard_deviation for one in each], axis=0),
        )
    return Evaluation(sum(evaluation.blocks for evaluation in evaluations), transforms)
