"""The quality metrics. Each takes two 8-bit RGB arrays: the original and the decoded picture."""

import io
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy.ndimage import correlate1d

from hybridwebp.engine.neighbours import Pixels

Plane = NDArray[np.float32]

PEAK = 255
BT601_LUMA = (0.299, 0.587, 0.114)
# The constants of Wang, Simoncelli and Bovik's MS-SSIM.
SCALE_WEIGHTS = (0.0448, 0.2856, 0.3001, 0.2363, 0.1333)
LUMINANCE_FLOOR, CONTRAST_FLOOR = (0.01 * PEAK) ** 2, (0.03 * PEAK) ** 2
RADIUS = 5
_BELL = np.exp(-(np.arange(-RADIUS, RADIUS + 1) ** 2) / (2 * 1.5**2))
WINDOW = _BELL / _BELL.sum()
MS_SSIM_LEAST_SIDE = len(WINDOW) << (len(SCALE_WEIGHTS) - 1)
SSIMULACRA2_LEAST_SIDE = 225  # The least whose sixth scale has the 8 pixels that the package wants.


def _psnr(error: NDArray[np.floating]) -> float:
    mean_square = float(np.square(error).mean(dtype=np.float64))
    return 10 * math.log10(PEAK**2 / mean_square) if mean_square else math.inf


def psnr_rgb(original: Pixels, decoded: Pixels) -> float:
    return _psnr(np.subtract(original, decoded, dtype=np.float32))


def psnr_luma(original: Pixels, decoded: Pixels) -> float:
    error = np.subtract(original, decoded, dtype=np.float32)
    red, green, blue = (weight * error[..., at] for at, weight in enumerate(BT601_LUMA))
    return _psnr(red + green + blue)


def _local_mean(plane: Plane) -> Plane:
    """Only where the window fits. The result is transposed, as rows filter faster than columns."""
    across = correlate1d(plane, WINDOW)[:, RADIUS:-RADIUS]
    return correlate1d(np.ascontiguousarray(across.T), WINDOW)[:, RADIUS:-RADIUS]


def _halved(plane: Plane) -> Plane:
    even = plane[: len(plane) & ~1, : plane.shape[1] & ~1]
    quarters: Plane = even[::2, ::2] + even[::2, 1::2] + even[1::2, ::2] + even[1::2, 1::2]
    return quarters / np.float32(4)


def _ms_ssim_of_channel(first: Plane, second: Plane) -> float:
    # In terms of the sum and the difference, SSIM takes four filters in place of five, and
    # float32 keeps its precision where the pictures nearly agree.
    total, gap = first + second, first - second
    score = 1.0
    for scale, weight in enumerate(SCALE_WEIGHTS, 1):
        total_level, gap_level = _local_mean(total) ** 2, _local_mean(gap) ** 2
        total_spread = _local_mean(total * total) - total_level
        gap_spread = _local_mean(gap * gap) - gap_level
        similarity = 1 - 2 * gap_spread / (total_spread + gap_spread + 2 * CONTRAST_FLOOR)
        if scale == len(SCALE_WEIGHTS):
            similarity *= 1 - 2 * gap_level / (total_level + gap_level + 2 * LUMINANCE_FLOOR)
        score *= max(float(similarity.mean(dtype=np.float64)), 0.0) ** weight
        total, gap = _halved(total), _halved(gap)
    return score


def ms_ssim(original: Pixels, decoded: Pixels) -> float:
    scores = [
        _ms_ssim_of_channel(
            *(picture[..., at].astype(np.float32) for picture in (original, decoded))
        )
        for at in range(3)
    ]
    return sum(scores) / len(scores)


def ssimulacra2(original: Pixels, decoded: Pixels) -> float:
    from ssimulacra2 import compute_ssimulacra2

    files = io.BytesIO(), io.BytesIO()
    for file, pixels in zip(files, (original, decoded), strict=True):
        Image.fromarray(pixels).save(file, "BMP")
    return float(compute_ssimulacra2(*files))


def _decibels(similarity: float) -> float:
    return -10 * math.log10(1 - similarity) if similarity < 1 else math.inf


@dataclass(frozen=True)
class Metric:
    title: str
    axis: str
    compressai_key: str
    measure: Callable[[Pixels, Pixels], float]
    least_side: int = 1
    on_axis: Callable[[float], float] = float  # The scale of plots and of BD-rates.
    least_gain: float = 0.5  # On that scale. A curve that gains less as bytes double is saturated.
    if_smaller: str = ""

    @property
    def too_small(self) -> str:
        return f"the metric needs {self.least_side} pixels each way{self.if_smaller}"


METRICS = {
    "psnr_rgb": Metric("RGB PSNR", "RGB PSNR (dB)", "psnr-rgb", psnr_rgb),
    "psnr_luma": Metric("Luma PSNR", "Luma PSNR (dB)", "psnr-y", psnr_luma),
    "ms_ssim": Metric(
        "MS-SSIM", "MS-SSIM (dB)", "ms-ssim-rgb", ms_ssim, MS_SSIM_LEAST_SIDE, _decibels
    ),
    "ssimulacra2": Metric(
        "SSIMULACRA2",
        "SSIMULACRA2",
        "ssimulacra2",
        ssimulacra2,
        SSIMULACRA2_LEAST_SIDE,
        least_gain=1,
        if_smaller=", or its package disagrees with libjxl's program",
    ),
}
DEFAULT_METRICS = ("psnr_rgb", "psnr_luma", "ms_ssim")
