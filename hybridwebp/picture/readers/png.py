"""PNG. Pillow cuts colour to 8 bits, ignores cICP, and trips over long or oddly named text.

So the chunks that describe the picture are read here, and a decoder sees only the others.
"""

import logging
import struct
import zlib
from collections.abc import Iterator
from dataclasses import replace
from typing import BinaryIO, NamedTuple

from PIL import Image

from hybridwebp.picture.limits import check_metadata, check_room, damaged
from hybridwebp.picture.readers import pillow
from hybridwebp.picture.readers.frames import choose_frame
from hybridwebp.picture.readers.labels import Labels, labels_in
from hybridwebp.picture.readers.png_text import TEXT_CHUNKS, describing_info
from hybridwebp.picture.readers.source import COLOUR_KEYS, Source
from hybridwebp.picture.readers.splice import read_at, size_of_file, spliced

SIGNATURE_BYTES, FRAMING_BYTES, DEPTH_POSITION = 8, 12, 24
DESCRIBING_CHUNKS = (*TEXT_CHUNKS, b"iCCP", b"cICP", b"eXIf")
MOST_PILLOW_TEXT = 500_000  # Pillow refuses what inflates to twice this, as hexadecimal does.
# Pillow keeps these, and every text under its keyword, in one dictionary.
PILLOW_KEYS = (*COLOUR_KEYS, "transparency", "interlace", "bbox", "dpi", "aspect", "exif", "xmp")
VIDEO_BLACK, VIDEO_WHITE = 16, 235


class Chunk(NamedTuple):
    kind: bytes
    start: int
    size: int  # Of its data alone.


def _chunks(file: BinaryIO) -> Iterator[Chunk]:
    """Stops at a damaged one, and leaves it to the decoder whether that matters."""
    start, end = SIGNATURE_BYTES, size_of_file(file)
    while start + FRAMING_BYTES <= end:
        size, kind = struct.unpack(">I4s", read_at(file, start, 8))
        if kind == b"IEND" or not kind.isalpha() or start + FRAMING_BYTES + size > end:
            return
        yield Chunk(kind, start, size)
        start += FRAMING_BYTES + size


def _data(file: BinaryIO, chunk: Chunk) -> bytes:
    data, crc = read_at(file, chunk.start + 8, chunk.size), file.read(4)
    if zlib.crc32(data, zlib.crc32(chunk.kind)) != int.from_bytes(crc):
        raise damaged(f"the checksum of its {chunk.kind.decode()} chunk does not match")
    return data


def _without(file: BinaryIO, chunks: list[Chunk]) -> BinaryIO:
    if not chunks:
        return file
    starts = [0, *(chunk.start + FRAMING_BYTES + chunk.size for chunk in chunks)]
    ends = [*(chunk.start for chunk in chunks), size_of_file(file)]
    return spliced(file, map(range, starts, ends))


def _is_deep(file: BinaryIO) -> bool:
    return read_at(file, DEPTH_POSITION, 1) == b"\x10"


def _troubles_pillow(file: BinaryIO, chunk: Chunk) -> bool:
    if chunk.kind not in TEXT_CHUNKS:
        return chunk.kind == b"cICP"
    check_metadata(chunk.size)
    data = read_at(file, chunk.start + 8, chunk.size)
    if data.partition(b"\0")[0].decode("latin-1") in PILLOW_KEYS:
        return True
    return sum(map(len, describing_info([(chunk.kind, data)]).values())) > MOST_PILLOW_TEXT


def is_misread_by_pillow(file: BinaryIO) -> bool:
    return _is_deep(file) or any(_troubles_pillow(file, chunk) for chunk in _chunks(file))


def _read_deep(file: BinaryIO, chunks: list[Chunk], header: Image.Image) -> Source:
    import imagecodecs

    from hybridwebp.picture.readers.samples import keyed

    check_room(*header.size)
    ancillary = [chunk for chunk in chunks if chunk.kind[:1].islower()]
    # With nobody listening, Python would print a needless remark about every interlaced file.
    log, listener = logging.getLogger("imagecodecs"), logging.NullHandler()
    log.addHandler(listener)
    try:
        samples = imagecodecs.png_decode(read_at(_without(file, ancillary)))
    finally:
        log.removeHandler(listener)
    if (key := header.info.get("transparency")) is not None:
        samples = keyed(samples, key)
    return Source(samples.reshape(header.height, header.width, -1), header.info)


def _from_video_range(source: Source) -> Source:
    from hybridwebp.picture.arrays import has_alpha
    from hybridwebp.picture.pixels import as_deep, depth_of
    from hybridwebp.picture.readers.samples import source_of, usual_layout

    deep, step = as_deep(source.pixels), 256 if depth_of(source.pixels) == 16 else 257
    layout = usual_layout(deep, VIDEO_WHITE * step, black=VIDEO_BLACK * step)
    full = source_of(deep, layout, Labels(source.info, source.orientation, source.dpi))
    if has_alpha(deep):
        as_deep(full.pixels)[..., -1] = deep[..., -1]  # Alpha always has the full range.
    return replace(full, is_widened=source.depth == 8)


def read(file: BinaryIO, frame: int | None) -> Source:
    chunks = list(_chunks(file))
    describing = [chunk for chunk in chunks if chunk.kind in DESCRIBING_CHUNKS]
    check_metadata(sum(chunk.size for chunk in describing))
    info = describing_info((chunk.kind, _data(file, chunk)) for chunk in describing)
    rest = _without(file, describing)
    rest.seek(0)
    header = Image.open(rest, formats=["PNG"])
    if _is_deep(file) and not getattr(header, "is_animated", False):
        choose_frame(1, frame)
        source = _read_deep(file, chunks, header)
    else:
        source = pillow.read(rest, frame)
    labels = labels_in(source.info | info)
    source = replace(source, **labels._asdict())
    return _from_video_range(source) if info.get("video_range") else source
