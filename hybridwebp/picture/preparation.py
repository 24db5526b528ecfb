"""The one path from a Source to the Picture that the encoder takes."""

from dataclasses import replace
from typing import Any

from PIL import Image

from hybridwebp.errors import PictureError
from hybridwebp.picture.colour.conversion import Room, is_srgb, settle_colour
from hybridwebp.picture.colour.description import SRGB, Colour, declared_colour, tagged
from hybridwebp.picture.colour.profiles import fitted
from hybridwebp.picture.geometry import completed_size, cropped
from hybridwebp.picture.limits import blaming_the_picture, check_room
from hybridwebp.picture.metadata import Dpi, kept_metadata
from hybridwebp.picture.picture import Picture as Picture
from hybridwebp.picture.pixels import Pixels, as_deep, as_image, depth_of, is_grey, size_of
from hybridwebp.picture.readers.in_memory import read_current_frame, read_image
from hybridwebp.picture.readers.source import Source
from hybridwebp.picture.wishes import METADATA_CHOICES as METADATA_CHOICES
from hybridwebp.picture.wishes import Wishes as Wishes

TWELVE_BITS = 4095


def _room(wishes: Wishes) -> Room:
    if wishes.metadata == "none":
        return Room.NOTHING
    return Room.PROFILE if wishes.plain else Room.PROFILE_OR_TAG


def _depth(source: Source, colour: Colour, wishes: Wishes) -> int:
    if wishes.plain:
        return 8
    if wishes.lossless:
        return wishes.depth or depth_of(source.pixels)
    return wishes.depth or (16 if colour.is_hdr and wishes.metadata != "none" else 8)


def _exact_colour(source: Source, colour: Colour, wishes: Wishes) -> Colour:
    """What to store beside samples that are not converted, if they can all be kept."""
    grey, loss = is_grey(source.pixels), source.loss
    if wishes.depth == 8 and depth_of(source.pixels) == 16:
        loss = loss or "--depth 8 would round its deeper samples"
    if wishes.metadata == "none" and not is_srgb(colour, grey):
        loss = loss or "--metadata none would convert them from their colour space to sRGB"
    if loss:
        raise PictureError(f"--lossless cannot keep this picture's samples: {loss}")
    if wishes.metadata == "none":
        return SRGB
    return Colour(colour.cicp, colour.profile and fitted(colour.profile, grey))


def _shaped(source: Source, colour: Colour, wishes: Wishes) -> tuple[Pixels, Dpi | None]:
    """Upright, cropped and resized, with the resolution that prints it at the same scale."""
    source = source.turned()
    pixels, dpi = source.pixels, source.dpi
    if wishes.crop:
        pixels = cropped(pixels, wishes.crop)
    old = size_of(pixels)
    if wishes.resize and (new := completed_size(wishes.resize, old)) != old:
        from hybridwebp.picture.resizing import resized

        check_room(*new)
        pixels = resized(pixels, colour, new)
        dpi = dpi and (dpi[0] * new[0] / old[0], dpi[1] * new[1] / old[1])
    return pixels, dpi


def _note_darkness(pixels: Pixels, notes: list[str]) -> None:
    """Instruments often put 10 or 12 bits into 16 without saying so."""
    if not isinstance(pixels, Image.Image) and 0 < (high := int(pixels.max())) <= TWELVE_BITS:
        notes.append(
            f"the range of the samples is ambiguous: they reach only {high} of 65535, "
            "so the picture is nearly black"
        )


def picture_of(source: Source, wishes: Wishes, spared: object = None) -> Picture:
    """`spared` is the caller's image, which may be shared but not changed."""
    notes = list(source.notes)
    colour = tagged(wishes.cicp) if wishes.cicp else declared_colour(source.info, notes)
    depth = _depth(source, colour, wishes)
    exact_colour = _exact_colour(source, colour, wishes) if wishes.lossless else None
    if depth == 8 and colour == SRGB:
        _note_darkness(source.pixels, notes)
    pixels, dpi = _shaped(source, colour, wishes)
    if exact_colour:
        pixels, colour = as_deep(pixels) if depth == 16 else as_image(pixels), exact_colour
    else:
        pixels, colour = settle_colour(pixels, colour, depth, _room(wishes), notes)
    metadata = kept_metadata(colour.profile, source.info, wishes, notes)
    if isinstance(pixels, Image.Image) and pixels is not spared:
        pixels.info = dict(metadata.items())  # What it inherited would be applied a second time.
    dpi = None if wishes.metadata == "none" else dpi
    return Picture(pixels, metadata, tuple(notes), colour.cicp, dpi)


def prepare(image: Any, frame: int | None = None, metadata: str = "icc", **wishes: Any) -> Picture:
    """Takes a Pillow image or an array, and the fields of Wishes.

    Never changes `image`, and shares its pixels if they are fit as they are.
    """
    checked = Wishes(metadata, **wishes)
    with blaming_the_picture():
        return picture_of(read_image(image, frame), checked, image)


def prepare_current_frame(
    image: Image.Image,
    metadata: str = "icc",
    *,
    turn: bool = True,
    colour_info: dict[Any, Any] | None = None,
    **wishes: Any,
) -> Picture:
    """`colour_info` stands in for the image's `info` as the word on its colour space."""
    checked = Wishes(metadata, **wishes)
    with blaming_the_picture():
        source = read_current_frame(image, colour_info)
        return picture_of(source if turn else replace(source, orientation=1), checked, image)
