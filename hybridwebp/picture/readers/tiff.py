"""TIFF, through tifffile."""

import io
import math
from dataclasses import replace
from typing import Any, NamedTuple

import imagecodecs
import numpy as np
import tifffile
from PIL import Image
from PIL.TiffImagePlugin import IFDRational
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC

from hybridwebp.errors import PictureError
from hybridwebp.picture.arrays import WHITE, Samples
from hybridwebp.picture.limits import SENSOR_DATA, check_room, damaged, unsupported
from hybridwebp.picture.metadata.exif import DESCRIPTIVE_TAGS, Tag
from hybridwebp.picture.readers.frames import TIFF_PREVIEW_OR_MASK, choose_frame
from hybridwebp.picture.readers.labels import LABELLING_TAGS, Labels, labels_in
from hybridwebp.picture.readers.pillow import read_current_frame
from hybridwebp.picture.readers.samples import INKS, Layout, source_of, usual_layout
from hybridwebp.picture.readers.source import Source

COLOURS = {
    **dict.fromkeys((PHOTOMETRIC.MINISWHITE, PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.PALETTE), 1),
    **dict.fromkeys((PHOTOMETRIC.RGB, PHOTOMETRIC.YCBCR, PHOTOMETRIC.CIELAB), 3),
    PHOTOMETRIC.SEPARATED: INKS,
}
SENSOR_KINDS = (PHOTOMETRIC.CFA, PHOTOMETRIC.LINEAR_RAW)
MOST_CHANNELS = 16
# libtiff's conversion to RGB mirrors as the orientation says, but swaps no axes. This is left.
TURN_AFTER_LIBTIFF = {5: 5, 6: 7, 7: 5, 8: 7}


class Choice(NamedTuple):
    page: Any
    parent: Any  # The page in the main chain that it hangs from: in DNG, a thumbnail.
    place: int = 0  # In a stack, whose later pictures follow the first with no pages of their own.


def _area(page: Any) -> int:
    return int(page.imagewidth * page.imagelength)


