"""Photoshop's documents, by the composite that is saved with their layers."""

import struct

import imagecodecs
import numpy as np
from PIL import Image

from hybridwebp.errors import PictureError
from hybridwebp.picture.arrays import Samples
from hybridwebp.picture.limits import check_room, damaged, unsupported
from hybridwebp.picture.readers.frames import choose_frame
from hybridwebp.picture.readers.labels import labels_in, resolution
from hybridwebp.picture.readers.pillow import read_current_frame
from hybridwebp.picture.readers.samples import INKS, Layout, source_of
from hybridwebp.picture.readers.source import Source
from hybridwebp.picture.structure.photoshop import photoshop_parts

BITMAP, GREY, INDEXED, RGB, CMYK, DUOTONE, LAB = 0, 1, 2, 3, 4, 8, 9
COLOURS = {BITMAP: 1, GREY: 1, INDEXED: 1, RGB: 3, CMYK: INKS, LAB: 3}
MODE_NAMES = {7: "multichannel", DUOTONE: "duotone", LAB: "Lab"}
SAMPLE_TYPES = {1: "u1", 8: "u1", 16: ">u2", 32: ">f4"}
LABELS = {1028: "iptc", 1039: "icc_profile", 1058: "exif", 1060: "xmp"}
RESOLUTION, TRANSPARENT_INDEX, VERSION = 1005, 1047, 1057
RAW, PACK_BITS = 0, 1


def _planes(data: bytes, composite: memoryview, wanted: int) -> Samples:
    """The first few, as (height, width, channels)."""
    version, channels, height, width, bits = struct.unpack_from(">4xH6xH2IH", data)
    check_room(width, height)
    method, rows = int.from_bytes(composite[:2]), composite[2:]
    size = wanted * height * ((width * bits + 7) // 8)
    if method == PACK_BITS:
        lengths = np.frombuffer(rows, f">u{2 * version}", channels * height)
        packed = rows[lengths.nbytes :][: lengths[: wanted * height].sum()]
        rows = memoryview(imagecodecs.packbits_decode(bytes(packed), out=size))
    elif method != RAW:
        raise unsupported(f"a Photoshop file with compression {method}")
    if len(rows) < size:
        raise damaged("it ends before its last pixels")
    planes = np.frombuffer(rows[:size], SAMPLE_TYPES[bits]).reshape(wanted, height, -1)
    return np.moveaxis(np.unpackbits(planes, 2, width) if bits == 1 else planes, 0, 2)


def read(data: bytes, frame: int | None) -> Source:
    choose_frame(1, frame)
    channels, bits, mode = struct.unpack_from(">12xH8x2H", data)
    parts, colours = photoshop_parts(data), COLOURS.get(mode)
    if not colours or (mode == LAB and bits != 8):
        raise unsupported(f"a {MODE_NAMES.get(mode, 'kind of')} Photoshop file of {bits} bits")
    if parts.resources.get(VERSION, b"")[4:5] == b"\0":
        raise PictureError('it has only layers: save it with "Maximize Compatibility"')
    # Further channels are saved selections, and no part of the picture.
    alpha = parts.has_transparency and channels > colours
    samples = _planes(data, parts.composite, colours + alpha)
    info = {key: parts.resources.get(number) for number, key in LABELS.items()}
    labels = labels_in(info | {"gamma": 1.0 if bits == 32 else None})._replace(orientation=1)
    if fixed := parts.resources.get(RESOLUTION):
        labels = labels._replace(dpi=resolution(np.divide(struct.unpack(">I4xI4x", fixed), 65536)))
    if mode in (INDEXED, LAB):
        bands = [Image.fromarray(plane) for plane in np.moveaxis(samples, 2, 0)]
        image = Image.merge("LAB", bands[:3]) if mode == LAB else bands[0]
        if mode == INDEXED:
            image.putpalette(bytes(parts.palette), "RGB;L")
        if index := parts.resources.get(TRANSPARENT_INDEX):
            image.info["transparency"] = int.from_bytes(index)
        if alpha:
            raise unsupported("a Lab Photoshop file with transparency")
        return read_current_frame(image, labels)
    white, inverted = None if bits == 32 else 2**bits - 1, mode in (BITMAP, CMYK)
    layout = Layout(colours, white, alpha, premultiplied=alpha, inverted=inverted, matte=1)
    return source_of(samples, layout, labels)
