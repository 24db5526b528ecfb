"""Arithmetic on deep samples, a band at a time so that floating-point copies stay small."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from hybridwebp.picture.pixels import Deep, Pixels

Samples = NDArray[Any]

WHITE = 65535
BYTE_STEP = WHITE // 255
BAND_PIXELS = 1 << 18


def bands(samples: Samples) -> list[slice]:
    rows = max(BAND_PIXELS // samples.shape[1], 1)
    return [slice(top, top + rows) for top in range(0, len(samples), rows)]


def colour_count(samples: Samples) -> int:
    return 3 if samples.shape[2] > 2 else 1


def has_alpha(samples: Samples) -> bool:
    return colour_count(samples) < int(samples.shape[2])


def with_channels(samples: Samples, count: int) -> Samples:
    """Grey is repeated, and new alpha is opaque."""
    result = np.full((*samples.shape[:2], count), np.iinfo(samples.dtype).max, samples.dtype)
    result[..., : colour_count(result)] = samples[..., : colour_count(samples)]
    if has_alpha(samples) and has_alpha(result):
        result[..., -1] = samples[..., -1]
    return result


def rounded(fractions: Samples) -> Deep:
    """From 0 for black and 1 for white."""
    deep: Deep = np.rint(fractions.clip(0, 1) * WHITE).astype(np.uint16)
    return deep


def image_of(samples: NDArray[np.uint8]) -> Image.Image:
    return Image.fromarray(samples[..., 0] if samples.shape[2:] == (1,) else samples)


def narrowed(deep: Deep) -> Image.Image:
    narrow = np.empty(deep.shape, np.uint8)
    for rows in bands(deep):
        narrow[rows] = (deep[rows].astype(np.uint32) + BYTE_STEP // 2) // BYTE_STEP
    return image_of(narrow)


def widened(pixels: Pixels) -> Deep:
    if isinstance(pixels, Image.Image):
        deep: Deep = np.multiply(np.atleast_3d(np.asarray(pixels)), BYTE_STEP, dtype=np.uint16)
        return deep
    return np.ascontiguousarray(pixels)


def recoloured(deep: Deep, change: Callable[[Deep], Deep]) -> Deep:
    """`change` gets bands of the colour channels. Alpha stays as it is."""
    result, colours = deep.copy(), colour_count(deep)
    for rows in bands(deep):
        result[rows, :, :colours] = change(deep[rows, :, :colours])
    return result
