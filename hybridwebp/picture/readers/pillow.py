"""Reads what Pillow reads rightly, and any image that is already in memory."""

from dataclasses import replace
from typing import Any, BinaryIO

from PIL import Image

from hybridwebp.errors import PictureError
from hybridwebp.picture.colour import profiles
from hybridwebp.picture.colour.description import DAMAGED, declared_profile
from hybridwebp.picture.geometry import turned_dpi
from hybridwebp.picture.limits import check_size
from hybridwebp.picture.metadata.exif import Tag
from hybridwebp.picture.pixels import MODES
from hybridwebp.picture.readers.frames import at_frame, choose_frame, frames_of
from hybridwebp.picture.readers.labels import Labels, labels_of, tiff_iptc
from hybridwebp.picture.readers.source import CMYK_LOSS, Info, Source, without_colour

# A colour key is given at the file's depth, but Pillow widens the samples by these factors.
PNG_GREY_FACTORS = {"L;2": 85, "L;4": 17}
TIFF_UNSIGNED, TIFF_WHITE_IS_ZERO = (1,), 0
LOSS_OF_MODE = {
    "CMYK": CMYK_LOSS,
    **{mode: f"{mode} is converted to RGB" for mode in ("LAB", "HSV", "YCbCr")},
    **dict.fromkeys(("La", "RGBa"), "they are premultiplied by alpha"),
}


def _png_layout(image: Image.Image) -> str | None:
    """Pillow's raw mode for a PNG's samples, which it forgets once they are loaded."""
    tiles = getattr(image, "tile", None)
    return str(tiles[0].args) if image.format == "PNG" and tiles else None


def _with_key(image: Image.Image, key: object) -> Image.Image:
    keyed = image.copy()
    keyed.info["transparency"] = key
    return keyed.convert("RGBA" if image.mode == "RGB" else "LA")


def _keyed_grey(image: Image.Image, key: int, layout: str | None) -> Image.Image:
    factor = PNG_GREY_FACTORS.get(layout or "", 1)
    if layout is None and image.format == "PNG":
        # Already loaded, so only the levels in use can tell the depth.
        levels = [level for level, count in enumerate(image.histogram()) if count]
        for candidate in PNG_GREY_FACTORS.values():
            if key * candidate in levels and not any(level % candidate for level in levels):
                factor = candidate
                break
    return _with_key(image, key * factor)


def _from_palette(image: Image.Image) -> Image.Image:
    palette = image.getpalette() or []
    is_grey = palette[0::3] == palette[1::3] == palette[2::3]
    colour = image.convert("RGBA" if image.has_transparency_data else "RGB")
    return colour.convert(colour.mode.replace("RGB", "L")) if is_grey else colour


def _load(image: Any) -> None:
    if image.format != "TIFF" or not getattr(image, "filename", ""):
        image.load()
        return
    # Given a name, Pillow maps the file into memory, and scrambles one that is stored sideways.
    name, image.filename = image.filename, ""
    try:
        image.load()
    finally:
        image.filename = name


def _channels(image: Image.Image, layout: str | None) -> Image.Image:
    """In one of MODES, with any transparency as alpha: the image itself, if it is so already."""
    key = image.info.get("transparency")
    if image.mode == "RGB" and isinstance(key, tuple):
        is_deep = layout == "RGB;16B" or max(key) > 255
        return _with_key(image, tuple(value >> 8 for value in key) if is_deep else key)
    if image.mode == "L" and isinstance(key, int):
        return _keyed_grey(image, key, layout)
    if image.mode == "1" and isinstance(key, int):
        return _with_key(image.convert("L"), 255 if key else 0)  # Older Pillows give white as 1.
    if layout == "LA;16B":
        return image.convert("LA")  # Pillow opens it as RGBA.
    if image.mode in MODES:
        return image
    if image.mode in ("P", "PA"):
        return _from_palette(image)
    colour = "L" if image.mode in ("1", "La") else "RGB"
    return image.convert(colour + "A" if image.has_transparency_data else colour)


