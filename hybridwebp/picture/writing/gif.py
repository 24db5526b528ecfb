"""Writes GIF a frame at a time, each with a palette of its own. Pillow only compresses them."""

import io
import struct
from collections.abc import Iterator
from typing import IO

import numpy as np
from PIL import Image

from hybridwebp.picture.animation import Animation
from hybridwebp.picture.arrays import Samples, has_alpha
from hybridwebp.picture.structure.gif import (
    GIF_IMAGE,
    KEEP,
    LOOPING,
    TO_BACKGROUND,
    gif_blocks,
    gif_palette_bytes,
)
from hybridwebp.picture.writing.animated import Patch, capped, patches

COLOURS, LEAST_DELAY = 256, 2  # Browsers slow a shorter delay down.
HAS_PALETTE, PALETTE_SIZE = 0x80, 0x07
FEWER_COLOURS = "the output format has only 256 colours a frame: approximated the others"
HARD_ALPHA = "the output format has no partial transparency: rounded it"
RETIMED = "the output format counts in steps of 10 ms, from 20: rounded the durations"


def _row(colours: Samples) -> Image.Image:
    return Image.fromarray(np.ascontiguousarray(colours).reshape(1, -1, 3))


def _indexed(colours: Samples, drawn: Samples, notes: list[str]) -> Image.Image:
    """Entry 0 of its palette is for the pixels that are not drawn, if there are any."""
    spare, indices, palette = int(not drawn.all()), np.zeros(drawn.shape, np.uint8), list[int]()
    if drawn.any():
        if not (row := _row(colours[drawn])).getcolors(COLOURS - spare):
            notes.append(FEWER_COLOURS)
        row = row.quantize(COLOURS - spare)
        indices[drawn], palette = np.asarray(row)[0] + spare, row.getpalette() or []
    (image := Image.fromarray(indices)).putpalette([0, 0, 0] * spare + palette)
    return image


def _image_block(image: Image.Image, left: int, top: int) -> bytes:
    image.save(buffer := io.BytesIO(), "GIF", optimize=False, interlace=False)
    data = buffer.getvalue()
    block = next(data[place] for kind, place in gif_blocks(data) if kind == GIF_IMAGE)
    flags, palette = HAS_PALETTE | data[10] & PALETTE_SIZE, gif_palette_bytes(data[10])
    start = struct.pack("<B4HB", GIF_IMAGE, left, top, *image.size, flags)
    return start + data[13 : 13 + palette] + block[len(start) :]


def _whole_frames(animation: Animation, notes: list[str]) -> Iterator[Patch]:
    """A GIF cannot draw transparency, so each of these is cleared before the next."""
    for pixels, duration in animation:
        alpha = (samples := np.asarray(pixels))[..., 3]
        if (alpha % 255).any():
            notes.append(HARD_ALPHA)
        yield Patch(samples, alpha >= 128, 0, 0, duration)


def write_gif(file: IO[bytes], animation: Animation, notes: list[str]) -> None:
    """Takes frames in RGB or RGBA."""
    first, owed = np.asarray(animation.at(0)), 0
    file.write(b"GIF89a" + struct.pack("<2H3x", *first.shape[1::-1]))
    if animation.loop != 1:
        repeats = max(capped(animation.loop, 0x10000, "plays", notes) - 1, 0)
        file.write(LOOPING[0] + struct.pack("<2BHx", 3, 1, repeats))
    clears = has_alpha(first)
    for samples, drawn, left, top, duration in (
        _whole_frames(animation, notes) if clears else patches(animation)
    ):
        owed += capped(duration, 0xFFFF * 10, "ms a frame", notes)
        delay = min(max(round(owed / 10), LEAST_DELAY), 0xFFFF) if animation.count > 1 else 0
        if owed := owed - 10 * delay:
            notes.append(RETIMED)
        if not clears and drawn.any() and not _row(samples[drawn]).getcolors(COLOURS - 1):
            drawn = np.ones_like(drawn)  # No entry can be spared.
        flags = (TO_BACKGROUND if clears else KEEP) << 2 | (not drawn.all())
        file.write(struct.pack("<3sBH2x", b"!\xf9\x04", flags, delay))
        file.write(_image_block(_indexed(samples[..., :3], drawn, notes), left, top))
    file.write(b";")
