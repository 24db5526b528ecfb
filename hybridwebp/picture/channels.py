"""Loads an image as 8-bit channels, with any transparency as an alpha channel."""

import io
from typing import Any

from PIL import Image

# A colour key is given at the file's depth, but Pillow widens the samples by these factors.
PNG_GREY_FACTORS = {"L;2": 85, "L;4": 17}


def _png_layout(image: Image.Image) -> str | None:
    """Pillow's raw mode for a PNG's samples, which it forgets once they are loaded."""
    tiles = getattr(image, "tile", None)
    return str(tiles[0].args) if image.format == "PNG" and tiles else None


def _low_bytes(image: Any) -> Image.Image:
    """What Pillow drops from a 16-bit colour PNG: read as little-endian, the bytes swap roles."""
    image.fp.seek(0)
    again = Image.open(io.BytesIO(image.fp.read()), formats=["PNG"])
    again.tile = [tile._replace(args="RGB;16L") for tile in again.tile]
    return again


def _with_key(image: Image.Image, key: object) -> Image.Image:
    keyed = image.copy()
    keyed.info["transparency"] = key
    return keyed.convert("RGBA" if image.mode == "RGB" else "LA")


def _keyed_colour(image: Image.Image, key: tuple[int, ...], layout: str | None) -> Image.Image:
    if layout != "RGB;16B" and max(key) < 256:
        return image.convert("RGBA")
    low = _low_bytes(image) if layout == "RGB;16B" and not image.tell() else None
    keyed = _with_key(image, tuple(value >> 8 for value in key))
    if low:
        alpha = keyed.getchannel("A")
        alpha.paste(255, mask=_with_key(low, tuple(value & 255 for value in key)).getchannel("A"))
        keyed.putalpha(alpha)
    return keyed


def _keyed_grey(image: Image.Image, key: int, layout: str | None) -> Image.Image:
    factor = PNG_GREY_FACTORS.get(layout or "", 1)
    if layout is None and image.format == "PNG":
        # Already loaded, so only the levels in use can tell the depth.
        levels = [level for level, count in enumerate(image.histogram()) if count]
        for candidate in PNG_GREY_FACTORS.values():
            if key * candidate in levels and not any(level % candidate for level in levels):
                factor = candidate
                break
    return _with_key(image, key * factor)


def _from_palette(image: Image.Image) -> Image.Image:
    palette = image.getpalette() or []
    is_grey = palette[0::3] == palette[1::3] == palette[2::3]
    colour = image.convert("RGBA" if image.has_transparency_data else "RGB")
    return colour.convert(colour.mode.replace("RGB", "L")) if is_grey else colour


def _load(image: Any) -> None:
    if image.format != "TIFF" or not getattr(image, "filename", ""):
        image.load()
        return
    # Given a name, Pillow maps the file into memory, and scrambles one that is stored sideways.
    name, image.filename = image.filename, ""
    try:
        image.load()
    finally:
        image.filename = name


def load_channels(image: Image.Image, notes: list[str]) -> Image.Image:
    """Returns mode L, LA, RGB, RGBA or CMYK: the image itself, if that is all it takes."""
    layout = _png_layout(image)
    key = image.info.get("transparency")
    if image.mode == "RGB" and isinstance(key, tuple):
        return _keyed_colour(image, key, layout)
    _load(image)
    if image.mode == "L" and isinstance(key, int):
        return _keyed_grey(image, key, layout)
    if image.mode == "1" and isinstance(key, int):
        return _with_key(image.convert("L"), 255 if key else 0)  # Older Pillows give white as 1.
    if layout == "LA;16B":
        return image.convert("LA")  # Pillow opens it as RGBA.
    if image.mode in ("L", "LA", "RGB", "RGBA", "CMYK"):
        return image
    if image.mode in ("P", "PA"):
        return _from_palette(image)
    if image.mode == "F" or image.mode.startswith("I"):
        from hybridwebp.picture.depth import scale_grey

        return scale_grey(image, notes)
    colour = "L" if image.mode in ("1", "La") else "RGB"
    return image.convert(colour + "A" if image.has_transparency_data else colour)
