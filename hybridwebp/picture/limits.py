"""What makes a picture unusable, as a PictureError."""

from collections.abc import Iterator
from contextlib import contextmanager

from PIL import Image, UnidentifiedImageError

from hybridwebp.errors import HybridWebPError, PictureError
from hybridwebp.format.header import MAX_SIDE

SIDE_LIMIT = f"the format allows 1 to {MAX_SIDE} pixels a side"
SENSOR_DATA = "this is a camera's undeveloped sensor data (RAW): develop it to TIFF or PNG first"
# A decoder takes this many by default. It is a thousand frames of 1920x1080.
MAX_ANIMATION_PIXELS, MAX_FRAMES = 1 << 31, 65535
MAX_METADATA = 64 << 20  # Bytes in all, once inflated. Editors write a few megabytes at most.


def damaged(cause: str) -> PictureError:
    return PictureError(f"truncated or damaged picture: {cause}")


def unsupported(kind: str) -> PictureError:
    return PictureError(f"{kind} is not supported")


def check_size(width: int, height: int) -> None:
    if not (0 < width <= MAX_SIDE and 0 < height <= MAX_SIDE):
        raise PictureError(f"the picture is {width}x{height}, but {SIDE_LIMIT}")


def check_room(width: int, height: int, frames: int = 1) -> None:
    """For pixels yet to be allocated, which Pillow's guard against bombs does not see."""
    check_size(width, height)
    pixels, limit = width * height * frames, 2 * (Image.MAX_IMAGE_PIXELS or 0)
    if 0 < limit < pixels:
        raise PictureError(f"{pixels} pixels is too large: Pillow's limit is {limit} in all")


def check_frames(size: tuple[int, int], frames: int) -> None:
    """A few bytes can claim a frame, but each takes the time of a whole picture."""
    if frames > MAX_FRAMES or size[0] * size[1] * frames > MAX_ANIMATION_PIXELS:
        raise PictureError(
            f"the animation is too long, at {frames} frames of {size[0]}x{size[1]}: "
            f"the limits are {MAX_FRAMES} frames and {MAX_ANIMATION_PIXELS} pixels in all"
        )


def check_metadata(size: int) -> None:
    if size > MAX_METADATA:
        raise PictureError(f"the picture's metadata is over the limit of {MAX_METADATA >> 20} MB")


@contextmanager
def blaming_the_picture() -> Iterator[None]:
    """Readers report a bad file with almost any kind of exception."""
    try:
        yield
    except (HybridWebPError, MemoryError):
        raise
    except Image.DecompressionBombError as error:
        limit = 2 * (Image.MAX_IMAGE_PIXELS or 0)
        also = f", and Pillow {limit} pixels in all" if limit < MAX_SIDE**2 else ""
        raise PictureError(f"the picture is too large: {SIDE_LIMIT}{also}") from error
    except UnidentifiedImageError as error:
        raise damaged("a frame's header cannot be read") from error
    except NotImplementedError as error:
        raise unsupported(f"this kind of picture ({error})") from error
    except ImportError as error:
        raise PictureError(f"reading it needs a library that cannot be loaded: {error}") from error
    except Exception as error:
        if isinstance(error, OSError) and error.strerror:
            raise PictureError(error.strerror) from error
        raise damaged(" ".join(str(error).split()) or type(error).__name__) from error