def _printed(image: Image.Image, info: Info, notes: list[str]) -> Image.Image:
    """From CMYK to sRGB."""
    profile = declared_profile(info, notes)
    if profile and profile[profiles.SPACE] == profiles.CMYK:
        from hybridwebp.picture.colour.shallow_transforms import through_profile

        try:
            return through_profile(image, profile)
        except ValueError:
            notes.append(DAMAGED)
    return image.convert("RGB")


def _deep_grey(image: Image.Image, labels: Labels) -> Source:
    """From mode I;16, I or F."""
    import numpy as np

    from hybridwebp.picture.readers.samples import keyed, source_of, usual_layout

    samples, tags, white = np.asarray(image), getattr(image, "tag_v2", {}), None
    if image.mode.startswith("I;16") or (image.mode == "I" and image.format in ("PNG", "PPM")):
        samples, white = samples.astype(np.uint16), 2 ** tags.get(Tag.BitsPerSample, (16,))[0] - 1
        if isinstance(key := image.info.get("transparency"), int):
            samples = keyed(samples, key)
    elif tags and tags.get(Tag.SampleFormat, TIFF_UNSIGNED) == TIFF_UNSIGNED:
        samples = samples.view(np.uint32)  # Pillow's mode I is signed.
    # Pillow inverts these only up to 8 bits.
    inverted = tags.get(Tag.PhotometricInterpretation) == TIFF_WHITE_IS_ZERO
    return source_of(samples, usual_layout(samples, white, inverted=inverted), labels)


def _is_cut_to_8_bits(image: Image.Image) -> bool:
    """Known only until the image is loaded."""
    tiles = getattr(image, "tile", None) or []
    return any(tile[0] == "SGI16" or (tile[0] == "sgi_rle" and tile[3][2] > 1) for tile in tiles)


def _loaded_labels(image: Image.Image) -> Labels:
    if image.format != "TIFF":
        _load(image)
        return labels_of(image)
    before = labels_of(image)
    _load(image)  # Pillow turns a TIFF as it loads it, and forgets that it has.
    dpi = turned_dpi(before.dpi, before.orientation)
    return Labels(tiff_iptc(getattr(image, "tag_v2", {})) | before.info, 1, dpi)


def read_current_frame(image: Image.Image, colour_info: Info | None = None) -> Source:
    """`colour_info` stands in for what the image says about its colour."""
    check_size(*image.size)
    layout, loss = _png_layout(image), LOSS_OF_MODE.get(image.mode)
    if _is_cut_to_8_bits(image) or (layout or "").endswith(";16B"):
        loss = "Pillow reads only 8 of their 16 bits"
    info, orientation, dpi = _loaded_labels(image)
    if colour_info is not None:
        info = without_colour(info) | colour_info
    if image.mode == "F" or image.mode.startswith("I"):
        return _deep_grey(image, Labels(info, orientation, dpi))
    notes: list[str] = []
    has_palette = image.mode in ("P", "PA")
    if image.mode == "CMYK":
        pixels, info = _printed(image, info, notes), without_colour(info)
    else:
        pixels = _channels(image, layout)
    return Source(pixels, info, orientation, dpi, loss, tuple(notes), has_palette=has_palette)


def read_image(image: Image.Image, frame: int | None) -> Source:
    """Leaves the image at the frame where it was, since it is the caller's."""
    with at_frame(image, frame):
        source = read_current_frame(image)
        if source.pixels is image and getattr(image, "is_animated", False):
            return replace(source, pixels=image.copy())
        return source


def read(file: BinaryIO, frame: int | None) -> Source:
    file.seek(0)
    image = Image.open(file)
    if image.format == "EPS":  # Pillow would run the file, as a program, in Ghostscript.
        raise PictureError("not a picture but PostScript: render it to PNG first")
    frames = frames_of(image)
    if (chosen := frames[choose_frame(len(frames), frame)]) != image.tell():
        image.seek(chosen)
    return read_current_frame(image)
