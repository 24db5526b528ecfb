"""Gives a decoded picture's colour the form that an output format can state."""

from hybridwebp.picture.colour.conversion import Room, in_srgb, is_srgb, settle_colour
from hybridwebp.picture.colour.description import SRGB, Colour
from hybridwebp.picture.colour.profiles import fitted
from hybridwebp.picture.display import stored_colour
from hybridwebp.picture.picture import Picture
from hybridwebp.picture.pixels import Pixels, as_image, is_grey
from hybridwebp.picture.writing.formats import Format, nearest_mode

MOST_JPEG_PROFILE = 255 * 65519  # In as many segments as can be numbered.


def settle_for(picture: Picture, target: Format, notes: list[str]) -> tuple[Pixels, Colour]:
    """With a tag comes a profile that says the same, for the viewers that know only those."""
    pixels, colour = picture.pixels, stored_colour(picture.cicp, picture.metadata, notes)
    depth, grey = picture.depth if target.holds_depth else 8, is_grey(pixels)
    too_long = target.family == "jpeg" and len(colour.profile or b"") > MOST_JPEG_PROFILE
    if not target.family or too_long:
        if not is_srgb(colour, grey):
            pixels = in_srgb(pixels, colour, notes)
        return pixels if depth == 16 else as_image(pixels), SRGB
    if not target.holds_depth and (picture.depth == 16 or colour.is_hdr):
        pixels, colour = settle_colour(pixels, colour, 8, Room.PROFILE, notes)
        pixels = as_image(pixels)
    grey = nearest_mode(picture.mode, target).startswith("L")
    # TIFF has no place for the tag itself, so its profile must be sure to agree.
    keeps_own = colour.profile and (target.family == "png" or not colour.cicp)
    profile = colour.profile if keeps_own else colour.as_profile(grey)
    return pixels, Colour(colour.cicp, profile and fitted(profile, grey))
