"""HEIC, through pillow-heif. Its plugin for Pillow cuts samples to 8 bits, so it is not used."""

from typing import Any, BinaryIO

import numpy as np

from hybridwebp.errors import PictureError
from hybridwebp.picture.limits import check_room
from hybridwebp.picture.readers.frames import choose_frame
from hybridwebp.picture.readers.heif_properties import colour_tag, main_properties
from hybridwebp.picture.readers.labels import labels_in
from hybridwebp.picture.readers.samples import source_of, usual_layout
from hybridwebp.picture.readers.source import Source
from hybridwebp.picture.readers.splice import read_at


def is_misread_by_pillow(_file: BinaryIO) -> bool:
    return True


def read(file: BinaryIO, frame: int | None) -> Source:
    try:
        import pillow_heif
    except ImportError as error:
        raise PictureError("reading HEIC needs a plugin: pip install pillow-heif") from error
    data = read_at(file)
    pictures = pillow_heif.open_heif(data, convert_hdr_to_8bit=False, hdr_to_16bit=False)
    picture: Any = pictures[choose_frame(len(pictures), frame)]
    check_room(*picture.size)
    samples, info = np.array(picture)[:, : picture.size[0]], picture.info
    if info["primary"]:  # Of a profile and a tag, pillow-heif gives only the profile.
        info |= colour_tag(main_properties(data), "icc_profile" in info)
    white = 2 ** info["bit_depth"] - 1
    layout = usual_layout(samples, white, premultiplied=picture.premultiplied_alpha)
    # libheif has cropped and turned it as the container says, which EXIF only repeats.
    return source_of(samples, layout, labels_in(info)._replace(orientation=1))
