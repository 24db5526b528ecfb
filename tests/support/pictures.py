"""Pictures that the tests share. The photos come with scikit-image."""

from functools import cache

import numpy as np
from PIL import Image, ImageDraw
from skimage import data


@cache
def _whole_photo(name):
    return Image.fromarray(getattr(data, name)())


def photo(width=96, height=80, name="astronaut"):
    """A crop of astronaut, chelsea or coffee (colour), or of camera or brick (grey)."""
    whole = _whole_photo(name)
    left, top = min(150, whole.width - width), min(60, whole.height - height)
    return whole.crop((left, top, left + width, top + height))


def noise(width=48, height=40, channels=3, seed=0):
    shape = (height, width, channels)
    return Image.fromarray(np.random.default_rng(seed).integers(0, 256, shape, np.uint8))


def flat(width=40, height=40, colour=(90, 160, 40)):
    return Image.new("RGB", (width, height), colour)


def text(width=208, height=96):
    image = Image.new("RGB", (width, height), "white")
    for line, top in enumerate(range(2, height, 13)):
        colour = ("black", "navy", "darkred")[line % 3]
        ImageDraw.Draw(image).text((3 + line, top), "graphs learn from graphs " * 9, fill=colour)
    return image


def psnr(first, second):
    error = np.asarray(first, float) - np.asarray(second, float)
    return 10 * np.log10(255**2 / max((error**2).mean(), 1e-9))
