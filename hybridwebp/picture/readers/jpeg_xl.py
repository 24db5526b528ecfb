"""JPEG XL."""

from dataclasses import replace
from typing import BinaryIO

import imagecodecs

from hybridwebp.errors import PictureError
from hybridwebp.picture.boxes import boxes
from hybridwebp.picture.colour import profiles
from hybridwebp.picture.colour.cicp import BT709, CURVES, DCI_P3, DISPLAY_P3, HDR_TRANSFERS
from hybridwebp.picture.limits import MAX_METADATA, check_metadata, check_room
from hybridwebp.picture.readers.frames import choose_frame
from hybridwebp.picture.readers.labels import labels_in
from hybridwebp.picture.readers.libjxl import (
    DECODED_COLOUR,
    ORIGINAL_COLOUR,
    BasicInfo,
    ColorEncoding,
    Decoder,
    Event,
)
from hybridwebp.picture.readers.samples import WHITES, source_of, usual_layout, visible
from hybridwebp.picture.readers.source import Info, Source
from hybridwebp.picture.readers.splice import read_at

METADATA_BOXES = {b"Exif": "exif", b"xml ": "xmp"}
GREY_SPACE, D65, DCI_WHITE, CUSTOM_PRIMARIES, DCI_CURVE = 1, 1, 11, 2, 17
MOST_RINGING = 1.5  # Lossy floats overshoot white. Beyond this, they hold real highlights.


def _inflated(data: memoryview) -> bytes:
    try:
        return bytes(imagecodecs.brotli_decode(bytes(data), out=MAX_METADATA + 1))
    except imagecodecs.BrotliError as error:
        # It does not say which.
        cause = f"is damaged, or over the limit of {MAX_METADATA >> 20} MB"
        raise PictureError(f"the picture's compressed metadata {cause}") from error


def _metadata(data: bytes) -> Info:
    info = {}
    for kind, body in boxes(data) if data.startswith(b"\0") else ():
        is_deflated = kind == b"brob"
        key = METADATA_BOXES.get(bytes(body[:4]) if is_deflated else kind)
        if key and key not in info:
            info[key] = _inflated(body[4:]) if is_deflated else bytes(body)
    check_metadata(sum(map(len, info.values())))
    if exif := info.get("exif"):
        info["exif"] = exif[4 + int.from_bytes(exif[:4]) :]  # It starts with an offset.
    return info


def _frame_count(data: bytes) -> int:
    count = 0
    with Decoder(data, Event.FRAME) as decoder:
        while decoder.advance(Event.FRAME, Event.SUCCESS) == Event.FRAME:
            count += 1
    return count


def _cicp(encoding: ColorEncoding) -> tuple[int, int] | None:
    """JPEG XL borrows H.273's numbers, but names the white point apart from the primaries."""
    primaries = BT709 if encoding.color_space == GREY_SPACE else encoding.primaries
    white, transfer = encoding.white_point, encoding.transfer_function
    if (
        transfer not in (*CURVES, *HDR_TRANSFERS) or transfer == DCI_CURVE
    ):  # Its own is a pure power.
        return None
    if primaries == DCI_P3 and white in (D65, DCI_WHITE):
        return DISPLAY_P3 if white == D65 else DCI_P3, transfer
    if white == D65 and primaries != CUSTOM_PRIMARIES:
        return primaries, transfer
    if transfer in HDR_TRANSFERS:
        raise PictureError("HDR with primaries or a white of its own is not supported")
    return None


def _colour(decoder: Decoder, basics: BasicInfo) -> Info:
    """Has the decoder give the colour space that the picture was made in, and describes that."""
    if encoding := decoder.encoding(ORIGINAL_COLOUR):
        cicp = _cicp(decoder.encoding(DECODED_COLOUR) or encoding)
        return {"cicp": cicp} if cicp else {"icc_profile": decoder.profile(DECODED_COLOUR)}
    profile = decoder.profile(ORIGINAL_COLOUR)
    if profile[profiles.SPACE] not in (profiles.RGB, profiles.GREY):
        raise PictureError("JPEG XL in CMYK is not supported: save it as RGB")
    if not basics.uses_original_profile:
        decoder.decode_to(profile)
    return {"icc_profile": profile}


def _sample_type(basics: BasicInfo) -> str:
    if basics.exponent_bits_per_sample:
        return "float32"
    return "uint16" if max(basics.bits_per_sample, basics.alpha_bits) > 8 else "uint8"


def _further_loss(basics: BasicInfo) -> str | None:
    if max(basics.bits_per_sample, basics.alpha_bits) > 16:
        return "they have more than 16 bits"
    if basics.num_extra_channels > bool(basics.alpha_bits):
        return "it has more channels than colour and alpha"
    return None


def is_misread_by_pillow(_file: BinaryIO) -> bool:
    return True


def read(file: BinaryIO, frame: int | None) -> Source:
    info = _metadata(data := read_at(file))
    with Decoder(data, Event.BASIC_INFO | Event.COLOR_ENCODING | Event.FULL_IMAGE) as decoder:
        decoder.advance(Event.BASIC_INFO)
        basics = decoder.basic_info()
        check_room(basics.xsize, basics.ysize)
        chosen = choose_frame(_frame_count(data) if basics.have_animation else 1, frame)
        decoder.advance(Event.COLOR_ENCODING)
        info |= _colour(decoder, basics)
        decoder.skip_frames(chosen)
        channels = basics.num_color_channels + bool(basics.alpha_bits)
        samples = decoder.frame((basics.ysize, basics.xsize, channels), _sample_type(basics))
    white = WHITES.get(samples.dtype.name)
    layout = usual_layout(samples, white, premultiplied=bool(basics.alpha_premultiplied))
    if not white and samples.max(where=visible(samples, layout), initial=0) <= MOST_RINGING:
        layout = replace(layout, white=1)
    # libjxl has turned it as the codestream says, which EXIF only repeats.
    source = source_of(samples, layout, labels_in(info)._replace(orientation=1))
    return replace(source, loss=source.loss or _further_loss(basics))
