"""Writes PNG and Netpbm of 16 bits, which Pillow cannot."""

import io
from collections.abc import Mapping
from typing import Any

import numpy as np
from PIL import Image

from hybridwebp.picture.arrays import WHITE, bands, colour_count, has_alpha, rounded
from hybridwebp.picture.pixels import Deep, mode_of
from hybridwebp.picture.writing.formats import LAID_ON_WHITE

LUMA = (0.299, 0.587, 0.114)  # As Pillow makes grey.
PNG_HEADER_BYTES = 33  # The signature and IHDR.


def in_mode(deep: Deep, mode: str, notes: list[str]) -> Deep:
    """Only the formats without alpha lack any mode."""
    if mode == mode_of(deep):
        return deep
    if has_alpha(deep) and deep[..., -1].min() < WHITE:
        notes.append(LAID_ON_WHITE)
    result = np.empty((*deep.shape[:2], len(mode)), np.uint16)
    for rows in bands(deep):
        band = deep[rows] / WHITE
        colours = band[..., : colour_count(deep)]
        if has_alpha(deep):
            colours = 1 - (1 - colours) * band[..., -1:]
        result[rows] = rounded(
            (colours @ LUMA)[..., None] if colours.shape[2] > len(mode) else colours
        )
    return result


def _png(deep: Deep, settings: Mapping[str, Any]) -> bytes:
    import imagecodecs

    # Pillow writes the chunks that describe the picture, for a stand-in of one pixel.
    Image.new(mode_of(deep), (1, 1)).save(buffer := io.BytesIO(), "PNG", **settings)
    stand_in = buffer.getvalue()
    described = stand_in[PNG_HEADER_BYTES : stand_in.rindex(b"IDAT") - 4]
    samples = deep[..., 0] if deep.shape[2] == 1 else deep
    bare = memoryview(imagecodecs.png_encode(samples, settings["compress_level"]))
    return b"".join([bare[:PNG_HEADER_BYTES], described, bare[PNG_HEADER_BYTES:]])


def _netpbm(deep: Deep) -> bytes:
    height, width, channels = deep.shape
    header = f"{'P6' if channels == 3 else 'P5'}\n{width} {height}\n{WHITE}\n"
    return b"".join([header.encode(), deep.astype(">u2").data])


def saved(deep: Deep, family: str | None, settings: Mapping[str, Any]) -> bytes:
    deep = np.ascontiguousarray(deep)
    return _png(deep, settings) if family == "png" else _netpbm(deep)
