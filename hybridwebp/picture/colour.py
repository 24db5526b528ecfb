"""Keeps the look of a picture: only RGB pixels may keep a profile, and all else becomes sRGB."""

import io
from collections.abc import Mapping
from typing import Any

from PIL import Image

from hybridwebp.picture.png_profile import png_profile

SPACE, SIGNATURE = slice(16, 20), slice(36, 40)  # In an ICC profile's header.
MODE_OF_SPACE = {b"RGB ": "RGB", b"GRAY": "L", b"CMYK": "CMYK", b"Lab ": "LAB"}
DAMAGED = "ignored a damaged colour profile"


def declared_profile(info: Mapping[Any, Any], notes: list[str]) -> bytes | None:
    profile = info.get("icc_profile")
    if isinstance(profile, bytes) and profile[SIGNATURE] == b"acsp":
        return profile
    if profile:
        notes.append(DAMAGED)
    return png_profile(info, notes)


def _through_profile(image: Image.Image, profile: bytes) -> Image.Image:
    from PIL import ImageCms

    try:
        source, srgb = ImageCms.ImageCmsProfile(io.BytesIO(profile)), ImageCms.createProfile("sRGB")
        # The shortcuts of lcms lose the darkest greys, and a ramp is too small to need them.
        flags = ImageCms.Flags.NOOPTIMIZE if image.height == 1 else ImageCms.Flags.NONE
        mode = "RGBA" if image.mode == "RGBA" else "RGB"
        transform = ImageCms.buildTransform(source, srgb, image.mode, mode, flags=flags)
    except (OSError, ImageCms.PyCMSError) as error:
        raise ValueError(DAMAGED) from error
    return transform.apply(image)


def _through_grey_curve(image: Image.Image, profile: bytes, profile_mode: str) -> Image.Image:
    ramp = Image.frombytes("L", (256, 1), bytes(range(256))).convert(profile_mode)
    curve = _through_profile(ramp, profile).getchannel("G").tobytes()
    bands = (range(256) if band == "A" else curve for band in image.getbands())
    return image.point([level for band in bands for level in band])


def settle_colour(
    image: Image.Image, profile: bytes | None, keep_profile: bool, notes: list[str]
) -> tuple[Image.Image, bytes | None]:
    """The image in mode L, LA, RGB or RGBA, and the RGB profile that it needs, if any."""
    pixel_mode = image.mode.removesuffix("A")
    profile_mode = MODE_OF_SPACE.get(profile[SPACE]) if profile else None
    if keep_profile and pixel_mode == profile_mode == "RGB":
        return image, profile
    try:
        if profile and pixel_mode == profile_mode != "L":
            return _through_profile(image, profile), None
        if profile and profile_mode in ("L", "RGB") and pixel_mode != "CMYK":
            return _through_grey_curve(image, profile, profile_mode), None
    except ValueError:
        notes.append(DAMAGED)
    # Any other profile is left over from a conversion, and does not describe these pixels.
    return image.convert("RGB") if image.mode == "CMYK" else image, None
