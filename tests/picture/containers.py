"""Builds AVIF, HEIC and JPEG XL files with the labels that their usual writers cannot set."""

import ctypes
import io
import struct
from ctypes import byref, c_size_t, c_void_p

import imagecodecs
import numpy as np
import pytest

from tests.picture import libjxl

JXL_GAMMA = 65535


def box(kind, body):
    return struct.pack(">I4s", 8 + len(body), kind) + body


def avif(samples, bits=8, cicp=(1, 13)):
    """Without loss, since the matrix is the identity."""
    data = imagecodecs.avif_encode(samples, 100, speed=10, bitspersample=bits, numthreads=1)
    start = data.index(b"colrnclx") + 8
    return bytes(data[:start] + struct.pack(">2H", *cicp) + data[start + 4 :])


def with_properties(data, *properties):
    """Gives them to the first item of a still AVIF or HEIC."""
    edited = bytearray(data)

    def place(kind):
        start = edited.index(kind) - 4
        return start, start + int.from_bytes(edited[start : start + 4])

    def insert(position, addition, *parents):
        for parent in parents:
            start, end = place(parent)
            edited[start : start + 4] = (end - start + len(addition)).to_bytes(4)
        edited[position:position] = addition

    position, count = place(b"ipco")[0] + 8, 0
    while position < place(b"ipco")[1]:
        position, count = position + int.from_bytes(edited[position : position + 4]), count + 1
    insert(position, b"".join(properties), b"meta", b"iprp", b"ipco")
    listed = place(b"ipma")[0] + 18
    essential = bytes(0x81 + count + index for index in range(len(properties)))
    insert(listed + 1 + edited[listed], essential, b"meta", b"iprp", b"ipma")
    edited[listed] += len(properties)
    start, end = place(b"iloc")
    old = data.index(b"mdat") + 4
    new = old + len(edited) - len(data)
    edited[start:end] = edited[start:end].replace(old.to_bytes(4), new.to_bytes(4))
    return bytes(edited)


def heic(samples, bits=8, cicp=(1, 13), mode="RGB", **settings):
    pillow_heif = pytest.importorskip("pillow_heif")
    mode += f";{bits}" * (bits > 8)
    picture = pillow_heif.from_bytes(mode, samples.shape[1::-1], samples.tobytes())
    tag = {"color_primaries": cicp[0], "transfer_characteristics": cicp[1], "full_range_flag": 1}
    exact = {"quality": -1, "chroma": 444, "matrix_coefficients": 0}
    picture.save(buffer := io.BytesIO(), **tag, **exact, **settings)
    return buffer.getvalue()


def _jxl_encoding(cicp, grey, gamma):
    primaries, transfer = cicp
    encoding = libjxl.ColorEncoding(color_space=grey, rendering_intent=1, gamma=gamma)
    encoding.white_point = 11 if primaries == 11 else 1
    encoding.primaries = 11 if primaries == 12 else primaries
    encoding.transfer_function = JXL_GAMMA if gamma else transfer
    return encoding


def jxl(
    samples, cicp=(1, 13), *, gamma=0, profile=None, lossy=False, boxes=b"", masked=False, **header
):
    """`header` has fields of JxlBasicInfo. Integer samples span the whole of their type."""
    samples, library = np.ascontiguousarray(np.atleast_3d(samples)), libjxl.library()
    height, width, channels = samples.shape
    library.JxlEncoderCreate.restype = library.JxlEncoderFrameSettingsCreate.restype = c_void_p
    encoder = c_void_p(library.JxlEncoderCreate(None))
    library.JxlEncoderInitBasicInfo(byref(info := libjxl.BasicInfo()))
    fields = {"xsize": width, "ysize": height, "uses_original_profile": not lossy}
    fields |= {"bits_per_sample": 8 * samples.itemsize}
    fields["num_color_channels"] = 3 if channels > 2 else 1
    fields["exponent_bits_per_sample"] = 8 * (samples.dtype.kind == "f")
    if channels in (2, 4):
        fields |= {"num_extra_channels": 1, "alpha_bits": fields["bits_per_sample"]}
        fields["alpha_exponent_bits"] = fields["exponent_bits_per_sample"]
    mask = fields.get("num_extra_channels", 0)
    fields["num_extra_channels"] = mask + masked
    for name, value in (fields | header).items():
        setattr(info, name, value)
    failed = library.JxlEncoderSetBasicInfo(encoder, byref(info))
    if info.alpha_premultiplied:
        # A JxlExtraChannelInfo: type, bits, exponent bits, shift, name's length, premultiplied.
        channel = struct.pack("6I20x", 0, info.alpha_bits, info.alpha_exponent_bits, 0, 0, 1)
        failed |= library.JxlEncoderSetExtraChannelInfo(encoder, c_size_t(0), channel)
    if masked:  # A saved selection.
        selection = struct.pack("6I20x", 3, 8, 0, 0, 0, 0)
        failed |= library.JxlEncoderSetExtraChannelInfo(encoder, c_size_t(mask), selection)
    if profile:
        failed |= library.JxlEncoderSetICCProfile(encoder, profile, c_size_t(len(profile)))
    else:
        encoding = _jxl_encoding(cicp, channels < 3, gamma)
        failed |= library.JxlEncoderSetColorEncoding(encoder, byref(encoding))
    frame = c_void_p(library.JxlEncoderFrameSettingsCreate(encoder, None))
    if lossy:
        failed |= library.JxlEncoderSetFrameDistance(frame, ctypes.c_float(0.1))
    else:
        failed |= library.JxlEncoderSetFrameLossless(frame, 1)
    layout = libjxl.PixelFormat(channels, libjxl.DATA_TYPES[samples.dtype.name])
    memory = (samples.tobytes(), c_size_t(samples.nbytes))
    failed |= library.JxlEncoderAddImageFrame(frame, byref(layout), *memory)
    if masked:
        plane = (byref(libjxl.PixelFormat(1, 2)), bytes(width * height), c_size_t(width * height))
        failed |= library.JxlEncoderSetExtraChannelBuffer(frame, *plane, mask)
    library.JxlEncoderCloseInput(encoder)
    output = ctypes.create_string_buffer(1 << 20)
    position, room = c_void_p(ctypes.addressof(output)), c_size_t(len(output))
    failed |= library.JxlEncoderProcessOutput(encoder, byref(position), byref(room))
    library.JxlEncoderDestroy(encoder)
    assert not failed
    data = output.raw[: len(output) - room.value]
    if boxes and data.startswith(b"\xff"):
        data = box(b"JXL ", b"\r\n\x87\n") + box(b"ftyp", b"jxl \0\0\0\0jxl ") + box(b"jxlc", data)
    return data + boxes
