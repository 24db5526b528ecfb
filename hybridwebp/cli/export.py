"""Saves a decoded image in an everyday format, with the look it had."""

import io
from dataclasses import dataclass, field
from typing import Any

from PIL import Image

from hybridwebp.errors import PictureError
from hybridwebp.picture.metadata import EXIF_PREFIX, Tag, descriptive_tags
from hybridwebp.picture.preparation import prepare_current_frame

ALL_MODES = ("L", "LA", "RGB", "RGBA")


@dataclass(frozen=True)
class Format:
    modes: tuple[str, ...]
    holds_metadata: bool = False
    settings: dict[str, Any] = field(default_factory=dict)


_JPEG = Format(("L", "RGB"), True, {"quality": 95, "subsampling": 0})
_TIFF = Format(ALL_MODES, True)
FORMATS = {
    "png": Format(ALL_MODES, True, {"compress_level": 3}),
    "jpg": _JPEG,
    "jpeg": _JPEG,
    "tif": _TIFF,
    "tiff": _TIFF,
    "webp": Format(("RGB", "RGBA"), True, {"lossless": True, "exact": True}),
    "avif": Format(("RGB", "RGBA"), True, {"quality": 95, "subsampling": "4:4:4"}),
    "ppm": Format(("RGB",)),
    "pgm": Format(("L",)),
    "pnm": Format(("L", "RGB")),
    "bmp": Format(("L", "RGB")),
    "tga": Format(ALL_MODES),
    "qoi": Format(("RGB", "RGBA")),
}


class _NamedBuffer(io.BytesIO):
    """Given a name in place of a format, Pillow imports only the plugin that it needs."""

    name: str


def _superseded(old: Image.Image, new: Image.Image) -> Image.Image:
    if new is not old:
        old.close()  # Frees its pixels, whoever still refers to it.
    return new


def _in_mode(image: Image.Image, modes: tuple[str, ...], notes: list[str]) -> Image.Image:
    if image.mode in modes:
        return image
    has_alpha = image.mode.endswith("A")
    if has_alpha and "RGBA" not in modes:
        transparency = image.getchannel("A").point(range(255, -1, -1))
        if transparency.getbbox():
            notes.append("the output format has no transparency: laid the picture on white")
            image.paste("white", mask=transparency)
        del transparency
    choices = ("RGBA",) * has_alpha + (image.mode.removesuffix("A"), "RGB", "L")
    return _superseded(image, image.convert(next(mode for mode in choices if mode in modes)))


def _metadata_settings(metadata: dict[str, bytes], suffix: str) -> dict[str, Any]:
    settings: dict[str, Any] = dict(metadata)
    if "exif" in metadata:
        settings["exif"] = EXIF_PREFIX + metadata["exif"]
    if "xmp" in metadata and suffix == "png":
        from PIL.PngImagePlugin import PngInfo

        settings["pnginfo"] = PngInfo()
        settings["pnginfo"].add_itxt("XML:com.adobe.xmp", metadata["xmp"])
    if FORMATS[suffix] is _TIFF:
        settings["tiffinfo"] = _tiff_tags(metadata)
    return settings


def _tiff_tags(metadata: dict[str, bytes]) -> Image.Exif:
    """Only tags that describe the scene: those that lay out pixels would break the TIFF."""
    exif = Image.Exif()
    exif.load(metadata.get("exif", b""))
    tags = descriptive_tags(exif)
    if "xmp" in metadata:
        tags[Tag.XMLPacket] = metadata["xmp"]
    return tags


def export(image: Image.Image, suffix: str) -> tuple[bytes, list[str]]:
    """The file's bytes, and what the format could not hold. Uses `image` up, to save memory."""
    target = FORMATS[suffix]
    picture = prepare_current_frame(image, "all" if target.holds_metadata else "none")
    notes = list(picture.notes)
    if not target.holds_metadata and image.info.keys() & {"exif", "xmp"}:
        notes.append("the output format cannot hold EXIF or XMP: left them out")
    image = _in_mode(_superseded(image, picture.image), target.modes, notes)
    image.info = {}
    buffer = _NamedBuffer()
    buffer.name = f"picture.{suffix}"
    try:
        image.save(buffer, **target.settings, **_metadata_settings(picture.metadata, suffix))
    except MemoryError:
        raise
    except Exception as error:  # Writers refuse sizes and metadata each in their own way.
        raise PictureError(f"cannot write it as {suffix}: {error}") from error
    return buffer.getvalue(), notes
