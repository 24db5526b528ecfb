"""GIF. Pillow decodes each frame, and they are laid over one another here, as browsers do it."""

import math
import struct
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from PIL import Image

from hybridwebp.picture.animation import Animation, Frame, as_browsers_time, check_frame
from hybridwebp.picture.geometry import Rectangle
from hybridwebp.picture.limits import check_frames, check_room, damaged
from hybridwebp.picture.pixels import as_image, is_grey, without_idle_alpha
from hybridwebp.picture.readers import pillow
from hybridwebp.picture.readers.frames import taken_from
from hybridwebp.picture.readers.labels import labels_in
from hybridwebp.picture.readers.source import Source
from hybridwebp.picture.structure.gif import (
    GIF_IMAGE,
    LOOPING,
    TO_BACKGROUND,
    TO_PREVIOUS,
    gif_blocks,
    gif_palette_bytes,
    gif_plays,
)

CONTROL, COMMENT = 0xF9, 0xFE
PROFILE, XMP = b"!\xff\x0bICCRGBG1012", b"!\xff\x0bXMP DataXMP"
XMP_RAMP_BYTES = 258  # XMP is not cut into pieces, but ends in what stops any reader of those.
RESTORING = (TO_PREVIOUS, 4)  # Browsers take the second for the first, as some writers did.


def _joined(pieces: bytes) -> bytes:
    position, parts = 0, []
    while position < len(pieces):
        parts.append(pieces[position + 1 : (position := position + 1 + pieces[position])])
    return b"".join(parts)


class Part(NamedTuple):
    control: bytes  # Its control block, if it has one.
    place: slice
    rectangle: Rectangle

    @property
    def disposal(self) -> int:
        return self.control[3] >> 2 & 7 if self.control else 0


def _parts(data: bytes) -> Iterator[Part]:
    control = b""
    for kind, place in gif_blocks(data):
        if kind == CONTROL:
            control = data[place]
        elif kind == GIF_IMAGE:
            yield Part(control, place, struct.unpack_from("<4H", data, place.start + 1))
            control = b""


def _canvases(data: bytes, parts: list[Part]) -> Iterator[Image.Image]:
    screen, canvas = data[10 : 13 + gif_palette_bytes(data[10])], None
    for each in parts:
        control, block, (left, top, width, height) = each.control, data[each.place], each.rectangle
        alone = b"".join([data[:6], block[5:9], screen, control, b",\0\0\0\0", block[5:], b";"])
        is_empty = canvas is not None and not width * height
        part = Image.new("L", (width, height)) if is_empty else pillow.read(alone, None).pixels
        part, box, mask = as_image(part), (left, top, left + width, top + height), None
        if canvas is None:
            wide, high = map(max, struct.unpack_from("<2H", data, 6), box[2:])
            check_room(wide, high)
            canvas = Image.new("LA", (wide, high))
        elif part.mode.endswith("A"):
            mask = part.getchannel("A")
        if not is_grey(part) and is_grey(canvas):
            canvas = canvas.convert("RGBA")
        before = canvas.crop(box) if each.disposal in RESTORING else 0
        canvas.paste(part if part.mode == canvas.mode else part.convert(canvas.mode), box, mask)
        yield canvas
        if each.disposal in (TO_BACKGROUND, *RESTORING):
            canvas.paste(before, box)


def _animation(data: bytes, plays: int, frame: int | None) -> Animation:
    if not (parts := list(_parts(data))):
        raise damaged("the GIF has no frames")
    last = len(parts) if frame is None else check_frame(frame, len(parts))
    if len(drawn := parts[: last + 1]) > 1:  # A part may be larger than the canvas.
        sizes = struct.unpack_from("<2H", data, 6), *(each.rectangle[2:] for each in drawn)
        check_frames(max(sizes, key=math.prod), len(drawn))
    # A first image with no timing, which the next is to be taken off again, is only a backdrop.
    start = int(len(parts) > 2 and not parts[0].control and parts[1].disposal == TO_PREVIOUS)
    delays = (10 * int.from_bytes(each.control[4:6], "little") for each in parts[start:])
    times = list(as_browsers_time(delays))

    return Animation(
        lambda: map(Frame, islice(_canvases(data, parts), start, None), times), len(times), plays
    )


def read(data: bytes, frame: int | None) -> Source:
    info, comments, plays = {}, [], 1
    for kind, block in ((kind, data[at]) for kind, at in gif_blocks(data) if kind != GIF_IMAGE):
        if kind == COMMENT:
            comments.append(_joined(block[2:]))
        elif block.startswith(PROFILE):
            info["icc_profile"] = _joined(block[len(PROFILE) :])
        elif block.startswith(XMP):
            info["xmp"] = block[len(XMP) : -XMP_RAMP_BYTES]
        elif block.startswith(LOOPING) and block[14:16] == b"\3\1":
            plays = gif_plays(int.from_bytes(block[16:18], "little"))
    labels = labels_in(info | {"comment": b"\n".join(comments)})
    animation = _animation(data, plays, frame)
    source = Source(animation.at(0), labels.info, has_palette=True)
    if animation.count > 1 or frame is not None:
        source = taken_from(animation, source, frame)
    if source.animation:
        return source
    return replace(source, pixels=without_idle_alpha(source.pixels))
