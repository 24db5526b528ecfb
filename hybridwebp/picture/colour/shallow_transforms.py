"""Converts 8-bit images through a profile, with Pillow's copy of lcms."""

import io

from PIL import Image, ImageChops, ImageCms

PROBE_LEVELS = range(0, 256, 17)


def through_profile(image: Image.Image, profile: bytes) -> Image.Image:
    """To sRGB. Raises ValueError for a profile that cannot be used."""
    try:
        source, srgb = ImageCms.ImageCmsProfile(io.BytesIO(profile)), ImageCms.createProfile("sRGB")
        # The shortcuts of lcms lose the darkest greys, and a ramp is too small to need them.
        flags = ImageCms.Flags.NOOPTIMIZE if image.height == 1 else ImageCms.Flags.NONE
        mode = "RGBA" if image.mode == "RGBA" else "RGB"
        transform = ImageCms.buildTransform(source, srgb, image.mode, mode, flags=flags)
    except (OSError, ImageCms.PyCMSError) as error:
        raise ValueError(error) from error
    return transform.apply(image)


def _srgb_greys(profile: bytes, profile_mode: str) -> bytes:
    ramp = Image.frombytes("L", (256, 1), bytes(range(256))).convert(profile_mode)
    return through_profile(ramp, profile).getchannel("G").tobytes()


def through_curve(image: Image.Image, profile: bytes, profile_mode: str) -> Image.Image:
    """Gives each channel sRGB's curve in place of the one that the profile has for greys."""
    curve = _srgb_greys(profile, profile_mode)
    bands = (range(256) if band == "A" else curve for band in image.getbands())
    return image.point([level for band in bands for level in band])


def probe(grey: bool) -> Image.Image:
    """One row with colours from all over the gamut."""
    if grey:
        return Image.frombytes("L", (256, 1), bytes(range(256)))
    colours = [bytes((r, g, b)) for r in PROBE_LEVELS for g in PROBE_LEVELS for b in (0, 85, 255)]
    return Image.frombytes("RGB", (len(colours), 1), b"".join(colours))


def largest_difference(first: Image.Image, second: Image.Image) -> int:
    return max(ImageChops.difference(first, second).tobytes())
