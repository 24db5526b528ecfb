"""PNG. Pillow cuts colour to 8 bits, ignores cICP, and trips over long or oddly named text.

So the chunks that describe the picture are read here, and a decoder sees only the others.
"""

import io
import logging
import zlib
from dataclasses import replace

from PIL import Image

from hybridwebp.picture.animation import framewise
from hybridwebp.picture.limits import check_metadata, check_room, damaged
from hybridwebp.picture.metadata.png_text import TEXT_CHUNKS, describing_info
from hybridwebp.picture.pixels import mode_of, without_idle_alpha
from hybridwebp.picture.readers import pillow
from hybridwebp.picture.readers.frames import choose_frame, taken_from
from hybridwebp.picture.readers.labels import labels_in
from hybridwebp.picture.readers.source import Source
from hybridwebp.picture.structure.png import (
    SIGNATURE,
    Chunks,
    animation_role,
    png_chunk,
    png_chunks,
)

END, DEPTH_POSITION = png_chunk(b"IEND", b""), 24
ANIMATION_CHUNKS = (b"acTL", b"fcTL", b"fdAT")
DESCRIBING_CHUNKS = (*TEXT_CHUNKS, b"iCCP", b"cICP", b"eXIf")
VITAL_CHUNKS = (b"IHDR", b"PLTE", b"IDAT", b"tRNS", b"cICP", *ANIMATION_CHUNKS)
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


def _read_still(chunks: Chunks, bits: int) -> Source:
    with io.BytesIO(_file_of(chunks)) as file:
        image = Image.open(file, formats=["PNG"])
        if bits == 16:
            return _read_deep(chunks, image)
        # Pillow brings the samples to 8 bits, but not a colour key.
        if image.mode == "L" and (key := image.info.get("transparency")):
            image.info["transparency"] = key * 255 // (2**bits - 1)
        return pillow.read_current_frame(image)


def _read_animation(chunks: Chunks, still: Source, bits: int, frame: int | None) -> Source:
    from hybridwebp.picture.readers.apng import animation_in

    animation = animation_in(chunks, lambda part: _read_still(part, bits).pixels)
    source = taken_from(animation, still, frame)
    if source.animation or mode_of(still.pixels).endswith("A"):
        return source
    return replace(source, pixels=without_idle_alpha(source.pixels))


def read(data: bytes, frame: int | None) -> Source:
    notes, bits = list[str](), int.from_bytes(data[DEPTH_POSITION : DEPTH_POSITION + 1])
    chunks = _sound_chunks(data, notes)
    describing = [(kind, chunk[8:-4]) for kind, chunk in chunks if kind in DESCRIBING_CHUNKS]
    check_metadata(sum(len(body) for _, body in describing))
    info = describing_info((kind, bytes(body)) for kind, body in describing)
    others = DESCRIBING_CHUNKS + ANIMATION_CHUNKS
    source = _read_still([each for each in chunks if each[0] not in others], bits)
    if animation_role([kind for kind, _ in chunks])[0]:
        source = _read_animation(chunks, source, bits, frame)
    else:
        choose_frame(1, frame)
    source = replace(
        source, notes=(*notes, *source.notes), **labels_in(source.info | info)._asdict()
    )
    if info.get("video_range"):
        from hybridwebp.picture.readers.samples import from_video_range

        return framewise(lambda each: from_video_range(each, each.depth), source)
    return source
