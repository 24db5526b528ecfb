import math

import bjontegaard
import numpy as np
import pytest

from hybridwebp.analysis.shared.bd_rate import BeyondRangeError, NoBdRateError, bd_rate

ANCHOR = [(100, 30), (200, 33), (400, 36), (800, 39)]


@pytest.mark.parametrize("seed", range(20))
def test_agrees_with_the_bjontegaard_package(seed):
    random = np.random.default_rng(seed)
    columns = []
    for count in (4, 5):
        columns += [
            random.uniform(1.3, 2, count).cumprod(),
            28 + random.uniform(2, 3, count).cumsum(),
        ]
    expected = bjontegaard.bd_rate(*columns, "pchip", require_matching_points=False, min_overlap=0)
    anchor, test = (list(zip(*pair, strict=True)) for pair in (columns[:2], columns[2:]))
    assert bd_rate(anchor, test[::-1], 0.5) == pytest.approx(expected, abs=1e-8)


def test_files_a_fifth_smaller_are_minus_twenty_percent_even_with_a_repeated_point():
    smaller = [(0.8 * size, score) for size, score in ANCHOR]
    assert bd_rate(ANCHOR, smaller + smaller[:1], 0.5) == pytest.approx(-20)


@pytest.mark.parametrize(
    ("scores", "reason"),
    [
        ((30, 34, 33, 39), "not monotonic"),
        ((30, 33, 36, 36), "saturates"),
        ((30, 33, 36, 36.01), "saturates"),
        ((30, 33, 36, math.inf), "infinite|exact"),
        ((38, 41, 44, 47), "under half|above the middle"),
        ((50, 53, 56, 59), "under half|above the middle"),
        ((30, 33, 39), "fewer than 4"),
    ],
)
def test_an_unfit_curve_gives_its_reason_on_either_side(scores, reason):
    unfit = list(zip((100, 200, 400, 800), scores, strict=False))
    for curves in ((ANCHOR, unfit), (unfit, ANCHOR)):
        with pytest.raises(NoBdRateError, match=reason):
            bd_rate(*curves, 0.5)


@pytest.mark.parametrize(
    ("test", "mean_size"),
    [
        ([(50, math.inf)] * 4, 50),
        ([(70, 50), (80, 53), (90, 56), (100, 59)], 70),
        ([(25, 36), (200, 45), (300, math.inf)], 50),  # 25 bytes for two thirds, and then 200.
    ],
)
def test_a_curve_that_is_too_good_gets_an_upper_bound(test, mean_size):
    with pytest.raises(BeyondRangeError) as caught:
        bd_rate(ANCHOR, test, 0.5)
    assert caught.value.bound == pytest.approx(100 * mean_size / math.sqrt(100 * 800) - 100)


def test_a_curve_that_is_too_poor_gets_no_bound():
    with pytest.raises(NoBdRateError) as caught:
        bd_rate(ANCHOR, [(size, score - 8) for size, score in ANCHOR], 0.5)
    assert not isinstance(caught.value, BeyondRangeError)


def test_saturation_beyond_the_shared_range_does_no_harm():
    assert bd_rate(ANCHOR, [*ANCHOR, (1600, 42), (6400, 42.1)], 0.5) == pytest.approx(0, abs=1e-9)
