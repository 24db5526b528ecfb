"""Builds the kinds of picture file that Pillow cannot write, and judges their colours."""

import io
import itertools
import struct
import zlib

import imagecodecs
import numpy as np
import tifffile
from PIL import Image, ImageCms

from hybridwebp.picture.colour.cicp import SRGB_CURVE
from hybridwebp.picture.colour.profiles import rgb_profile

P3_CHROMATICITY = (0.3127, 0.3290, 0.68, 0.32, 0.265, 0.69, 0.15, 0.06)
DISPLAY_P3 = rgb_profile("Display P3", SRGB_CURVE, P3_CHROMATICITY)
# A colour, and what it is in sRGB when read as Display P3, by the two spaces' matrices.
P3_COLOUR, P3_COLOUR_IN_SRGB = (200, 100, 50), (215, 93, 31)
PNG_COLOUR_TYPES = {1: 0, 2: 4, 3: 2, 4: 6}


def saved(image, file_format, **settings):
    image.save(buffer := io.BytesIO(), file_format, **settings)
    return buffer.getvalue()


def opened(data):
    return Image.open(io.BytesIO(data))


def png(samples, depth=8, size=None, late={}, **chunks):  # noqa: B006
    """`late` has the chunks that follow the pixels."""
    samples = np.atleast_3d(samples)
    height, width, channels = samples.shape
    bits = samples.reshape(height, -1, 1) >> np.arange(depth)[::-1] & 1
    rows = np.pad(np.packbits(bits.reshape(height, -1), axis=1), ((0, 0), (1, 0)))
    header = struct.pack(">2I2B3x", *(size or (width, height)), depth, PNG_COLOUR_TYPES[channels])
    chunks = {"IHDR": header, **chunks, "IDAT": zlib.compress(rows.tobytes()), **late, "IEND": b""}
    bodies = [name.encode() + data for name, data in chunks.items()]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))
        for body in bodies
    )


def tiff(samples, **settings):
    tifffile.imwrite(buffer := io.BytesIO(), samples, **settings)
    return buffer.getvalue()


def png_numbers(*numbers):
    return b"".join(struct.pack(">I", round(number * 100_000)) for number in numbers)


def grey_ink_profile():
    """A CMYK profile of a press where no ink is white, and any one ink alone is black."""
    corners = itertools.product((0, 1), repeat=4)
    table = b"".join(bytes((0 if any(inks) else 255, 128, 128)) for inks in corners)
    matrix = (np.eye(3) * 65536).astype(">i4").tobytes()
    ramp = bytes(range(256))
    lut = b"mft1" + bytes((0, 0, 0, 0, 4, 3, 2, 0)) + matrix + 4 * ramp + table + 3 * ramp
    header = struct.pack(">I4x4s12s12x4s88x", 144 + len(lut), b"\2\x10", b"prtrCMYKLab ", b"acsp")
    return header + struct.pack(">I4s2I", 1, b"A2B0", 144, len(lut)) + lut


def shown_colour(image):
    """The mean colour that a viewer on an sRGB screen shows."""
    profile, image = image.info.get("icc_profile"), image.convert("RGB")
    if profile:
        image = ImageCms.profileToProfile(
            image, io.BytesIO(profile), ImageCms.createProfile("sRGB")
        )
    return np.asarray(image).mean(axis=(0, 1))


def psd(planes, mode=3, *, layers=0, resources={}, palette=b"", packed=False, depth=None):  # noqa: B006
    """`planes` are the composite's. A negative number of `layers` says that it has transparency."""

    def sized(data):
        return struct.pack(">I", len(data)) + data

    count, height, width = planes.shape
    depth = depth or 8 * planes.itemsize
    rows = planes.astype(planes.dtype.newbyteorder(">")).reshape(-1, width)
    rows = [row.tobytes() for row in (np.packbits(rows, axis=1) if depth == 1 else rows)]
    if packed:
        rows = [bytes(imagecodecs.packbits_encode(row)) for row in rows]
        rows.insert(0, struct.pack(f">{len(rows)}H", *map(len, rows)))
    blocks = b"".join(
        struct.pack(">4sH2x", b"8BIM", number) + sized(data) + bytes(len(data) % 2)
        for number, data in resources.items()
    )
    empty_layer = bytes(18) + b"8BIMnorm\xff\0\0\0" + sized(bytes(12))
    section = sized(struct.pack(">h", layers) + empty_layer * abs(layers)) + bytes(4)
    header = struct.pack(">4sH6xH2I2H", b"8BPS", 1, count, height, width, depth, mode)
    sections = b"".join(map(sized, (palette, blocks, section if layers else b"")))
    return header + sections + struct.pack(">H", packed) + b"".join(rows)
