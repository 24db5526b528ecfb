"""Sets up the picture libraries for a command, which unlike a library call owns its process."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from PIL import Image, _imaging

INPUT_PIXELS = 1 << 28  # Pillow refuses twice this, which would take 8 GB to encode.


@contextmanager
def reading_large_pictures() -> Iterator[int | None]:
    """Yields Pillow's pixel limit, and puts a larger one in its place."""
    # libtiff prints its own line about a damaged file, under a made-up name, before ours.
    with suppress(OSError, AttributeError):
        ctypes.CDLL(_imaging.__file__).TIFFSetErrorHandler(None)
    usual, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, INPUT_PIXELS
    try:
        yield usual
    finally:
        Image.MAX_IMAGE_PIXELS = usual
