"""Builds animated files, and reads them as Pillow does."""

import struct

import numpy as np
from PIL import ImageSequence

import hybridwebp
from hybridwebp.picture.structure.png import FRAME_CONTROL, SIGNATURE, png_chunk, png_chunks
from tests.support import pictures
from tests.support.picture_files import opened, png, saved


def moving(count=3, size=(40, 30), mode="RGB"):
    """A pan over a photo, of few enough colours for a GIF."""
    whole = pictures.photo(size[0] + 3 * count, size[1]).quantize(200).convert(mode)
    frames = [whole.crop((3 * index, 0, 3 * index + size[0], size[1])) for index in range(count)]
    for index, frame in enumerate(frames if mode.endswith("A") else ()):
        frame.paste(0, (5 * index, 3, 5 * index + 7, 9))
    return frames


def animated(frames, file_format, **settings):
    exact = {"lossless": True} if file_format == "WEBP" else {}
    return saved(
        frames[0], file_format, save_all=True, append_images=frames[1:], **exact | settings
    )


def apng(*parts, depth=8, plays=0, count=None):
    """A part is samples, a place, a disposal, whether it blends, and seconds as a fraction."""
    chunks, number = [], 0
    for samples, place, disposal, blends, delay in parts:
        own = dict(png_chunks(png(np.array(samples), depth)))
        control = FRAME_CONTROL.pack(
            number, *np.shape(samples)[1::-1], *place, *delay, disposal, blends
        )
        data = bytes(own[b"IDAT"][8:-4])
        if not number:
            chunks += [
                own[b"IHDR"],
                png_chunk(b"acTL", struct.pack(">2I", count or len(parts), plays)),
            ]
        chunks.append(png_chunk(b"fcTL", control))
        chunks.append(
            png_chunk(b"fdAT", (number + 1).to_bytes(4) + data) if number else own[b"IDAT"]
        )
        number += 2 if number else 1
    return b"".join([SIGNATURE, *chunks, png_chunk(b"IEND", b"")])


def gif(*frames, extra=b"", size=(3, 1), delay=0):
    """A frame is a pixel's place, its colour, a disposal, and if it is clear."""
    data = b"GIF89a" + struct.pack("<2H3x", *size) + extra
    for left, colour, disposal, is_clear in frames:
        if disposal is not None:
            data += struct.pack("<4BH2x", 0x21, 0xF9, 4, disposal << 2 | is_clear, delay)
        data += struct.pack("<c4HB3B3x", b",", left, 0, 1, 1, 0x80, *colour) + b"\2\2\x44\1\0"
    return data + b";"


def shown(frames):
    """RGBA, with no colour where it is transparent."""
    samples = np.array([np.asarray(frame.convert("RGBA")) for frame in frames])
    return samples * (samples[..., 3:] > 0)


def by_pillow(data):
    """Each frame, loaded, so that it has its duration."""
    return [frame.copy() for frame in ImageSequence.Iterator(opened(data))]


def durations(frames):
    return [frame.info["duration"] for frame in frames]


def played(data):
    return list(hybridwebp.decode_frames(data))
