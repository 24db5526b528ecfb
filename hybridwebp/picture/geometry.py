"""Turns and crops pixels, which changes no sample."""

from PIL import Image

from hybridwebp.errors import PictureError
from hybridwebp.picture.pixels import Pixels, size_of

Size = tuple[int, int]
Dpi = tuple[float, float]
Rectangle = tuple[int, int, int, int]  # Left, top, width and height.

# What makes each of EXIF's orientations upright.
TURNS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}
# The same for arrays: swap the axes, and then reverse the rows or the columns.
SIDEWAYS, REVERSED_ROWS, REVERSED_COLUMNS = (5, 6, 7, 8), (3, 4, 7, 8), (2, 3, 6, 7)


def upright(pixels: Pixels, orientation: int) -> Pixels:
    if orientation not in TURNS:
        return pixels
    if isinstance(pixels, Image.Image):
        return pixels.transpose(TURNS[orientation])
    swapped = pixels.swapaxes(0, 1) if orientation in SIDEWAYS else pixels
    down, across = (-1 if orientation in kind else 1 for kind in (REVERSED_ROWS, REVERSED_COLUMNS))
    return swapped[::down, ::across]


def cropped(pixels: Pixels, rectangle: Rectangle) -> Pixels:
    (left, top, width, height), (whole_width, whole_height) = rectangle, size_of(pixels)
    if not (0 <= left <= whole_width - width and 0 <= top <= whole_height - height):
        raise PictureError(
            f"the crop of {width}x{height} at {left},{top} does not lie within the picture, "
            f"which is {whole_width}x{whole_height}"
        )
    if isinstance(pixels, Image.Image):
        return pixels.crop((left, top, left + width, top + height))
    return pixels[top : top + height, left : left + width]


def turned_dpi(dpi: Dpi | None, orientation: int) -> Dpi | None:
    return (dpi[1], dpi[0]) if dpi and orientation in SIDEWAYS else dpi


def completed_size(wanted: Size, size: Size) -> Size:
    """Replaces a side of 0 by the nearest that keeps the aspect ratio."""
    width, height = size
    return (
        wanted[0] or max((wanted[1] * width + height // 2) // height, 1),
        wanted[1] or max((wanted[0] * height + width // 2) // width, 1),
    )


def size_within(box: Size, size: Size) -> Size:
    """Keeps the aspect ratio, and never enlarges. A side of 0 sets no limit."""
    width, height = (min(limit or side, side) for limit, side in zip(box, size, strict=True))
    is_wider = width * size[1] <= height * size[0]
    return completed_size((width, 0) if is_wider else (0, height), size)
