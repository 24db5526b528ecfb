"""Reads a caller's image or array.

An image that Pillow has not loaded is read from its open stream, like a file. Whatever the caller
has changed in its `info` still counts.
"""

from contextlib import suppress
from dataclasses import replace
from typing import Any, BinaryIO

from PIL import Image

from hybridwebp.errors import PictureError
from hybridwebp.picture.attachments import attachments_of
from hybridwebp.picture.metadata.exif import Tag
from hybridwebp.picture.readers import pillow
from hybridwebp.picture.readers.choice import read_file
from hybridwebp.picture.readers.frames import choose_frame, current_frame, taken_from
from hybridwebp.picture.readers.labels import Labels, labels_of
from hybridwebp.picture.readers.source import Info, Source, without_colour

# Pillow's names for the formats that are read better here.
OUR_FORMATS = "AVIF BMP CUR GIF HEIF JPEG JPEG2000 JXL MPO PNG PPM PSD TGA TIFF"
MAYBE_CUT = "Pillow may have cut them to 8 bits. Give the file to hybridwebp.encode, or save a copy"
EDITABLE_KEYS = ("icc_profile", "exif", "xmp", "iptc", "text")


class DeeperImage:
    """An image of 8 bits that knows the samples which it shows."""

    def deeper(self) -> tuple[Source, Image.Image] | None:
        """Those samples, and the image as it was opened, both at its current frame."""
        raise NotImplementedError


def _is_loaded(image: Image.Image) -> bool:
    with suppress(AssertionError):  # Pillow's answer for pixels that are not there yet.
        return image.im is not None and not getattr(image, "tile", None)
    return False


def _with_edits(source: Source, now: Labels, then: Labels) -> Source:
    """Takes an image's labels, and those that it was opened with."""
    edits = {
        key: now.info.get(key) for key in EDITABLE_KEYS if now.info.get(key) != then.info.get(key)
    }
    return replace(
        source,
        info=(without_colour(source.info) if "icc_profile" in edits else source.info) | edits,
        orientation=source.orientation if now.orientation == then.orientation else now.orientation,
        dpi=source.dpi if now.dpi == then.dpi else now.dpi,
    )


def _read_as_held(image: Image.Image, frame: int | None) -> Source:
    """Leaves the image at the frame where it was, since it is the caller's."""
    start, source = current_frame(image), pillow.read_opened(image, frame)
    if source.pixels is image and getattr(image, "is_animated", False):
        source = replace(source, pixels=image.copy())
    if current_frame(image) != start:
        image.seek(start)
    return replace(source, is_copy=not image.format)


def _read_stream(image: Image.Image, stream: BinaryIO, frame: int | None) -> Source:
    def form(each: Image.Image) -> tuple[Any, ...]:
        return each.size, each.mode, each.info.get("transparency")

    fresh = Image.open(stream, formats=["JPEG" if image.format == "MPO" else str(image.format)])
    if form(image) != form(fresh) and image.tell() == fresh.tell():  # As `draft` makes it.
        attachments = attachments_of(stream)
        return replace(_read_as_held(image, frame), attachments=attachments)
    now = labels_of(image)
    then = labels_of(fresh) if image.tell() == fresh.tell() else now
    if image.format in OUR_FORMATS.split():
        return _with_edits(read_file(stream, frame), now, then)
    source = _with_edits(pillow.read_opened(fresh, frame), now, then)
    return replace(source, attachments=attachments_of(stream))


def _read_deeper(image: Image.Image) -> Source | None:
    if not isinstance(image, DeeperImage) or not (found := image.deeper()):
        return None
    source, fresh = found
    if (image.size, image.mode) != (fresh.size, fresh.mode):
        return None
    is_same = not _is_loaded(image) or image.tobytes() == fresh.tobytes()
    return _with_edits(source, labels_of(image), labels_of(fresh)) if is_same else None


def read_image(image: Any, frame: int | None) -> Source:
    if not isinstance(image, Image.Image):
        from hybridwebp.picture.readers.samples import read_array

        choose_frame(1, frame)
        return read_array(image)
    if source := _read_deeper(image):
        if source.animation:
            return taken_from(source.animation, replace(source, animation=None), frame)
        choose_frame(1, frame)
        return source
    if _is_loaded(image) or image.format not in Image.OPEN:
        return _read_as_held(image, frame)
    if not (stream := getattr(image, "fp", None)) or getattr(stream, "closed", False):
        if image.format in OUR_FORMATS.split():
            raise PictureError("the image's file was closed before its pixels were read")
        return _read_as_held(image, frame)
    position = stream.tell()
    try:
        stream.seek(0)
        return _read_stream(image, stream, frame)
    finally:
        with suppress(ValueError):  # Loading may have closed it.
            stream.seek(position)


def read_current_frame(image: Image.Image, colour_info: Info | None) -> Source:
    """For `save`, which loads the image unasked. `colour_info` stands in for the image's own."""
    source, labels = _read_deeper(image), labels_of(image)
    info = (source or labels).info
    if colour_info is not None:
        info = without_colour(info) | colour_info
    if source:
        return replace(source, info=info, animation=None)
    source = pillow.read_current_frame(image, labels._replace(info=info))
    in_tiff = getattr(image, "tag_v2", {}).get(Tag.BitsPerSample, (8,))[0]
    if image.format == "AVIF" or info.get("bit_depth", in_tiff) > source.depth:
        source = replace(source, loss=source.loss or MAYBE_CUT)
    return replace(source, is_copy=not image.format)
