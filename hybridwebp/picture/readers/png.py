"""PNG. Pillow cuts colour to 8 bits, ignores cICP, and trips over long or oddly named text.

So the chunks that describe the picture are read here, and a decoder sees only the others.
"""

import io
import logging
import zlib
from dataclasses import replace

from PIL import Image

from hybridwebp.picture.limits import check_metadata, check_room, damaged
from hybridwebp.picture.metadata.png_text import TEXT_CHUNKS, describing_info
from hybridwebp.picture.readers import pillow
from hybridwebp.picture.readers.frames import choose_frame
from hybridwebp.picture.readers.labels import labels_in
from hybridwebp.picture.readers.source import Source
from hybridwebp.picture.structure.png import png_chunks

Chunks = list[tuple[bytes, memoryview]]

SIGNATURE, END, DEPTH_POSITION = b"\x89PNG\r\n\x1a\n", b"\0\0\0\0IEND\xaeB`\x82", 24
DESCRIBING_CHUNKS = (*TEXT_CHUNKS, b"iCCP", b"cICP", b"eXIf")
VITAL_CHUNKS = (b"IHDR", b"PLTE", b"IDAT", b"tRNS", b"cICP", b"acTL", b"fcTL", b"fdAT")
DEFLATED_CHUNKS = (b"iCCP", b"zTXt")  # zlib's own checksum vouches for these.


def _sound_chunks(data: bytes, notes: list[str]) -> Chunks:
    sound = []
    for kind, chunk in png_chunks(data):
        crc = zlib.crc32(chunk[4:-4]).to_bytes(4)
        if crc != chunk[-4:]:
            cause = f"the checksum of its {kind.decode()} chunk does not match"
            if kind in VITAL_CHUNKS:
                raise damaged(cause)
            notes.append(cause if kind in DEFLATED_CHUNKS else f"{cause}: left that out")
        if kind != b"IEND" and (crc == chunk[-4:] or kind in DEFLATED_CHUNKS):
            sound.append((kind, chunk))
    return sound


def _file_of(chunks: Chunks) -> bytes:
    return b"".join([SIGNATURE, *(chunk for _, chunk in chunks), END])


def _read_deep(chunks: Chunks, header: Image.Image) -> Source:
    import imagecodecs

    from hybridwebp.picture.readers.samples import keyed

    check_room(*header.size)
    # With nobody listening, Python would print a needless remark about every interlaced file.
    log, listener = logging.getLogger("imagecodecs"), logging.NullHandler()
    log.addHandler(listener)
    try:
        samples = imagecodecs.png_decode(_file_of([each for each in chunks if each[0].isupper()]))
    finally:
        log.removeHandler(listener)
    if (key := header.info.get("transparency")) is not None:
        samples = keyed(samples, key)
    return Source(samples.reshape(header.height, header.width, -1), header.info)


def _read_by_pillow(image: Image.Image, bits: int, frame: int | None) -> Source:
    """It brings the samples to 8 bits, but not a colour key."""
    key, is_cut = image.info.get("transparency"), bits == 16 and image.mode != "I;16"
    if image.mode == "L" and key:
        image.info["transparency"] = key * 255 // (2**bits - 1)
    elif is_cut and key:
        image.info["transparency"] = tuple(value >> 8 for value in key)
    return replace(pillow.read_opened(image, frame), loss=pillow.CUT_TO_8_BITS if is_cut else None)


def read(data: bytes, frame: int | None) -> Source:
    notes, bits = list[str](), int.from_bytes(data[DEPTH_POSITION : DEPTH_POSITION + 1])
    chunks = _sound_chunks(data, notes)
    describing = [(kind, chunk[8:-4]) for kind, chunk in chunks if kind in DESCRIBING_CHUNKS]
    check_metadata(sum(len(body) for _, body in describing))
    info = describing_info((kind, bytes(body)) for kind, body in describing)
    with io.BytesIO(
        _file_of([each for each in chunks if each[0] not in DESCRIBING_CHUNKS])
    ) as rest:
        image = Image.open(rest, formats=["PNG"])
        if bits == 16 and not getattr(image, "is_animated", False):
            choose_frame(1, frame)
            source = _read_deep(chunks, image)
        else:
            source = _read_by_pillow(image, bits, frame)
    source = replace(
        source, notes=(*notes, *source.notes), **labels_in(source.info | info)._asdict()
    )
    if info.get("video_range"):
        from hybridwebp.picture.readers.samples import from_video_range

        return from_video_range(source, source.depth)
    return source