def _choice(tiff: tifffile.TiffFile, frame: int | None) -> Choice:
    chain: list[Any] = list(tiff.pages)
    if not chain:
        raise damaged("the TIFF has no pages")
    families = [[parent, *(parent.pages or ())] for parent in chain]
    if any(page.photometric in SENSOR_KINDS for family in families for page in family):
        raise PictureError(SENSOR_DATA)
    every = [Choice(max(family, key=_area), family[0]) for family in families]
    if len(chain) == 1 and {"imagej", "stk", "shaped"} & tiff.flags and tiff.series[0].is_truncated:
        return every[0]._replace(place=choose_frame(tiff.series[0].size // chain[0].size, frame))
    whole = [each for each in every if not each.page.subfiletype & TIFF_PREVIEW_OR_MASK]
    pages = whole or [max(every, key=lambda each: _area(each.page))]
    return pages[choose_frame(len(pages), frame)]


def _unsupported(page: Any) -> PictureError:
    colours, method = (getattr(each, "name", each) for each in (page.photometric, page.compression))
    return unsupported(
        f"this kind of TIFF ({colours}, {page.samplesperpixel} x {page.bitspersample} bits, "
        f"axes {page.axes}, compression {method})"
    )


def _samples(data: bytes, page: Any, place: int) -> tuple[Samples, Layout]:
    colours, kind = COLOURS.get(page.photometric, 0), "?" if page.dtype is None else page.dtype.kind
    if not (
        0 < colours <= page.samplesperpixel <= MOST_CHANNELS
        and kind in "buif"
        and page.axes in ("YX", "YXS", "SYX")
        and page.compression in tifffile.TIFF.DECOMPRESSORS
        and page.tags.valueof("InkSet", 1) == 1
    ):
        raise _unsupported(page)
    if place:
        start, stored = page.dataoffsets[0] + place * page.nbytes, page.parent.byteorder
        samples = np.ndarray(page.shape, page.dtype.newbyteorder(stored), data, start)
    else:
        samples = page.asarray(maxworkers=1)
    samples = np.moveaxis(samples, 0, 2) if page.axes == "SYX" else np.atleast_3d(samples)
    # Some writers of RGBA do not say what the fourth channel is.
    extras = (page.extrasamples or [EXTRASAMPLE.UNASSALPHA])[: page.samplesperpixel - colours]
    alphas = [index for index, extra in enumerate(extras) if extra != EXTRASAMPLE.UNSPECIFIED]
    if alphas and alphas[0]:
        samples = np.insert(samples, colours, samples[..., colours + alphas[0]], axis=2)
    bits = 8 if isinstance(page.bitspersample, tuple) else page.bitspersample  # Those are widened.
    return samples.view(np.uint8) if kind == "b" else samples, Layout(
        colours,
        white=2**bits - 1 if kind in "bu" and bits <= 16 else None,
        alpha=bool(alphas),
        premultiplied=bool(alphas) and extras[alphas[0]] == EXTRASAMPLE.ASSOCALPHA,
        inverted=page.photometric == PHOTOMETRIC.MINISWHITE,
    )


def _through_palette(samples: Samples, layout: Layout, page: Any) -> tuple[Samples, Layout]:
    palette = page.colormap.T
    if page.bitspersample <= 8:  # Old writers fill only the low byte.
        palette = (palette >> 8 * (palette.max() > 255)).astype(np.uint8)
    palette = palette[:, :1] if (palette == palette[:, :1]).all() else palette
    white = np.iinfo(palette.dtype).max
    extras = samples[..., 1:].astype(palette.dtype) * (white // int(layout.white or WHITE))
    layout = replace(layout, colours=palette.shape[1], white=white)
    return np.dstack([palette[samples[..., 0]], extras]), layout


def _directory(data: bytes, page: Any) -> Image.Exif:
    tags = Image.Exif()
    tags.bigtiff, tags.endian = page.parent.is_bigtiff, page.parent.byteorder
    if tags.bigtiff and tags.endian == ">":  # Pillow cannot parse it: subdirectories are lost.
        for tag in set(page.tags.keys()) & {*LABELLING_TAGS, *DESCRIPTIVE_TAGS}:
            value = page.tags.valueof(tag)
            tags[tag] = IFDRational(*value) if isinstance(value, tuple) else value
    else:
        tags.load_from_fp(io.BytesIO(data), page.offset)
    return tags


def _labels(data: bytes, page: Any, parent: Any) -> Labels:
    keys = {"icc_profile": Tag.InterColorProfile, "xmp": Tag.XMLPacket, "iptc": Tag.IPTCNAA}
    tags = {key: page.tags.get(code, parent.tags.get(code)) for key, code in keys.items()}
    # As bytes, whatever type the writer has declared.
    info = {key: data[tag.valueoffset :][: tag.valuebytecount] for key, tag in tags.items() if tag}
    exif = _directory(data, parent)
    if page is not parent:
        own = _directory(data, page)
        exif.update({tag: own[tag] for tag in LABELLING_TAGS if tag in own})
    return labels_in(info, exif)


def _read_page(data: bytes, page: Any, parent: Any, place: int) -> Source:
    check_room(page.imagewidth, page.imagelength)
    if max(
        map(sum, zip(page.dataoffsets, page.databytecounts, strict=False)), default=math.inf
    ) > len(data):
        raise damaged("the TIFF ends before its last pixels")
    labels, is_plain = _labels(data, page, parent), page.dtype == "u1" and page.samplesperpixel == 3
    is_jpeg = page.compression == COMPRESSION.JPEG and page.axes == "YXS"  # Its decoder gives RGB.
    if page.photometric == PHOTOMETRIC.YCBCR and not is_jpeg:
        if not is_plain or page is not parent:
            raise _unsupported(page)
        samples = imagecodecs.tiff_decode(data, page.index, asrgb=True)[..., :3]
        labels = labels._replace(orientation=TURN_AFTER_LIBTIFF.get(labels.orientation, 1))
        source = source_of(samples, usual_layout(samples, 255), labels)
        return replace(source, loss="YCbCr is converted to RGB")
    samples, layout = _samples(data, page, place)
    if page.photometric == PHOTOMETRIC.CIELAB:
        if not is_plain:
            raise _unsupported(page)
        return read_current_frame(
            Image.frombytes("LAB", samples.shape[1::-1], samples.tobytes()), labels
        )
    if has_palette := page.photometric == PHOTOMETRIC.PALETTE:
        samples, layout = _through_palette(samples, layout, page)
    return replace(source_of(samples, layout, labels), has_palette=has_palette)


def read(data: bytes, frame: int | None) -> Source:
    with io.BytesIO(data) as file, tifffile.TiffFile(file, name="picture.tif") as tiff:
        # Turned at once: a TIFF's orientation is no part of its EXIF.
        return _read_page(data, *_choice(tiff, frame)).turned()
