"""The one path from a Source to the Picture that the encoder takes."""

from dataclasses import replace
from typing import Any

from PIL import Image, ImageChops

from hybridwebp.errors import OptionError, PictureError
from hybridwebp.picture.animation import Animation, rounded_times
from hybridwebp.picture.colour.conversion import Room, is_srgb, settle_colour
from hybridwebp.picture.colour.description import SRGB, Colour, declared_colour, tagged
from hybridwebp.picture.colour.profiles import fitted
from hybridwebp.picture.geometry import SIDEWAYS, Dpi, Size, completed_size, cropped, size_within
from hybridwebp.picture.limits import blaming_the_picture, check_metadata
from hybridwebp.picture.metadata.captions import CAPTION_KEYS, caption_names
from hybridwebp.picture.metadata.kept import NAMES, Changes, found_in, truthful
from hybridwebp.picture.picture import Picture as Picture
from hybridwebp.picture.pixels import (
    Pixels,
    as_deep,
    as_image,
    is_grey,
    least_alpha,
    mode_of,
    size_of,
)
from hybridwebp.picture.readers.in_memory import read_current_frame, read_image
from hybridwebp.picture.readers.source import Source
from hybridwebp.picture.shaping import scaled
from hybridwebp.picture.wishes import Wishes as Wishes

TWELVE_BITS = 4095


def _room(wishes: Wishes) -> Room:
    if wishes.metadata == "none":
        return Room.NOTHING
    return Room.PROFILE if wishes.plain else Room.PROFILE_OR_TAG


def _depth(source: Source, colour: Colour, wishes: Wishes) -> int:
    if wishes.plain:
        return 8
    stays_hdr = colour.is_hdr and not wishes.lossless and wishes.metadata != "none"
    return wishes.depth or (16 if stays_hdr else source.depth)


def _exact_colour(source: Source, colour: Colour, wishes: Wishes) -> Colour:
    """What to store beside samples that are not converted, if they can all be kept."""
    grey, loss = is_grey(source.pixels), source.loss
    if wishes.depth == 8 and source.depth == 16:
        loss = loss or "--depth 8 would round its deeper samples"
    if wishes.metadata == "none" and not is_srgb(colour, grey):
        loss = loss or "--metadata none would convert them from their colour space to sRGB"
    if loss:
        raise PictureError(f"--lossless cannot keep this picture's samples: {loss}")
    if source.attachments and wishes.metadata is None:
        raise PictureError(
            "--lossless cannot keep all of this file, which also holds "
            f"{', '.join(source.attachments)}: give --metadata all to keep the rest"
        )
    if wishes.metadata == "none":
        return SRGB
    return Colour(colour.cicp, colour.profile and fitted(colour.profile, grey))


def _grey_if_it_shows_so(image: Image.Image) -> Image.Image:
    """Takes RGBA from a palette, whose transparent entries must have no say in that."""
    red, green, blue, alpha = image.split()
    tints = ImageChops.lighter(ImageChops.difference(red, green), ImageChops.difference(red, blue))
    return image if ImageChops.darker(tints, alpha).getbbox() else Image.merge("LA", (red, alpha))


def _shaped(source: Source, colour: Colour, wishes: Wishes) -> tuple[Pixels, Dpi | None]:
    """Upright, cropped and resized."""
    source = source.turned()
    pixels = source.pixels
    if source.has_palette and mode_of(pixels) == "RGBA" and not wishes.keeps_hidden:
        pixels = _grey_if_it_shows_so(as_image(pixels))
    if wishes.crop:
        pixels = cropped(pixels, wishes.crop)
    size = size_of(pixels)
    size = completed_size(wishes.resize, size) if wishes.resize else size
    size = size_within(wishes.fit, size) if wishes.fit else size
    return scaled(pixels, source.dpi, colour, size, wishes.keeps_hidden)


def _note_darkness(pixels: Pixels, notes: list[str]) -> None:
    """Instruments often put 10 or 12 bits into 16 without saying so."""
    if not isinstance(pixels, Image.Image) and 0 < (high := int(pixels.max())) <= TWELVE_BITS:
        notes.append(
            f"the range of the samples is ambiguous: they reach only {high} of 65535, "
            "so the picture is nearly black"
        )


