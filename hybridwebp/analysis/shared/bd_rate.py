"""The Bjontegaard delta rate of one picture's two curves, or the reason why there is none."""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from scipy.interpolate import PchipInterpolator

Curve = list[tuple[float, float]]  # Size and score.

LEAST_POINTS = 4
LEAST_OVERLAP = 0.5  # As a share of the anchor's range of scores.


class NoBdRateError(Exception):
    """The curves do not support a number. The message says why."""


class BeyondRangeError(NoBdRateError):
    """The tested curve is too good for a BD-rate, but `bound` is the most that one could be."""

    def __init__(self, reason: str, bound: float) -> None:
        super().__init__(reason)
        self.bound = bound


def _rising(points: Iterable[tuple[float, float]], whose: str, least_points: int) -> Curve:
    curve = sorted(set(points))
    if not all(math.isfinite(score) for _, score in curve):
        raise NoBdRateError(f"{whose} reaches an infinite score")
    if len(curve) < least_points:
        raise NoBdRateError(f"{whose} has fewer than {least_points} different points")
    for (size, score), (next_size, next_score) in pairwise(curve):
        if next_score == score:
            raise NoBdRateError(f"{whose} saturates")
        if next_score < score or next_size == size:
            raise NoBdRateError(f"{whose} is not monotonic")
    return curve


def _mean_log_size(curve: Curve, whose: str, low: float, high: float, least_gain: float) -> float:
    for (size, score), (next_size, next_score) in pairwise(curve):
        counts = next_score > low and score < high
        if counts and next_score - score < least_gain * math.log2(next_size / size):
            raise NoBdRateError(f"{whose} saturates")
    sizes, scores = np.transpose(curve)
    return float(PchipInterpolator(scores, np.log(sizes)).integrate(low, high)) / (high - low)


def _upper_bound(anchor: Curve, whose: str, test: Curve, least_gain: float) -> float:
    """Meets each of the anchor's scores with the smallest tested file that is at least as good."""
    low, high = anchor[0][1], anchor[-1][1]
    steps = sorted({low, high, *(score for _, score in test if low < score < high)})
    log_sizes = (
        (top - bottom) * math.log(min(size for size, score in test if score >= top))
        for bottom, top in pairwise(steps)
    )
    anchor_size = _mean_log_size(anchor, whose, low, high, least_gain)
    return 100 * math.expm1(sum(log_sizes) / (high - low) - anchor_size)


def bd_rate(
    anchor: Curve,
    test: Curve,
    least_gain: float,
    names: tuple[str, str] = ("the anchor", "the curve"),
    least_points: int = LEAST_POINTS,
) -> float:
    """How many percent more bytes `test` needs than `anchor`, at the scores that both reach.

    A curve saturates where doubling the bytes adds less than `least_gain` to the score.
    `names` are what a reason calls the two.
    """
    anchor_name, test_name = f"{names[0]}'s curve", names[1]
    anchor = _rising(anchor, anchor_name, least_points)
    least_overlap = LEAST_OVERLAP * (anchor[-1][1] - anchor[0][1])
    scores = [score for _, score in test]
    worst, best = min(scores), max(scores)
    if best == math.inf or (best >= anchor[-1][1] and anchor[-1][1] - worst < least_overlap):
        reason = f"{test_name} starts above the middle of {names[0]}'s range"
        raise BeyondRangeError(
            "a file is exact" if best == math.inf else reason,
            _upper_bound(anchor, anchor_name, test, least_gain),
        )
    test = _rising(test, test_name, least_points)
    low, high = max(anchor[0][1], test[0][1]), min(anchor[-1][1], test[-1][1])
    if high - low < least_overlap:
        raise NoBdRateError(f"{test_name} covers under half of {names[0]}'s range")
    anchor_size = _mean_log_size(anchor, anchor_name, low, high, least_gain)
    return 100 * math.expm1(_mean_log_size(test, test_name, low, high, least_gain) - anchor_size)
