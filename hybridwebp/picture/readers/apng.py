"""Animated PNG. Each frame is read as a still and laid on here, since Pillow misblends alpha."""

import struct
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from hybridwebp.picture.animation import Animation, Frame, as_browsers_time
from hybridwebp.picture.arrays import Samples, colour_count, image_of, with_channels
from hybridwebp.picture.limits import damaged
from hybridwebp.picture.pixels import Pixels
from hybridwebp.picture.structure.png import FRAME_CONTROL, Chunks, png_chunk

TO_BACKGROUND, TO_PREVIOUS = 1, 2
Part = tuple[tuple[int, ...], list[memoryview]]  # FRAME_CONTROL's fields, and the pixels' data.


def _parts(chunks: Chunks) -> list[Part]:
    parts: list[Part] = []
    for kind, chunk in chunks:
        if kind == b"fcTL":
            parts.append((FRAME_CONTROL.unpack_from(chunk, 8), []))
        elif kind in (b"IDAT", b"fdAT") and parts:
            parts[-1][1].append(chunk[8 if kind == b"IDAT" else 12 : -4])
    return parts


def _lay_over(area: Samples, part: Samples) -> None:
    white = np.iinfo(part.dtype).max
    np.copyto(area, part, where=part[..., -1:] == white)
    soft = (part[..., -1] > 0) & (part[..., -1] < white)
    above, below = part[soft].astype(float), area[soft].astype(float)
    showing = below[:, -1:] * (1 - above[:, -1:] / white)
    alpha = above[:, -1:] + showing
    colour = (above[:, :-1] * above[:, -1:] + below[:, :-1] * showing) / alpha
    area[soft] = np.rint(np.hstack([colour, alpha]))


def _canvases(
    chunks: Chunks, parts: list[Part], read_still: Callable[[Chunks], Pixels]
) -> Iterator[Pixels]:
    header, canvas = bytes(chunks[0][1][8:-4]), None
    palette = [each for each in chunks if each[0] in (b"PLTE", b"tRNS")]
    for (_, width, height, left, top, _, _, disposal, blends), data in parts:
        wide, high = struct.unpack_from(">2I", header)
        if left + width > wide or top + height > high:
            raise damaged("a frame lies outside its canvas")
        own_header = png_chunk(b"IHDR", struct.pack(">2I", width, height) + header[8:])
        samples = png_chunk(b"IDAT", b"".join(data))
        alone = [(b"IHDR", memoryview(own_header)), *palette, (b"IDAT", memoryview(samples))]
        part = np.atleast_3d(np.asarray(read_still(alone)))
        part = with_channels(part, colour_count(part) + 1)
        if canvas is None:
            canvas, blends = np.zeros((high, wide, part.shape[2]), part.dtype), False
        area = canvas[top : top + height, left : left + width]
        before = area.copy() if disposal == TO_PREVIOUS else 0
        if blends:
            _lay_over(area, part)
        else:
            area[...] = part
        yield canvas if canvas.itemsize > 1 else image_of(canvas)
        if disposal in (TO_BACKGROUND, TO_PREVIOUS):
            area[...] = before


def animation_in(chunks: Chunks, read_still: Callable[[Chunks], Pixels]) -> Animation:
    count, loop = struct.unpack_from(">2I", dict(chunks)[b"acTL"], 8)
    if not 0 < len(parts := _parts(chunks)[:count]) == count:
        raise damaged(f"it has {len(parts)} of its {count} frames")
    times = list(as_browsers_time(1000 * each[5] / (each[6] or 100) for each, _ in parts))
    canvases = partial(_canvases, chunks, parts, read_still)
    return Animation(lambda: map(Frame, canvases(), times), count, loop if loop < 2**31 else 0)
