"""Finds the quality that meets a target size or PSNR."""

import math
from collections.abc import Callable

from PIL import Image, ImageChops

from hybridwebp.errors import OptionError
from hybridwebp.picture.picture import Picture
from hybridwebp.picture.pixels import Deep

HUNDREDTHS = 100  # The header's unit of quality.
BEST = 100 * HUNDREDTHS
SIZE_PROMISE = 0.97
# Close enough to stop searching.
SIZE_AIM = 0.99
PSNR_AIM = 0.05
BAND_ROWS = 128

Encode = Callable[[float], bytes]


def measure_psnr(original: Picture, decoded: Picture) -> float:
    """Over the colour channels of the pixels that are not wholly transparent."""
    if original.deep is not None and decoded.deep is not None:
        squares, samples = _deep_errors(original.deep, decoded.deep)
    else:
        squares, samples = _errors(original.image, decoded.image)
    peak = 2**original.depth - 1
    return 10 * math.log10(peak**2 * samples / squares) if squares else math.inf


def _deep_errors(original: Deep, decoded: Deep) -> tuple[int, int]:
    squares = samples = 0
    has_alpha = original.shape[2] % 2 == 0
    for first, second in zip(original, decoded, strict=True):
        errors = first.astype("int64") - second
        if has_alpha:
            errors = errors[first[:, -1] > 0, :-1]
        squares += int((errors * errors).sum())
        samples += errors.size
    return squares, samples


def _errors(original: Image.Image, decoded: Image.Image) -> tuple[int, int]:
    """The sum of their squares, and how many there are."""
    squares = samples = 0
    for top in range(0, original.height, BAND_ROWS):
        box = (0, top, original.width, min(top + BAND_ROWS, original.height))
        band = original.crop(box)
        visible = band.getchannel("A").point([0] + [255] * 255) if "A" in band.mode else None
        counts = ImageChops.difference(band, decoded.crop(box)).histogram(visible)
        colour_counts = counts[:-256] if visible else counts
        squares += sum(count * (index % 256) ** 2 for index, count in enumerate(colour_counts))
        samples += sum(colour_counts)
    return squares, samples


def fit_size(encode: Encode, size: int, notes: list[str]) -> bytes:
    """The largest file found that is no larger than `size`."""
    low, high, best, smallest = 0, BEST, b"", math.inf
    while low <= high and len(best) < SIZE_AIM * size:
        quality = _next_quality(low, high)
        data = encode(quality / HUNDREDTHS)
        smallest = min(smallest, len(data))
        if len(data) <= size:
            low, best = quality + 1, max(best, data, key=len)
        else:
            high = quality - 1
    if not best:
        raise OptionError(f"cannot reach {size} bytes: the smallest file has {smallest}")
    if len(best) < SIZE_PROMISE * size:
        cause = "even quality 100 needs no more" if low > BEST else "the next quality is too large"
        notes.append(f"cannot come within 3% of {size} bytes: wrote {len(best)}, since {cause}")
    return best


def reach_psnr(encode: Encode, measure: Callable[[bytes], float], psnr: float) -> bytes:
    """The smallest file found that has at least `psnr`."""
    low, high, best, highest = 0, BEST, b"", -math.inf
    while low <= high:
        quality = _next_quality(low, high)
        data = encode(quality / HUNDREDTHS)
        reached = measure(data)
        highest = max(highest, reached)
        if reached < psnr:
            low = quality + 1
            continue
        high, best = quality - 1, min(best or data, data, key=len)
        if reached <= psnr + PSNR_AIM:
            break
    if not best:
        most = math.floor(100 * highest) / 100
        raise OptionError(f"cannot reach {psnr:g} dB: the best file has {most:.2f} dB")
    return best


def _next_quality(low: int, high: int) -> int:
    """Bisects, but tries an end of the scale once near it: the target may lie beyond."""
    if high - low < BEST // 8 and (low == 0 or high == BEST):
        return BEST if high == BEST else 0
    return (low + high) // 2