def _kept_metadata(
    source: Source, size: Size, wishes: Wishes, is_upright: bool, notes: list[str]
) -> dict[str, bytes]:
    """All but the profile. `size` is the one that the pixels have come to."""
    if not wishes.keeps_all_metadata:
        return {}
    found = found_in(source.info)
    check_metadata(sum(map(len, found.values())))
    if source.attachments:
        notes.append(f"left out {', '.join(source.attachments)}")
    if wishes.plain and (captions := {key: found.pop(key) for key in CAPTION_KEYS if key in found}):
        notes.append(f"the paper profile cannot hold {caption_names(captions)}: left out")
    is_reshaped = size != size_of(source.pixels) or source.orientation in SIDEWAYS
    erases = not wishes.keeps_hidden and least_alpha(source.pixels) == 0
    changes = Changes(
        is_upright=is_upright,
        size=size if is_reshaped or source.is_copy else None,
        is_cropped=wishes.crop is not None,
        may_hide=source.is_copy or erases,
    )
    return truthful(found, changes, notes)


def _lossy_colour(
    source: Source, pixels: Pixels, colour: Colour, wishes: Wishes, notes: list[str]
) -> tuple[Pixels, Colour]:
    depth, keeps_curve = _depth(source, colour, wishes), wishes.depth == 16
    if colour == SRGB and not keeps_curve:
        _note_darkness(source.pixels, notes)
    pixels, colour = settle_colour(pixels, colour, depth, _room(wishes), notes, keeps_curve)
    overrules_exif = wishes.keeps_all_metadata and source.info.get("adobe_rgb") is True
    if colour.profile and not overrules_exif and is_srgb(colour, grey=False):
        return pixels, SRGB  # The profile can take many times the bytes of a small picture.
    return pixels, colour


def _timed(animation: Animation, wishes: Wishes) -> Animation:
    if (times := wishes.durations) is not None:
        if not isinstance(times, tuple):
            times = (times,) * animation.count
        if len(times) != animation.count:
            raise OptionError(f"there are {len(times)} durations for {animation.count} frames")
        animation = animation.timed(rounded_times(times))
    return animation if wishes.loop is None else replace(animation, loop=int(wishes.loop))


def picture_of(
    source: Source, wishes: Wishes, spared: object = None, *, turn: bool = True
) -> Picture:
    """`spared` is the caller's image, which may be shared but not changed."""
    if animation := source.animation:
        still = replace(source, animation=None)

        def prepared(pixels: Pixels) -> Picture:
            return picture_of(replace(still, pixels=pixels), wishes, pixels, turn=turn)

        frames = _timed(animation, wishes).changed(lambda pixels: prepared(pixels).pixels)
        return replace(prepared(source.pixels), animation=frames, unrounded=None)
    notes, source = list(source.notes), source if turn else replace(source, orientation=1)
    colour = tagged(wishes.cicp) if wishes.cicp else declared_colour(source.info, notes)
    depth = _depth(source, colour, wishes)
    exact_colour = _exact_colour(source, colour, wishes) if wishes.lossless else None
    pixels, dpi = _shaped(source, colour, wishes)
    if exact_colour:
        colour = exact_colour
    else:
        pixels, colour = _lossy_colour(source, pixels, colour, wishes, notes)
    unrounded = as_deep(pixels) if wishes.keeps_unrounded and depth < source.depth else None
    pixels = as_deep(pixels) if depth == 16 else as_image(pixels)
    metadata = {"icc_profile": colour.profile} if colour.profile else {}
    metadata |= _kept_metadata(source, size_of(pixels), wishes, turn, notes)
    check_metadata(sum(map(len, metadata.values())))
    if isinstance(pixels, Image.Image) and pixels is not spared:
        pixels.info = dict(metadata.items())  # What it inherited would be applied a second time.
    return Picture(
        pixels,
        metadata,
        tuple(notes),
        colour.cicp,
        dpi=None if wishes.metadata == "none" else dpi,
        unrounded=unrounded,
        omitted=tuple(NAMES[key] for key in found_in(source.info) if key not in metadata),
        attachments=source.attachments,
    )


def prepare(image: Any, frame: int | None = None, **wishes: Any) -> Picture:
    """Takes a Pillow image or an array, and the fields of Wishes.

    Never changes `image`, and shares its pixels if they are fit as they are.
    """
    checked = Wishes(**wishes)
    with blaming_the_picture():
        return picture_of(read_image(image, frame), checked, image)


def prepare_current_frame(
    image: Image.Image, labels: dict[str, bytes], wishes: Wishes, frames: Source | None = None
) -> Picture:
    """As Pillow saves: with the metadata in `labels`, and of the image's own only the profile.

    With EXIF, the orientation is the caller's business. `frames` stand in for its pixels.
    """
    profile = labels.get("icc_profile")
    with blaming_the_picture():
        source = read_current_frame(image, None if profile is None else {"icc_profile": profile})
        source = replace(frames or source, info=source.info)
        info = source.info | dict.fromkeys([*NAMES, "XML:com.adobe.xmp"]) | found_in(labels)
        source, wishes = replace(source, info=info), replace(wishes, metadata="all")
        return picture_of(source, wishes, image, turn=not labels.get("exif"))
