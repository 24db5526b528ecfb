"""Resizes in linear light and floating point, with colour weighted by alpha."""

from contextlib import suppress

import numpy as np
from PIL import Image

from hybridwebp.picture.arrays import (
    BYTE_STEP,
    WHITE,
    Samples,
    bands,
    colour_count,
    has_alpha,
    rounded,
)
from hybridwebp.picture.colour.description import Colour
from hybridwebp.picture.colour.hdr import hdr_light
from hybridwebp.picture.colour.light import every_level, srgb_light
from hybridwebp.picture.geometry import Size
from hybridwebp.picture.pixels import Deep, Pixels

HIDDEN_WEIGHT = 1e-10  # Lets wholly transparent areas keep their colour, but give next to none.
LEAST_SLOPE = 1e-6  # Makes a curve with flat parts invertible.


def _light_of_levels(colour: Colour) -> Samples:
    levels = every_level()
    light = srgb_light(levels)
    if colour.cicp and colour.is_hdr:
        light = hdr_light(levels, colour.cicp[1])
    elif profile := colour.as_profile(grey=True):
        from hybridwebp.picture.colour.deep_transforms import grey_light

        with suppress(ValueError):  # What is done about a damaged profile is not decided here.
            light = grey_light(levels, profile)
    # In floating point, the shadows keep their precision only if black is 0.
    rising: Samples = np.maximum.accumulate(light) - light[0] + LEAST_SLOPE * levels
    return rising


def _resampled(plane: Image.Image, size: Size, kernel: Image.Resampling) -> Samples:
    return np.asarray(plane.resize(size, kernel))


def _nearby(extreme: np.ufunc, plane: Samples, size: Size) -> Samples:
    """The least or greatest of each 3x3 neighbourhood, stretched to `size`."""
    padded = np.pad(plane, 1, mode="edge")
    rows = extreme(extreme(padded[:-2], padded[1:-1]), padded[2:])
    both = extreme(extreme(rows[:, :-2], rows[:, 1:-1]), rows[:, 2:])
    return _resampled(Image.fromarray(both), size, Image.Resampling.NEAREST)


def _resized_plane(samples: Samples, size: Size) -> Samples:
    """Lanczos, held within the nearby values: in linear light its ringing blackens shadows."""
    plane = Image.fromarray(samples)
    smaller = (min(size[0], plane.width), min(size[1], plane.height))
    means = _resampled(plane, smaller, Image.Resampling.BOX)
    least, greatest = (_nearby(extreme, means, size) for extreme in (np.minimum, np.maximum))
    return _resampled(plane, size, Image.Resampling.LANCZOS).clip(least, greatest)


def resized(pixels: Pixels, colour: Colour, size: Size, keeps_hidden: bool) -> Deep:
    """Unless it `keeps_hidden`, the colour of wholly transparent pixels has no effect at all."""
    samples, light = np.atleast_3d(np.asarray(pixels)), _light_of_levels(colour)
    step = BYTE_STEP if isinstance(pixels, Image.Image) else 1
    result = np.empty((size[1], size[0], samples.shape[2]), np.uint16)
    weights = coverage = np.ones((1, 1), np.float32)
    if has_alpha(samples):
        weights = samples[..., -1] * np.float32(step / WHITE) + np.float32(HIDDEN_WEIGHT)
        coverage = _resized_plane(weights, size)
        result[..., -1] = rounded(coverage)
        if not keeps_hidden:
            weights[samples[..., -1] == 0] = 0
    levels = every_level()
    for channel in range(colour_count(samples)):
        plane = light[::step].astype(np.float32)[samples[..., channel]]
        plane *= weights
        plane = _resized_plane(plane, size) / coverage
        for rows in bands(result):
            result[rows, :, channel] = rounded(np.interp(plane[rows], light, levels))
    return result
