"""JPEG. Pillow reads the headers, and samples of 8 bits; imagecodecs reads the others."""

import io
from typing import Any

from PIL import Image

from hybridwebp.picture.limits import check_room, damaged, unsupported
from hybridwebp.picture.readers import pillow
from hybridwebp.picture.readers.frames import choose_frame
from hybridwebp.picture.readers.labels import labels_of
from hybridwebp.picture.readers.source import Source
from hybridwebp.picture.structure.jpeg import NUMBER_OF_LINES, START_OF_FRAME, Jpeg, jpeg_parts

END = b"\xff\xd9"
UNSUPPORTED = {
    **dict.fromkeys((0xC5, 0xC6, 0xC7, 0xCD, 0xCE, 0xCF, 0xDE), "hierarchical JPEG"),
    0xCB: "lossless JPEG with arithmetic coding",
    0xF7: "JPEG-LS",
}


def _with_height(data: bytes, parts: Jpeg) -> tuple[bytes, int]:
    """With any height that a scanner gave only after the pixels; and where the frame is."""
    bodies = {segment.marker: segment.body for segment in parts.segments}
    if names := [name for marker, name in UNSUPPORTED.items() if marker in bodies]:
        raise unsupported(names[0])
    if not (frames := [each for each in parts.segments if each.marker in START_OF_FRAME]):
        raise damaged("its JPEG header cannot be read")
    _, start, body = frames[0]
    if body[5] not in (1, 3, 4) or (body[5] == 4 and body[0] != 8):
        raise unsupported(f"JPEG with {body[5]} channels of {body[0]} bits")
    for factors in zip(*(divmod(both, 16) for both in body[7::3]), strict=True):
        if all(factors) and any(max(factors) % factor for factor in factors):
            raise unsupported("JPEG whose chroma is sampled at a fractional ratio")
    if height := bodies.get(NUMBER_OF_LINES):
        data = data[: start + 1] + height[:2] + data[start + 3 :]
    return data, start


def _opened(data: bytes, frame_start: int) -> Any:
    """Told that it has 8 bits, Pillow reads the headers of any."""
    if data[frame_start] != 8:
        data = data[:frame_start] + b"\x08" + data[frame_start + 1 :]
    return Image.open(io.BytesIO(data), formats=["JPEG"])


def open_headers(data: bytes) -> tuple[Image.Image, int]:
    """An image that is not to be loaded, and its bits a sample. The scans may be empty."""
    data, start = _with_height(data, jpeg_parts(data))
    return _opened(data, start), data[start]


def _ended(data: bytes, parts: Jpeg) -> bytes:
    """libjpeg would make up any missing pixels, so the codec's own parser counts the blocks."""
    from hybridwebp.native.jpeg import has_whole_scans

    if not parts.has_every_scan:
        raise damaged("the JPEG ends before its last pixels")
    data = data[: parts.end].removesuffix(b"\xff") + END
    if not has_whole_scans(data):
        raise damaged("the JPEG has no end, and may lack its last pixels")
    return data


def read(data: bytes, frame: int | None) -> Source:
    data, start = _with_height(data, parts := jpeg_parts(data))
    check_room(*(image := _opened(data, start)).size)
    if not data.endswith(END, 0, parts.end):
        image = _opened(data := _ended(data, parts), start)
    if (bits := data[start]) == 8:
        image.decodermaxblock = len(data)  # The arithmetic decoder cannot wait for more.
        with image.fp:
            return pillow.read_opened(image, frame)
    import imagecodecs

    from hybridwebp.picture.readers.samples import source_of, usual_layout

    choose_frame(1, frame)
    samples = imagecodecs.jpeg8_decode(data)
    return source_of(samples, usual_layout(samples, 2**bits - 1), labels_of(image))
