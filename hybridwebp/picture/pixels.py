"""The two forms that samples take: a Pillow image for 8 bits, and an array for 16."""

from typing import TYPE_CHECKING, TypeAlias, cast

from PIL import Image

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Deep: TypeAlias = "NDArray[np.uint16]"  # (height, width, channels), with 65535 for white.
Pixels: TypeAlias = "Image.Image | Deep"
MODES = ("L", "LA", "RGB", "RGBA")  # By their number of channels.


def size_of(pixels: Pixels) -> tuple[int, int]:
    return pixels.size if isinstance(pixels, Image.Image) else (pixels.shape[1], pixels.shape[0])


def mode_of(pixels: Pixels) -> str:
    return pixels.mode if isinstance(pixels, Image.Image) else MODES[pixels.shape[2] - 1]


def depth_of(pixels: Pixels) -> int:
    return 8 if isinstance(pixels, Image.Image) else 16


def is_grey(pixels: Pixels) -> bool:
    return mode_of(pixels).startswith("L")


def least_alpha(pixels: Pixels) -> float:
    """From 0 to 1."""
    if not mode_of(pixels).endswith("A"):
        return 1
    if isinstance(pixels, Image.Image):
        return cast(int, pixels.getchannel("A").getextrema()[0]) / 255
    return int(pixels[..., -1].min()) / 65535


def in_mode(pixels: Pixels, mode: str) -> Pixels:
    """For a change that loses nothing."""
    if mode_of(pixels) == mode:
        return pixels
    if isinstance(pixels, Image.Image):
        return pixels.convert(mode)
    from hybridwebp.picture.arrays import with_channels

    return with_channels(pixels, len(mode))


def without_idle_alpha(pixels: Pixels) -> Pixels:
    return pixels if least_alpha(pixels) < 1 else in_mode(pixels, mode_of(pixels).rstrip("A"))


def as_image(pixels: Pixels) -> Image.Image:
    if isinstance(pixels, Image.Image):
        return pixels
    from hybridwebp.picture.arrays import narrowed

    return narrowed(pixels)


def as_deep(pixels: Pixels) -> Deep:
    from hybridwebp.picture.arrays import widened

    return widened(pixels)
