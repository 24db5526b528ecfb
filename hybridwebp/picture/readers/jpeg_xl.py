"""JPEG XL, through imagecodecs. Only OpenImageIO gives a profile that is inside the codestream."""

import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import imagecodecs
import numpy as np
from PIL import Image

from hybridwebp.errors import PictureError
from hybridwebp.picture.arrays import Samples
from hybridwebp.picture.colour import profiles
from hybridwebp.picture.colour.cicp import CURVES, HDR_TRANSFERS, PRIMARIES, SRGB_TRANSFER
from hybridwebp.picture.colour.light import in_narrowest_gamut
from hybridwebp.picture.limits import MAX_METADATA, check_metadata, check_room, damaged, unsupported
from hybridwebp.picture.readers.frames import choose_frame
from hybridwebp.picture.readers.labels import labels_in
from hybridwebp.picture.readers.samples import (
    FURTHER_CHANNELS,
    FURTHER_CHANNELS_LOSS,
    WHITES,
    source_of,
    usual_layout,
    visible,
)
from hybridwebp.picture.readers.source import Info, Source
from hybridwebp.picture.structure.boxes import boxes
from hybridwebp.picture.structure.jpeg_xl import ALPHA, BLACK, Header

METADATA_BOXES = {b"Exif": "exif", b"xml ": "xmp"}
CODESTREAM_STARTS = {b"jxlc": 0, b"jxlp": 4}
DCI_CURVE, DCI_GAMMA = 17, 1 / 2.6  # Unlike H.273's, it is a pure power.
MOST_RINGING = 1.5  # Lossy floats overshoot white. Beyond this, they hold real highlights.
MOST_ORDINARY_NITS = 400
LEAST_BYTES = 128  # OpenImageIO takes a shorter file for no JPEG XL.


def _inflated(data: memoryview) -> bytes:
    try:
        return bytes(imagecodecs.brotli_decode(bytes(data), out=MAX_METADATA + 1))
    except imagecodecs.BrotliError as error:
        # It does not say which.
        cause = f"is damaged, or over the limit of {MAX_METADATA >> 20} MB"
        raise PictureError(f"the picture's compressed metadata {cause}") from error


def _unboxed(data: bytes) -> tuple[bytes, Info]:
    """The codestream, and the metadata."""
    info, pieces = {}, []
    for kind, body in boxes(data):
        is_deflated = kind == b"brob"
        key = METADATA_BOXES.get(bytes(body[:4]) if is_deflated else kind)
        if key and key not in info:
            info[key] = _inflated(body[4:]) if is_deflated else bytes(body)
        elif kind in CODESTREAM_STARTS:
            pieces.append(body[CODESTREAM_STARTS[kind] :])
    check_metadata(sum(map(len, info.values())))
    if exif := info.get("exif"):
        info["exif"] = exif[4 + int.from_bytes(exif[:4]) :]  # It starts with an offset.
    return b"".join(pieces), info


def _stated_colour(header: Header) -> Info:
    gamma = DCI_GAMMA if header.transfer == DCI_CURVE else header.gamma
    tags = [number for number, known in PRIMARIES.items() if known == header.chromaticity]
    if tags and not gamma:
        return {"cicp": (tags[0], header.transfer)}
    if header.transfer in HDR_TRANSFERS:
        raise unsupported("HDR with primaries or a white of its own")
    curve = (1 / gamma,) if gamma else CURVES[header.transfer]
    if header.is_grey:
        return {"icc_profile": profiles.grey_profile("JPEG XL", curve)}
    return {"icc_profile": profiles.rgb_profile("JPEG XL", curve, header.chromaticity)}


def _decode(codestream: bytes, header: Header, frame: int | None) -> Samples:
    """Colour and alpha alone."""
    channels, room = header.colours + bool(header.alpha), cast(Any, None)
    if header.is_animated and Image.MAX_IMAGE_PIXELS:  # Only decoding counts the frames.
        sample_bytes = 4 if header.is_float else 1 + (header.bits > 8)
        room = np.empty(2 * Image.MAX_IMAGE_PIXELS * channels * sample_bytes, np.uint8).data
    try:
        samples = imagecodecs.jpegxl_decode(codestream, out=room)
    except ValueError as error:
        if room:
            raise PictureError("its frames are too large together") from error
        raise
    if channels == 1:  # Only then are further channels given, as planes.
        samples = (samples[..., 0, :, :] if header.extras else samples)[..., None]
    frames = samples.reshape(-1, *samples.shape[-3:])
    return np.asarray(frames[choose_frame(len(frames), frame)])


def _decode_with_profile(codestream: bytes) -> tuple[Samples, Info]:
    import OpenImageIO

    with tempfile.TemporaryDirectory() as folder:  # It reads only by name.
        (path := Path(folder, "picture.jxl")).write_bytes(codestream.ljust(LEAST_BYTES, b"\0"))
        if not (file := OpenImageIO.ImageInput.open(str(path))):
            OpenImageIO.geterror()  # Or it is printed at exit.
            raise damaged("its JPEG XL data cannot be decoded")
        samples, profile = (
            file.read_image(OpenImageIO.UNKNOWN),
            file.spec().getattribute("ICCProfile"),
        )
        file.close()
    return np.atleast_3d(np.asarray(samples)), {"icc_profile": bytes(profile)}


def read(data: bytes, frame: int | None) -> Source:
    codestream, info = _unboxed(data) if data.startswith(b"\0") else (data, {})
    check_room(*(header := Header(codestream)).size)
    kinds, alpha = [extra.kind for extra in header.extras], header.alpha
    if (
        BLACK in kinds
        or (ALPHA in kinds and not alpha)
        or (header.bits > 16 and not header.is_float)
    ):
        raise unsupported("JPEG XL in CMYK, of over 16 bits, or with alpha after another channel")
    has_more, white = len(kinds) > bool(alpha), None if header.is_float else 2**header.bits - 1
    if not header.has_profile:
        samples, colour = _decode(codestream, header, frame), _stated_colour(header)
    elif header.is_xyb and header.nits <= MOST_ORDINARY_NITS:
        # Decoders give linear sRGB in its place. Only floats keep the gamut and the shadows.
        floats = codestream if header.is_float else header.as_floats()
        samples, primaries = in_narrowest_gamut(_decode(floats, Header(floats), frame))
        colour, white = {"cicp": (primaries, SRGB_TRANSFER)}, WHITES["uint16"]
    elif header.is_xyb or header.is_animated or has_more:
        raise unsupported("JPEG XL with an embedded profile, and HDR, frames or further channels,")
    else:
        choose_frame(1, frame)
        samples, colour = _decode_with_profile(codestream)
        white = WHITES.get(samples.dtype.name)
    layout = usual_layout(samples, white, premultiplied=bool(alpha and alpha.is_premultiplied))
    if not layout.white and samples.max(where=visible(samples, layout), initial=0) <= MOST_RINGING:
        layout = replace(layout, white=1)
    # The decoder has turned it as the codestream says, which EXIF only repeats.
    source = source_of(samples, layout, labels_in(info | colour)._replace(orientation=1))
    if has_more:
        source = replace(
            source, loss=FURTHER_CHANNELS_LOSS, notes=(*source.notes, FURTHER_CHANNELS)
        )
    elif alpha and alpha.bits > header.bits:
        source = replace(source, loss="its alpha has more bits than its colour")
    return replace(source, is_widened=header.bits <= 8)
