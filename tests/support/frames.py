"""Animations through the C library's public functions, and made-up ones to give them."""

import numpy as np
from hybridwebp.native._native import ffi, lib

from hybridwebp.codec import graph_models
from hybridwebp.format.options import Options
from hybridwebp.native.binding import Call
from hybridwebp.native.encoding import Encoding, settings_of
from hybridwebp.native.parsing import ParsedFile
from tests.support import pictures


class RefusedError(Exception):
    """Its argument is the HwStatus."""


def require_ok(status):
    if status != lib.HW_OK:
        raise RefusedError(status)


def encode(frames, durations=None, loop=0, *, threads=1, size=None, psnr=None, **settings):
    """`frames` are arrays of rows, columns and channels."""
    options, held = Options(**settings), []
    encoder = Encoding(options, model=graph_models.model_to_write(options), threads=threads)

    @ffi.callback("HwStatus(void*, int, HwPixels*, int*)", error=lib.HW_CANCELLED)
    def read(_, index, pixels, duration):
        frame = np.ascontiguousarray(frames[index])
        held[:] = [ffi.from_buffer(frame)]
        height, width, channels = frame.shape
        pixels[0] = [*held, frame[0].nbytes, width, height, channels, 8 * frame.itemsize]
        duration[0] = durations[index] if durations else 40
        return lib.HW_OK

    animation = ffi.new("HwAnimation*", {"frames": len(frames), "loop": loop, "read": read})
    with ffi.gc(ffi.new("HwEncoded*"), lib.HwFreeEncoded) as file:
        given = settings_of(options, size, psnr)
        require_ok(
            lib.HwEncodeAnimation(ffi.cast("HwEncoder*", encoder.decoder), given, animation, file)
        )
        return bytes(ffi.buffer(file.data, file.size))


def info(data, max_pixels=1 << 24):
    found, decoder = ffi.new("HwInfo*"), ffi.new("HwDecoder*", [max_pixels])
    require_ok(lib.HwReadInfo(decoder, data, len(data), found))
    return found


def play(data, depth=None, threads=1):
    """Yields each frame's RGBA and its duration."""
    about = info(data)
    model = graph_models.model_to_read(ParsedFile(data).header, None)
    decoder = Call(ffi.new("HwDecoder*"), None, model, threads).decoder
    opened, duration, depth = ffi.new("HwFrames**"), ffi.new("int*"), depth or about.depth
    require_ok(lib.HwOpenFrames(decoder, data, len(data), opened))
    with ffi.gc(opened[0], lib.HwCloseFrames) as frames:
        while True:
            rgba = np.full((about.height, about.width, 4), 77, f"uint{depth}")
            room = ffi.from_buffer(rgba), rgba.strides[0], rgba.nbytes
            if (status := lib.HwNextFrame(frames, depth, *room, duration)) == lib.HW_NO_FRAME_LEFT:
                return
            require_ok(status)
            yield rgba, duration[0]


def decode(data, **settings):
    return np.stack([rgba for rgba, _ in play(data, **settings)])


def own_samples(data):
    """All frames, with only the channels that the file has."""
    about = info(data)
    return decode(data).take([0, 1, 2][: 1 if about.is_grey else 3] + [3] * about.has_alpha, -1)


def as_rgba(frames):
    frames = np.asarray(frames)
    channels = frames.shape[-1]
    rgba = frames[
        ..., {1: [0, 0, 0, 0], 2: [0, 0, 0, 1], 3: [0, 1, 2, 0], 4: [0, 1, 2, 3]}[channels]
    ]
    if channels % 2:
        rgba[..., 3] = np.iinfo(frames.dtype).max
    return rgba


def filmed(count=3, width=48, height=40, seed=0):
    """A photo that pans, with fresh noise in each frame."""
    whole = np.asarray(pictures.photo(width + 2 * count, height + count), int)
    frames = np.stack([whole[i : i + height, 2 * i : 2 * i + width] for i in range(count)])
    noise = np.random.default_rng(seed).integers(-2, 3, frames.shape)
    return (frames + noise).clip(0, 255).astype(np.uint8)


def drawn(count=5, width=72, height=50):
    """Text, over which a sprite moves. The second frame repeats the first, and the last scrolls."""
    page = np.asarray(pictures.text(width, height + 13))
    sprite = np.asarray(pictures.photo(9, 7)) & 0xC0
    frames = np.stack([page[:height]] * (count - 1) + [page[13:]])
    for i, frame in enumerate(frames):
        left, top = 5 * max(i, 1) % (width - 9), 3 * max(i, 1) % (height - 7)
        frame[top : top + 7, left : left + 9] = sprite
    return frames


def with_alpha(frames):
    """A soft disc that moves."""
    i, y, x = np.indices(frames.shape[:3])
    alpha = (1 - (np.hypot(x - 20 - 2 * i, y - 18) - 12) / 4).clip(0, 1) * np.iinfo(
        frames.dtype
    ).max
    return np.concatenate([frames, alpha[..., None].astype(frames.dtype)], axis=-1)
