"""Keeps the look of a picture, while its depth or the description of its colour changes."""

from enum import Enum, auto

from PIL import Image

from hybridwebp.picture.colour import profiles
from hybridwebp.picture.colour.cicp import BT2020, SRGB_TRANSFER
from hybridwebp.picture.colour.description import DAMAGED, SRGB, Colour, tagged
from hybridwebp.picture.pixels import Pixels, as_deep, as_image, is_grey

SRGB_TOLERANCE = 3  # In levels of 255: the profiles that are called sRGB differ by this much.


class Room(Enum):
    """What the destination can say about colour."""

    NOTHING = auto()
    PROFILE = auto()
    PROFILE_OR_TAG = auto()


def _through(pixels: Pixels, profile: bytes) -> Pixels:
    """To sRGB. Where the pixels or the profile are grey, only its curve applies."""
    profile_mode = "RGB" if profile[profiles.SPACE] == profiles.RGB else "L"
    curve_only = is_grey(pixels) or profile_mode == "L"
    if isinstance(pixels, Image.Image):
        from hybridwebp.picture.colour import shallow_transforms as shallow

        if curve_only:
            return shallow.through_curve(pixels, profile, profile_mode)
        return shallow.through_profile(pixels, profile)
    from hybridwebp.picture.colour import deep_transforms as deep

    return (deep.through_curve if curve_only else deep.through_profile)(pixels, profile)


def in_srgb(pixels: Pixels, colour: Colour, notes: list[str]) -> Pixels:
    """Never with fewer bits than it had."""
    if colour.cicp and colour.is_hdr:
        from hybridwebp.picture.colour.hdr import tone_mapped

        notes.append("tone-mapped the HDR picture for an ordinary screen")
        return tone_mapped(as_deep(pixels), colour.cicp)
    try:
        profile = colour.as_profile(is_grey(pixels))
        return _through(pixels, profile) if profile else pixels
    except ValueError:
        notes.append(DAMAGED)
        return pixels


def is_srgb(colour: Colour, grey: bool) -> bool:
    """Whether the description only says what is assumed without one."""
    if colour == SRGB or colour.is_hdr:
        return colour == SRGB
    from hybridwebp.picture.colour.shallow_transforms import largest_difference, probe

    failures: list[str] = []
    shown = as_image(in_srgb(probe(grey), colour, failures))
    return not failures and largest_difference(shown, probe(grey)) <= SRGB_TOLERANCE


def _perceptual(pixels: Pixels, colour: Colour, notes: list[str]) -> tuple[Pixels, Colour]:
    """Gives deep, nearly linear samples sRGB's curve, and keeps their gamut."""
    if isinstance(pixels, Image.Image) or not (profile := colour.as_profile(is_grey(pixels))):
        return pixels, colour
    from hybridwebp.picture.colour import deep_transforms as deep

    try:
        if not deep.would_band(profile):
            return pixels, colour
        if colour.cicp:
            return deep.through_curve(pixels, profile), tagged((colour.cicp[0], SRGB_TRANSFER))
        if curved := profiles.with_srgb_curve(profile):
            return deep.through_curve(pixels, profile), Colour(profile=curved)
        wide = (BT2020, SRGB_TRANSFER)
        return deep.through_profile(pixels, profile, wide), Colour(wide)
    except ValueError:
        notes.append(DAMAGED)
        return pixels, SRGB


def _can_stay(colour: Colour, grey: bool, depth: int, room: Room) -> bool:
    if colour.cicp and room is Room.PROFILE_OR_TAG:
        return depth == 16 or not colour.is_hdr
    if room is Room.NOTHING or grey or colour.is_hdr:
        return False
    return bool(colour.cicp) or (colour.profile or b"")[profiles.SPACE] == profiles.RGB


def settle_colour(
    pixels: Pixels,
    colour: Colour,
    depth: int,
    room: Room,
    notes: list[str],
    keeps_curve: bool = False,
) -> tuple[Pixels, Colour]:
    """Converts no more than it must, at the higher of the two depths. The caller rounds.

    The result has a tag, or a profile for RGB, or neither.
    """
    if depth == 16:
        pixels = as_deep(pixels)
    if not _can_stay(colour, is_grey(pixels), depth, room):
        pixels, colour = in_srgb(pixels, colour, notes), SRGB
    if not keeps_curve and not colour.is_hdr:
        pixels, colour = _perceptual(pixels, colour, notes)
    if colour.cicp and room is Room.PROFILE_OR_TAG:
        return pixels, Colour(colour.cicp)
    return pixels, Colour(profile=colour.as_profile(is_grey(pixels)))
