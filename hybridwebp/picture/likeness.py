"""How two pictures of one size, with as many frames, differ."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from hybridwebp.picture.arrays import WHITE, bands, with_channels
from hybridwebp.picture.colour.conversion import in_srgb
from hybridwebp.picture.display import stored_colour
from hybridwebp.picture.picture import Picture
from hybridwebp.picture.pixels import Deep, Pixels

BLOCK = 16


class Closeness(NamedTuple):
    """PSNRs. Colours are those that an sRGB screen shows, weighted by alpha."""

    colour: float
    worst_block: float
    alpha: float


def _as_rgba(pixels: Pixels) -> Iterator[Deep]:
    samples = np.atleast_3d(np.asarray(pixels))
    for rows in bands(samples):
        yield with_channels(samples[rows] * np.uint16(WHITE // np.iinfo(samples.dtype).max), 4)


def _bands(
    picture: Picture, change: Callable[[Pixels], Pixels] = lambda same: same
) -> Iterator[Deep]:
    """Of every frame."""
    for pixels, _ in picture.animation or [(picture.pixels, 0)]:
        yield from _as_rgba(change(pixels))


def changed_pixels(first: Picture, second: Picture) -> tuple[int, int]:
    """How many differ in any sample, and how many of those are wholly transparent in both."""
    changed = hidden = 0
    for one, other in zip(_bands(first), _bands(second), strict=True):
        differs = (one != other).any(axis=2)
        changed += int(differs.sum())
        hidden += int((differs & ((one[..., 3] | other[..., 3]) == 0)).sum())
    return changed, hidden


def _shown(picture: Picture) -> Iterator[Deep]:
    colour = stored_colour(picture.cicp, picture.metadata, [])
    return _bands(picture, lambda pixels: in_srgb(pixels, colour, []))


def _decibels(error: float) -> float:
    return -10 * math.log10(error) if error else math.inf


def closeness(original: Picture, copy: Picture) -> Closeness:
    colour = alpha = weight = worst = 0.0
    for one, other in zip(_shown(original), _shown(copy), strict=True):
        errors = np.square((one.astype(np.float32) - other) / WHITE)
        opacity = np.minimum(one[..., 3], other[..., 3]) / WHITE
        blocks = errors[..., :3].mean(axis=2) * opacity
        for axis, side in enumerate(opacity.shape):
            blocks = np.add.reduceat(blocks, range(0, side, BLOCK), axis)
        colour, worst = colour + blocks.sum(), max(worst, blocks.max())
        alpha, weight = alpha + float(errors[..., 3].sum()), weight + opacity.sum()
    frames = original.animation.count if original.animation else 1
    means = colour / (weight or 1), worst / BLOCK**2, alpha / math.prod(original.size) / frames
    return Closeness(*map(_decibels, means))
