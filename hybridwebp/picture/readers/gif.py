"""GIF. Pillow decodes each frame, and they are laid over one another here, as browsers do it."""

import struct
from collections.abc import Iterator
from itertools import islice

from PIL import Image

from hybridwebp.picture.limits import check_room, damaged
from hybridwebp.picture.pixels import as_image, is_grey
from hybridwebp.picture.readers import pillow
from hybridwebp.picture.readers.frames import choose_frame
from hybridwebp.picture.readers.labels import labels_in
from hybridwebp.picture.readers.source import Source
from hybridwebp.picture.structure.gif import GIF_IMAGE, gif_blocks, gif_palette_bytes

CONTROL, COMMENT = 0xF9, 0xFE
PROFILE, XMP = b"!\xff\x0bICCRGBG1012", b"!\xff\x0bXMP DataXMP"
XMP_RAMP_BYTES = 258  # XMP is not cut into pieces, but ends in what stops any reader of those.
TO_BACKGROUND, TO_PREVIOUS = 2, 3


def _joined(pieces: bytes) -> bytes:
    position, parts = 0, []
    while position < len(pieces):
        parts.append(pieces[position + 1 : (position := position + 1 + pieces[position])])
    return b"".join(parts)


def canvases(data: bytes) -> Iterator[Image.Image]:
    """What is shown at each frame. Copy it to keep it: the next frame is drawn on it."""
    screen, control, canvas = data[10 : 13 + gif_palette_bytes(data[10])], b"", None
    for kind, place in gif_blocks(data):
        if kind == CONTROL:
            control = data[place]
        if kind != GIF_IMAGE:
            continue
        left, top, width, height = struct.unpack_from("<4H", block := data[place], 1)
        alone = b"".join([data[:6], block[5:9], screen, control, b",\0\0\0\0", block[5:], b";"])
        part = as_image(pillow.read(alone, None).pixels)
        box, mask = (left, top, left + width, top + height), None
        if canvas is None:
            wide, high = map(max, struct.unpack_from("<2H", data, 6), box[2:])
            check_room(wide, high)
            canvas = Image.new("LA", (wide, high))
        elif part.mode.endswith("A"):
            mask = part.getchannel("A")
        if not is_grey(part) and is_grey(canvas):
            canvas = canvas.convert("RGBA")
        disposal, control = control[3] >> 2 & 7 if control else 0, b""
        before = canvas.crop(box) if disposal == TO_PREVIOUS else 0
        canvas.paste(part.convert(canvas.mode), box, mask)
        yield canvas
        if disposal in (TO_BACKGROUND, TO_PREVIOUS):
            canvas.paste(before, box)


def read(data: bytes, frame: int | None) -> Source:
    blocks = list(gif_blocks(data))
    if not (count := sum(kind == GIF_IMAGE for kind, _ in blocks)):
        raise damaged("the GIF has no frames")
    image = next(islice(canvases(data), choose_frame(count, frame), None))
    if image.getchannel("A").getextrema() == (255, 255):
        image = image.convert(image.mode[:-1])
    info, comments = {}, []
    for kind, block in ((kind, data[place]) for kind, place in blocks if kind != GIF_IMAGE):
        if kind == COMMENT:
            comments.append(_joined(block[2:]))
        elif block.startswith(PROFILE):
            info["icc_profile"] = _joined(block[len(PROFILE) :])
        elif block.startswith(XMP):
            info["xmp"] = block[len(XMP) : -XMP_RAMP_BYTES]
    labels = labels_in(info | {"comment": b"\n".join(comments)})
    return Source(image, labels.info, has_palette=True)
