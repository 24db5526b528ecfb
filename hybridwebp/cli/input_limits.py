"""Sets up the picture libraries for a command, which unlike a library call owns its process."""

from collections.abc import Iterator
from contextlib import contextmanager

from PIL import Image

INPUT_PIXELS = 1 << 28  # Pillow refuses twice this, which would take 8 GB to encode.


def raise_pixel_limit() -> None:
    Image.MAX_IMAGE_PIXELS = INPUT_PIXELS


@contextmanager
def reading_large_pictures() -> Iterator[int | None]:
    """Yields Pillow's pixel limit, and puts a larger one in its place."""
    usual = Image.MAX_IMAGE_PIXELS
    raise_pixel_limit()
    try:
        yield usual
    finally:
        Image.MAX_IMAGE_PIXELS = usual
