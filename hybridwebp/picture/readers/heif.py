"""AVIF and HEIC, which share a container. Their decoders leave some of its properties to us."""

import io
from dataclasses import replace
from typing import Any

import numpy as np
from PIL import Image

from hybridwebp.errors import PictureError
from hybridwebp.picture.animation import Animation, Frame, as_browsers_time, framewise
from hybridwebp.picture.arrays import Samples
from hybridwebp.picture.geometry import cropped
from hybridwebp.picture.limits import check_room
from hybridwebp.picture.pixels import size_of
from hybridwebp.picture.readers import pillow
from hybridwebp.picture.readers.frames import choose_frame, taken_from
from hybridwebp.picture.readers.labels import NO_UNIT, labels_in, labels_of, resolution
from hybridwebp.picture.readers.samples import from_video_range, source_of, usual_layout
from hybridwebp.picture.readers.source import Source
from hybridwebp.picture.structure import heif


def _read_deep_avif(data: bytes, bits: int, frame: int | None) -> Source:
    import imagecodecs

    header: Any = Image.open(io.BytesIO(data), formats=["AVIF"])
    choose_frame(header.n_frames, frame or 0)
    check_room(header.width, header.height, header.n_frames)
    # Asked for one frame of several, imagecodecs writes them all, past the end of its array.
    every = imagecodecs.avif_decode(data)[... if header.is_animated else None]

    def read(samples: Samples) -> Source:
        return source_of(samples, usual_layout(samples, 2**bits - 1), labels_of(header))

    if frame is not None or not header.is_animated:
        return read(every[choose_frame(len(every), frame)])
    animation = Animation(lambda: (Frame(read(each).pixels, 0) for each in every), len(every), 0)
    return taken_from(animation, read(every[0]), frame)


def read_avif(data: bytes, frame: int | None) -> Source:
    properties = heif.main_properties(data)
    bits = heif.av1_bits(properties, data)
    source = pillow.read(data, frame) if bits == 8 else _read_deep_avif(data, bits, frame)
    if source.animation:
        times = as_browsers_time(heif.durations(data, source.animation.count))
        animation = replace(source.animation.timed(times), loop=heif.plays(data))
        source = replace(source, animation=animation)
    # Pillow has restated the file's turn and mirroring as EXIF, and those come after the crop.
    if aperture := heif.clean_aperture(properties, size_of(source.pixels)):
        source = framewise(
            lambda each: replace(each, pixels=cropped(each.pixels, aperture)), source
        )
    info = source.info | heif.colour_tag(properties, "icc_profile" in source.info)
    dpi = resolution(heif.densities(properties), NO_UNIT) or source.dpi
    return replace(source, info=info, dpi=dpi)


def read_heic(data: bytes, frame: int | None) -> Source:
    try:
        import pillow_heif
    except ImportError as error:
        raise PictureError("reading HEIC needs a plugin: pip install pillow-heif") from error
    pictures = pillow_heif.open_heif(data, convert_hdr_to_8bit=False, hdr_to_16bit=False)
    picture: Any = pictures[choose_frame(len(pictures), frame)]
    check_room(*picture.size)
    samples, info = np.array(picture)[:, : picture.size[0]], picture.info
    properties = heif.main_properties(data) if info["primary"] else []
    # Of a profile and a tag, pillow-heif gives only the profile.
    labels = labels_in(info | heif.colour_tag(properties, "icc_profile" in info))
    # libheif has cropped and turned it as the container says, which EXIF only repeats.
    dpi = resolution(heif.densities(properties, turned=True), NO_UNIT) or labels.dpi
    white = 2 ** info["bit_depth"] - 1
    layout = usual_layout(samples, white, premultiplied=picture.premultiplied_alpha)
    source = source_of(samples, layout, labels._replace(orientation=1, dpi=dpi))
    is_narrow = layout.colours == 1 and heif.is_narrow_range(properties)  # RGB comes widened.
    return from_video_range(source, info["bit_depth"]) if is_narrow else source
