"""Writes PNG, TIFF and Netpbm of 16 bits, which Pillow cannot."""

import io
from collections.abc import Mapping
from typing import Any

import numpy as np
from PIL import Image

from hybridwebp.picture.arrays import WHITE, bands, colour_count, has_alpha, rounded
from hybridwebp.picture.metadata.exif import EXIF_PREFIX, Tag
from hybridwebp.picture.pixels import Deep, mode_of
from hybridwebp.picture.writing.formats import LAID_ON_WHITE

LUMA = (0.299, 0.587, 0.114)  # As Pillow makes grey.
PNG_HEADER_BYTES = 33  # The signature and IHDR.
TIFF_BLACK_IS_ZERO, TIFF_RGB, TIFF_STRAIGHT_ALPHA, TIFF_INCH = 1, 2, 2, 2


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


def _tiff(deep: Deep, settings: Mapping[str, Any]) -> bytes:
    """One directory and one strip. Unlike tifffile, Pillow can write EXIF's subdirectories."""
    height, width, channels = deep.shape
    tags = settings.get("tiffinfo") or Image.Exif()
    tags.endian = "<"
    tags.update(
        {
            Tag.ImageWidth: width,
            Tag.ImageLength: height,
            Tag.BitsPerSample: (16,) * channels,
            Tag.Compression: 1,
            Tag.PhotometricInterpretation: TIFF_RGB if channels > 2 else TIFF_BLACK_IS_ZERO,
            Tag.StripOffsets: 0,  # Pillow adds the size of the directory.
            Tag.SamplesPerPixel: channels,
            Tag.RowsPerStrip: height,
            Tag.StripByteCounts: deep.nbytes,
        }
    )
    if has_alpha(deep):
        tags[Tag.ExtraSamples] = TIFF_STRAIGHT_ALPHA
    if "icc_profile" in settings:
        tags[Tag.InterColorProfile] = settings["icc_profile"]
    if "dpi" in settings:
        tags[Tag.XResolution], tags[Tag.YResolution] = settings["dpi"]
        tags[Tag.ResolutionUnit] = TIFF_INCH
    return b"".join([tags.tobytes().removeprefix(EXIF_PREFIX), deep.astype("<u2", copy=False).data])


def _netpbm(deep: Deep) -> bytes:
    height, width, channels = deep.shape
    header = f"{'P6' if channels == 3 else 'P5'}\n{width} {height}\n{WHITE}\n"
    return b"".join([header.encode(), deep.astype(">u2").data])


def saved(deep: Deep, family: str | None, settings: Mapping[str, Any]) -> bytes:
    deep = np.ascontiguousarray(deep)
    return {"png": _png, "tiff": _tiff}[family](deep, settings) if family else _netpbm(deep)
