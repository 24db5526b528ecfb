"""Scales samples of more than 8 bits. Only such pictures pay for importing NumPy."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import ExifTags, Image

Samples = NDArray[Any]

BAND_ROWS = 64  # Keeps the floating-point copy small.
MOST_HIGHLIGHT = 16  # Floats up to here are taken for 0 to 1 with highlights, not for 0 to 255.
TWELVE_BITS = 4095
TIFF_UNSIGNED, TIFF_WHITE_IS_ZERO = (1,), 0


def _guess_range(samples: Samples, notes: list[str]) -> tuple[float, float]:
    """Black and white, where the type of the samples does not settle them."""
    finite = np.isfinite(samples)
    if not finite.all():
        notes.append("some samples are not finite: NaN became black, and infinity black or white")
    low, high = (float(end(samples, where=finite, initial=0)) for end in (np.min, np.max))
    if samples.dtype.kind == "f" and low >= 0 and high <= 1:
        return 0, 1
    white = 255 if MOST_HIGHLIGHT < high <= 255 and low >= 0 else max(high, 1)
    notes.append(
        f"the range of the samples is ambiguous: took {low:g} as black, {white:g} as white"
    )
    return low, white


def scale(samples: Samples, notes: list[str], bits: int | None = None) -> NDArray[np.uint8]:
    """`bits` is the depth of unsigned samples, if the file declares one."""
    if bits is None:
        black, white = _guess_range(samples, notes)
    else:
        black, white = 0, 2**bits - 1
        if bits == 16 and 0 < (high := samples.max()) <= TWELVE_BITS:
            notes.append(
                f"the range of the samples is ambiguous: they reach only {high} of {white}, "
                "so the picture is nearly black"
            )
    scaled = np.empty(samples.shape, np.uint8)
    for top in range(0, len(samples), BAND_ROWS):
        band = (samples[top : top + BAND_ROWS].astype(np.float64) - black) / (white - black)
        scaled[top : top + BAND_ROWS] = np.rint(np.nan_to_num(band).clip(0, 1) * 255)
    return scaled


def scale_grey(image: Image.Image, notes: list[str]) -> Image.Image:
    """From mode I;16, I or F to L, or to LA if there is a colour key."""
    samples = np.asarray(image)
    tags = getattr(image, "tag_v2", {})
    bits = None
    if image.mode.startswith("I;16") or (image.mode == "I" and image.format in ("PNG", "PPM")):
        bits = tags.get(ExifTags.Base.BitsPerSample, (16,))[0]
    elif tags and tags.get(ExifTags.Base.SampleFormat, TIFF_UNSIGNED) == TIFF_UNSIGNED:
        samples = samples.view(np.uint32)  # Pillow's mode I is signed.
    grey = scale(samples, notes, bits)
    # Pillow inverts these only up to 8 bits.
    if tags.get(ExifTags.Base.PhotometricInterpretation) == TIFF_WHITE_IS_ZERO:
        grey = 255 - grey
    result = Image.fromarray(grey)
    if isinstance(key := image.info.get("transparency"), int):
        result.putalpha(Image.fromarray(samples != key))
    return result
