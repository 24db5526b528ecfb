"""A decoded picture as a program that knows only 8 bits and profiles should get it."""

from collections.abc import Mapping

from PIL import Image

from hybridwebp.picture.colour.cicp import Cicp
from hybridwebp.picture.colour.conversion import Room, settle_colour
from hybridwebp.picture.colour.description import Colour, declared_colour
from hybridwebp.picture.pixels import Pixels, as_image, depth_of, is_grey


def stored_colour(cicp: Cicp | None, metadata: Mapping[str, bytes], notes: list[str]) -> Colour:
    return declared_colour({"cicp": cicp, "icc_profile": metadata.get("icc_profile")}, notes)


def for_display(pixels: Pixels, cicp: Cicp | None, metadata: Mapping[str, bytes]) -> Image.Image:
    """Its `info` has the metadata and a fitting profile. Only HDR changes 8-bit samples."""
    colour = stored_colour(cicp, metadata, [])
    if depth_of(pixels) == 16 or colour.is_hdr:
        pixels, colour = settle_colour(pixels, colour, 8, Room.PROFILE, [])
    image = as_image(pixels)
    image.info = {key: value for key, value in metadata.items() if key != "icc_profile"}
    if profile := colour.as_profile(is_grey(image)):
        image.info["icc_profile"] = profile
    return image
