"""Gives pixels a new size, and says what that does to the labels beside them."""

from dataclasses import replace

from hybridwebp.picture.animation import framewise
from hybridwebp.picture.colour.description import Colour
from hybridwebp.picture.display import stored_colour
from hybridwebp.picture.geometry import Dpi, Size, size_within
from hybridwebp.picture.limits import check_room
from hybridwebp.picture.metadata.kept import Changes, truthful
from hybridwebp.picture.picture import Picture
from hybridwebp.picture.pixels import Pixels, as_image, size_of
from hybridwebp.picture.wishes import Wishes


def scaled(
    pixels: Pixels, dpi: Dpi | None, colour: Colour, size: Size, keeps_hidden: bool
) -> tuple[Pixels, Dpi | None]:
    """With the resolution that prints them at the same scale."""
    if size == (old := size_of(pixels)):
        return pixels, dpi
    from hybridwebp.picture.resizing import resized

    check_room(*size)
    dpi = dpi and (dpi[0] * size[0] / old[0], dpi[1] * size[1] / old[1])
    return resized(pixels, colour, size, keeps_hidden), dpi


def shrunk(picture: Picture, fit: Size) -> Picture:
    """A decoded picture within that box, at its own depth."""
    if picture.animation:
        return framewise(lambda each: shrunk(each, fit), picture)
    size = size_within(Wishes(fit=fit).fit or fit, picture.size)
    if size == picture.size:
        return picture
    colour = stored_colour(picture.cicp, picture.metadata, [])
    pixels, dpi = scaled(picture.pixels, picture.dpi, colour, size, keeps_hidden=False)
    metadata = truthful(picture.metadata, Changes(is_upright=False, size=size), [])
    pixels = pixels if picture.depth == 16 else as_image(pixels)
    return replace(picture, pixels=pixels, metadata=metadata, dpi=dpi)
