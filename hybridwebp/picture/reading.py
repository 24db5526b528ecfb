"""Reads a picture file, and says why if it cannot."""

import io
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from PIL import ExifTags, Image, UnidentifiedImageError

from hybridwebp.errors import PictureError
from hybridwebp.format.header import MAGIC
from hybridwebp.picture.limits import blaming_the_picture
from hybridwebp.picture.preparation import Picture, prepare

PREFIX_BYTES = 64
HEIC_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx")
JXL_MAGICS = (b"\xff\x0a", b"\0\0\0\x0cJXL ")
TIFF_MAGICS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
OTHER_MAGICS = {b"\x89PNG": "PNG", b"\xff\xd8\xff": "JPEG", b"GIF8": "GIF"}
TIFF_SEPARATE_PLANES = 2


def _load_plugin(prefix: bytes) -> None:
    """Pillow reads these two formats only after their plugins have been imported."""
    if prefix[4:8] == b"ftyp" and any(brand in prefix for brand in HEIC_BRANDS):
        try:
            import pillow_heif
        except ImportError as error:
            raise PictureError("reading HEIC needs a plugin: pip install pillow-heif") from error
        pillow_heif.register_heif_opener()
    elif prefix.startswith(JXL_MAGICS):
        try:
            import pillow_jxl  # noqa: F401
        except ImportError as error:
            cause = "reading JPEG XL needs a plugin: pip install pillow-jxl-plugin"
            raise PictureError(cause) from error


def _why_unidentified(prefix: bytes) -> str:
    if not prefix:
        return "not a picture: the file is empty"
    for magic, name in OTHER_MAGICS.items():
        if prefix.startswith(magic):
            return f"truncated or damaged picture: its {name} header cannot be read"
    return "not a picture, or not in a format that Pillow reads"


def _has_deep_planes(image: Image.Image) -> bool:
    """Pillow reads such a TIFF's planes as if they had 8 bits, unless they are compressed."""
    tags = getattr(image, "tag_v2", {})
    return (
        tags.get(ExifTags.Base.PlanarConfiguration) == TIFF_SEPARATE_PLANES
        and max(tags.get(ExifTags.Base.BitsPerSample, (1,))) > 8
        and image.info.get("compression") == "raw"
    )


def _read(file: BinaryIO, frame: int | None, metadata: str) -> Picture:
    prefix = file.read(PREFIX_BYTES)
    if prefix.startswith(MAGIC):
        raise PictureError("this is a hybridwebp file already: decode it first")
    _load_plugin(prefix)
    with suppress(UnidentifiedImageError):
        image = Image.open(file)
        if image.format == "EPS":  # Pillow would run the file, as a program, in Ghostscript.
            raise PictureError("not a picture but PostScript: render it to PNG first")
        if not _has_deep_planes(image):
            return prepare(image, frame, metadata)
    if not prefix.startswith(TIFF_MAGICS):
        raise PictureError(_why_unidentified(prefix))
    from hybridwebp.picture.deep_tiff import read_deep_tiff

    return read_deep_tiff(file, frame, metadata)


def read_picture(
    path: str | Path | bytes, frame: int | None = None, metadata: str = "icc"
) -> Picture:
    """Takes a file's path, or its contents. A PictureError gives the cause, not the name."""
    with blaming_the_picture():
        if isinstance(path, bytes):
            return _read(io.BytesIO(path), frame, metadata)
        with Path(path).open("rb") as file:
            return _read(file if file.seekable() else io.BytesIO(file.read()), frame, metadata)
