"""PBM, PGM, PPM, PAM and PFM: a few numbers, and then the samples as they are."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from PIL import Image

from hybridwebp.picture.limits import check_room, damaged, unsupported
from hybridwebp.picture.pixels import MODES
from hybridwebp.picture.readers.frames import choose_frame
from hybridwebp.picture.readers.labels import Labels
from hybridwebp.picture.readers.source import Source

COMMENT = rb"#[^\r\n]*+"
NUMBER = rb"(?:\s|%b)++([-+.\deE]++)" % COMMENT
HEADER = re.compile(
    rb"\s*+P(?:7\s(?s:(.*?))ENDHDR|([14])%b|(F4|[2356Ff])%b)(?:%b)?\s"
    % (NUMBER * 2, NUMBER * 3, COMMENT)
)
PLAIN_RASTER = re.compile(rb"(?:[^P#]++|%b)*+" % COMMENT)
CHANNELS = {b"3": 3, b"6": 3, b"F": 3, b"F4": 4}
PLAIN, BITMAPS, FLOATS = (b"1", b"2", b"3"), (b"1", b"4"), (b"f", b"F", b"F4")


class Raster(NamedTuple):
    kind: bytes  # What follows the P. For PAM, its tuple type.
    shape: tuple[int, int, int]
    white: float  # For floats, a scale whose sign gives their byte order.
    data: memoryview


def _rasters(data: bytes) -> Iterator[Raster]:
    position = 0
    while header := HEADER.match(data, position):
        if header[1] is None:
            kind, *numbers = filter(None, header.groups())
            numbers = [*(*numbers, 1)[:3], CHANNELS.get(kind, 1)]  # A bitmap's white is 1.
        else:
            fields = dict(re.findall(rb"(?m)^[ \t]*+(\w++)[ \t]++(\w+)", header[1]))
            kind = fields.get(b"TUPLTYPE", b"")
            numbers = [fields[name] for name in (b"WIDTH", b"HEIGHT", b"MAXVAL", b"DEPTH")]
        width, height, white, channels = *map(int, numbers[:2]), float(numbers[2]), int(numbers[3])
        check_room(width, height)
        sample_bytes = 4 if kind in FLOATS else 1 + (white > 255)
        size = height * (-(-width // 8) if kind == b"4" else width * channels * sample_bytes)
        start = header.end()
        if data[start - 1 : start + 1] == b"\r\n" and len(data) - start == size + 1:
            start += 1  # Windows' end of line, and not a first sample of 10.
        if kind in PLAIN and (text := PLAIN_RASTER.match(data, start)):
            size = text.end() - start
        if (position := start + size) > len(data):
            raise damaged("it ends before its last pixels")
        yield Raster(kind, (height, width, channels), white, memoryview(data)[start:position])


def read(data: bytes, frame: int | None) -> Source:
    if not (rasters := list(_rasters(data))):
        raise damaged("its Netpbm header has no end")
    kind, shape, white, raster = rasters[choose_frame(len(rasters), frame)]
    height, width, channels = shape
    if not 0 < channels <= 4 + kind.startswith(b"CMYK"):
        raise unsupported(f"a PAM file with {channels} channels")
    if kind == b"4":
        return Source(Image.frombytes("1", (width, height), raster, "raw", "1;I").convert("L"), {})
    if kind in (b"5", b"6") and white == 255:  # Spares the import of NumPy.
        return Source(Image.frombytes(MODES[channels - 1], (width, height), raster), {})
    import numpy as np

    from hybridwebp.picture.readers.samples import INKS, Layout, source_of

    if kind in FLOATS:
        samples = np.frombuffer(raster, "<f4" if white < 0 else ">f4").reshape(shape)[::-1]
    elif not 1 <= white <= 65535:
        raise damaged(f"its greatest value is {white:g}")
    elif kind in PLAIN:
        text = re.sub(COMMENT, b"", raster)
        words = re.finditer(rb"\d" if kind == b"1" else rb"\d+", text)
        numbers = (int(word[0]) for word in words)
        samples = np.fromiter(numbers, "u2" if white > 255 else "u1", np.prod(shape)).reshape(shape)
    else:
        samples = np.frombuffer(raster, ">u2" if white > 255 else "u1").reshape(shape)
    colours = INKS if kind.startswith(b"CMYK") else 3 if channels > 2 else 1
    layout = Layout(
        colours, None if kind in FLOATS else white, channels > colours, inverted=kind in BITMAPS
    )
    return source_of(samples, layout, Labels({}, 1, None))
