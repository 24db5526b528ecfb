"""Reads the TIFFs that Pillow cannot, with tifffile."""

from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np
import tifffile
from PIL import Image
from PIL.TiffImagePlugin import IFDRational
from tifffile import EXTRASAMPLE, PHOTOMETRIC

from hybridwebp.errors import PictureError
from hybridwebp.picture.arrays import WHITE, Samples
from hybridwebp.picture.limits import check_room, damaged
from hybridwebp.picture.metadata.exif import DESCRIPTIVE_TAGS, Tag
from hybridwebp.picture.readers.frames import TIFF_PREVIEW_OR_MASK, choose_frame
from hybridwebp.picture.readers.labels import LABELLING_TAGS, Labels, labels_in, tiff_iptc
from hybridwebp.picture.readers.samples import INKS, Layout, source_of
from hybridwebp.picture.readers.signatures import SENSOR_DATA
from hybridwebp.picture.readers.source import Source
from hybridwebp.picture.readers.splice import size_of_file

COLOUR_CHANNELS = {
    PHOTOMETRIC.MINISWHITE: 1,
    PHOTOMETRIC.MINISBLACK: 1,
    PHOTOMETRIC.PALETTE: 1,
    PHOTOMETRIC.RGB: 3,
    PHOTOMETRIC.SEPARATED: INKS,
}
SENSOR_KINDS = (PHOTOMETRIC.CFA, PHOTOMETRIC.LINEAR_RAW)
JPEG_COMPRESSION = 7  # Its decoder turns YCbCr to RGB.
MOST_CHANNELS = 16


def _area(page: Any) -> int:
    return int(page.imagewidth * page.imagelength)


def _chosen_page(tiff: tifffile.TiffFile, frame: int | None) -> tuple[Any, Any]:
    """The page, and the one in the main chain that it hangs from: in DNG, a thumbnail."""
    chain: list[Any] = list(tiff.pages)
    if not chain:
        raise damaged("the TIFF has no pages")
    families = [[parent, *(parent.pages or ())] for parent in chain]
    if any(page.photometric in SENSOR_KINDS for family in families for page in family):
        raise PictureError(SENSOR_DATA)
    every = [(max(family, key=_area), family[0]) for family in families]
    whole = [pair for pair in every if not pair[0].subfiletype & TIFF_PREVIEW_OR_MASK]
    pages = whole or [max(every, key=lambda pair: _area(pair[0]))]
    return pages[choose_frame(len(pages), frame)]


def _layout(page: Any) -> Layout:
    colours = COLOUR_CHANNELS.get(page.photometric)
    if page.photometric == PHOTOMETRIC.YCBCR and page.compression == JPEG_COMPRESSION:
        colours = 3
    kind = "" if page.dtype is None else page.dtype.kind
    known = kind in ("b", "u", "i", "f") and page.axes in ("YX", "YXS", "SYX")
    if not known or not colours or not colours <= page.samplesperpixel <= MOST_CHANNELS:
        name = getattr(page.photometric, "name", "unknown colours")
        raise PictureError(
            f"this kind of TIFF ({name}, {page.samplesperpixel} x {page.bitspersample} bits, axes "
            f"{page.axes}) is not supported: save it as grey or RGB"
        )
    # Some writers of RGBA do not say what the fourth channel is.
    extras = page.extrasamples or (EXTRASAMPLE.UNASSALPHA,)
    extra = extras[0] if page.samplesperpixel > colours else EXTRASAMPLE.UNSPECIFIED
    return Layout(
        colours,
        white=2**page.bitspersample - 1 if kind in "bu" and page.bitspersample <= 16 else None,
        alpha=extra != EXTRASAMPLE.UNSPECIFIED,
        premultiplied=extra == EXTRASAMPLE.ASSOCALPHA,
        inverted=page.photometric == PHOTOMETRIC.MINISWHITE,
    )


def _samples(page: Any, file_size: int) -> Samples:
    """As (height, width, channels)."""
    check_room(page.imagewidth, page.imagelength)
    ends = map(sum, zip(page.dataoffsets, page.databytecounts, strict=True))
    if max(ends, default=file_size + 1) > file_size:
        raise damaged("the TIFF ends before its last pixels")
    samples = page.asarray(maxworkers=1)
    samples = np.moveaxis(samples, 0, 2) if page.axes == "SYX" else np.atleast_3d(samples)
    return samples.astype(np.uint8) if samples.dtype.kind == "b" else samples


def _through_palette(samples: Samples, layout: Layout, page: Any) -> tuple[Samples, Layout]:
    colours = page.colormap.T[samples[..., 0]]
    extras = samples[..., 1:] * np.uint16(WHITE // int(layout.white or WHITE))
    deep = np.dstack([colours, extras.astype(np.uint16)])
    if page.bitspersample > 8:
        return deep, replace(layout, colours=3, white=WHITE)
    return (deep >> 8).astype(np.uint8), replace(layout, colours=3, white=255)


def _directory(file: BinaryIO, page: Any) -> Image.Exif:
    tags = Image.Exif()
    tags.bigtiff, tags.endian = page.parent.is_bigtiff, page.parent.byteorder
    if (
        tags.bigtiff and tags.endian == ">"
    ):  # Pillow cannot parse these, so subdirectories are lost.
        for tag in set(page.tags.keys()) & {*LABELLING_TAGS, *DESCRIPTIVE_TAGS}:
            value = page.tags.valueof(tag)
            tags[tag] = IFDRational(*value) if isinstance(value, tuple) else value
    else:
        tags.load_from_fp(file, page.offset)
    return tags


def _labels(file: BinaryIO, page: Any, parent: Any) -> Labels:
    info = {
        key: page.tags.valueof(tag, parent.tags.valueof(tag))
        for key, tag in (("icc_profile", Tag.InterColorProfile), ("xmp", Tag.XMLPacket))
    }
    exif = _directory(file, parent)
    info |= tiff_iptc(exif._info)
    if page is not parent:
        own = _directory(file, page)
        exif.update({tag: own[tag] for tag in LABELLING_TAGS if tag in own})
    return labels_in(info, exif)


def read_any_tiff(file: BinaryIO, frame: int | None) -> Source:
    file_size = size_of_file(file)
    file.seek(0)
    with tifffile.TiffFile(file, name="picture.tif") as tiff:
        page, parent = _chosen_page(tiff, frame)
        layout, samples = _layout(page), _samples(page, file_size)
        if page.photometric == PHOTOMETRIC.PALETTE:
            samples, layout = _through_palette(samples, layout, page)
        # Turned at once, as Pillow does it: a TIFF's orientation is no part of its EXIF.
        return source_of(samples, layout, _labels(file, page, parent)).turned()
