"""Reads the TIFFs that Pillow cannot: float colour, half and double floats, and the like."""

from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np
from PIL import ExifTags, Image

from hybridwebp.errors import PictureError
from hybridwebp.picture.depth import scale
from hybridwebp.picture.frames import TIFF_PREVIEW_OR_MASK, choose_frame
from hybridwebp.picture.limits import check_size
from hybridwebp.picture.metadata import DESCRIPTIVE_TAGS
from hybridwebp.picture.preparation import Picture, prepare

WHITE_IS_ZERO, BLACK_IS_ZERO, RGB = 0, 1, 2
COLOUR_CHANNELS = {WHITE_IS_ZERO: 1, BLACK_IS_ZERO: 1, RGB: 3}
PREMULTIPLIED_ALPHA, STRAIGHT_ALPHA = 1, 2


def _samples(page: Any) -> Any:
    """As (height, width, channels)."""
    check_size(page.imagewidth, page.imagelength)
    known = page.photometric in COLOUR_CHANNELS and page.axes in ("YX", "YXS", "SYX")
    if not known or page.dtype is None or page.dtype.kind not in "uif":
        raise PictureError("this kind of TIFF is not supported: save it as grey or RGB")
    try:
        samples = page.asarray()
    except (ValueError, ImportError) as error:
        if "imagecodecs" not in str(error):
            raise
        raise PictureError("this TIFF's compression needs: pip install imagecodecs") from error
    return np.moveaxis(samples, 0, 2) if page.axes == "SYX" else np.atleast_3d(samples)


def _image(page: Any, notes: list[str]) -> Image.Image:
    samples, colours = _samples(page), COLOUR_CHANNELS[page.photometric]
    bits = page.bitspersample if samples.dtype.kind == "u" and page.bitspersample <= 16 else None
    channels = scale(samples[..., :colours], notes, bits)
    if page.photometric == WHITE_IS_ZERO:
        channels = 255 - channels
    mode = "RGB" if colours == 3 else "L"
    extra = page.extrasamples[0] if page.extrasamples else None
    if extra in (PREMULTIPLIED_ALPHA, STRAIGHT_ALPHA):
        channels = np.dstack([channels, scale(samples[..., colours], [], bits)])
        mode += "a" if extra == PREMULTIPLIED_ALPHA else "A"
    return Image.frombytes(mode, (page.imagewidth, page.imagelength), channels.tobytes())


def read_deep_tiff(file: BinaryIO, frame: int | None, metadata: str) -> Picture:
    try:
        import tifffile
    except ImportError as error:
        cause = "damaged TIFF, or a kind (such as float colour) that needs: pip install tifffile"
        raise PictureError(cause) from error
    notes: list[str] = []
    file.seek(0)
    with tifffile.TiffFile(file, name="picture.tif") as tiff:
        every: list[Any] = list(tiff.pages)
        pages = [page for page in every if not page.subfiletype & TIFF_PREVIEW_OR_MASK] or every
        if not pages:
            raise PictureError("truncated or damaged picture: the TIFF has no pages")
        page = pages[choose_frame(len(pages), frame)]
        image = _image(page, notes)
        image.info["icc_profile"] = page.tags.valueof(ExifTags.Base.InterColorProfile)
        image.info["xmp"] = page.tags.valueof(ExifTags.Base.XMLPacket)
        for tag in (ExifTags.Base.Orientation, *DESCRIPTIVE_TAGS):
            if tag in page.tags:
                image.getexif()[tag] = page.tags.valueof(tag)
    picture = prepare(image, metadata=metadata)
    return replace(picture, notes=(*notes, *picture.notes))
