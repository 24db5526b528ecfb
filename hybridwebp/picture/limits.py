"""What makes a picture unusable, as a PictureError."""

from collections.abc import Iterator
from contextlib import contextmanager

from PIL import Image

from hybridwebp.errors import HybridWebPError, PictureError
from hybridwebp.format.header import MAX_SIDE

SIDE_LIMIT = f"the format allows 1 to {MAX_SIDE} pixels a side"


def check_size(width: int, height: int) -> None:
    if not (0 < width <= MAX_SIDE and 0 < height <= MAX_SIDE):
        raise PictureError(f"the picture is {width}x{height}, but {SIDE_LIMIT}")


@contextmanager
def blaming_the_picture() -> Iterator[None]:
    """Pillow's readers report a bad file with almost any kind of exception."""
    try:
        yield
    except (HybridWebPError, MemoryError):
        raise
    except Image.DecompressionBombError as error:
        cause = str(error).partition(" exceeds")[0].lower()
        limit = 2 * (Image.MAX_IMAGE_PIXELS or 0)
        also = f", and Pillow {limit} pixels in all" if limit < MAX_SIDE**2 else ""
        raise PictureError(f"{cause} is too large: {SIDE_LIMIT}{also}") from error
    except Exception as error:
        if isinstance(error, OSError) and error.strerror:
            raise PictureError(error.strerror) from error
        cause = str(error) or type(error).__name__
        raise PictureError(f"truncated or damaged picture: {cause}") from error
