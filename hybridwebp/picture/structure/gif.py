"""The blocks of a GIF."""

import re
from collections.abc import Iterator

GIF_IMAGE = 0x2C
KEEP, TO_BACKGROUND, TO_PREVIOUS = 1, 2, 3  # What becomes of a frame once it has been shown.
LOOPING = (b"!\xff\x0bNETSCAPE2.0", b"!\xff\x0bANIMEXTS1.0")


def gif_palette_bytes(flags: int) -> int:
    return 6 << (flags & 7) if flags & 128 else 0


def gif_blocks(data: bytes) -> Iterator[tuple[int, slice]]:
    """GIF_IMAGE or an extension's label, and where all of it lies. The last may be cut short."""
    position, start = 13 + gif_palette_bytes(data[10]), re.compile(rb"(?s)!.|,.{9}|;")
    while (found := start.search(data, position)) and found[0] != b";":  # Skips stray bytes.
        is_image = found[0][0] == GIF_IMAGE
        position = found.end() + (1 + gif_palette_bytes(found[0][9]) if is_image else 0)
        while position < len(data) and data[position]:
            position += 1 + data[position]
        position += 1
        yield found[0][0 if is_image else 1], slice(found.start(), position)


def gif_plays(repeats: int | None) -> int:
    """A GIF counts the plays after the first, but its 0 too means for ever."""
    return 1 if repeats is None else repeats and repeats + 1
