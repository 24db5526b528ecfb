"""TIFF. Pillow is right only about unsigned samples of up to 8 bits, in the main chain of pages."""

from typing import Any, BinaryIO

from PIL import Image

from hybridwebp.picture.metadata.exif import Tag
from hybridwebp.picture.readers import pillow
from hybridwebp.picture.readers.source import Source
from hybridwebp.picture.readers.splice import read_at

UNSIGNED, STRAIGHT_ALPHA = 1, 2
BY_PILLOW, PHOTOMETRIC, INKS = (1, 2, 3, 4, 6), Tag.PhotometricInterpretation, 5
BIG_ENDIAN_BIG_TIFF = b"MM\0+"


def _is_simple(tags: Any) -> bool:
    return (
        max(tags.get(Tag.BitsPerSample, (1,))) <= 8
        and set(tags.get(Tag.SampleFormat, ())) <= {UNSIGNED}
        and tags.get(Tag.ExtraSamples, ()) in ((), (STRAIGHT_ALPHA,))
        and Tag.SubIFDs not in tags
        # Pillow would have libtiff inflate it, which prints its own line about any damage.
        and (tags.get(Tag.Compression, 1) in BY_PILLOW or tags.get(PHOTOMETRIC, 0) > INKS)
    )


def is_misread_by_pillow(file: BinaryIO) -> bool:
    if read_at(file, 0, len(BIG_ENDIAN_BIG_TIFF)) == BIG_ENDIAN_BIG_TIFF:
        return True
    try:
        image: Any = Image.open(file, formats=["TIFF"])
        for page in range(image.n_frames):
            image.seek(page)
            if not _is_simple(image.tag_v2):
                return True
    except Exception:
        return True
    return False


def read(file: BinaryIO, frame: int | None) -> Source:
    if not is_misread_by_pillow(file):
        return pillow.read(file, frame)
    from hybridwebp.picture.readers.tiff_pages import read_any_tiff

    return read_any_tiff(file, frame)
