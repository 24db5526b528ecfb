"""Hands a decoded image's profile, EXIF and XMP to Pillow's writers."""

from typing import Any

from PIL import Image

from hybridwebp.picture.metadata import EXIF_PREFIX, Tag, descriptive_tags
from hybridwebp.picture.preparation import prepare_current_frame


def _tiff_tags(metadata: dict[str, bytes]) -> Image.Exif:
    exif = Image.Exif()
    exif.load(metadata.get("exif", b""))
    tags = descriptive_tags(exif)
    if "xmp" in metadata:
        tags[Tag.XMLPacket] = metadata["xmp"]
    return tags


def carry_metadata(
    image: Image.Image, style: str | None, notes: list[str]
) -> tuple[Image.Image, dict[str, Any]]:
    """The image to save, in sRGB if the format holds no profile, and the settings to save with."""
    picture = prepare_current_frame(image, "all" if style else "none")
    notes += picture.notes
    if not style and image.info.keys() & {"exif", "xmp"}:
        notes.append("the output format cannot hold EXIF or XMP: left them out")
    metadata = picture.metadata
    settings: dict[str, Any] = dict(metadata)
    if "exif" in metadata:
        settings["exif"] = EXIF_PREFIX + metadata["exif"]
    if style == "png" and "xmp" in metadata:
        from PIL.PngImagePlugin import PngInfo

        settings["pnginfo"] = PngInfo()
        settings["pnginfo"].add_itxt("XML:com.adobe.xmp", metadata["xmp"])
    if style == "tiff":
        settings["tiffinfo"] = _tiff_tags(metadata)
    return picture.image, settings
