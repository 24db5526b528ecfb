"""The pictures and files that the promises are tried on."""

import hashlib
from pathlib import Path

import numpy as np
from PIL import Image, ImageCms

from tests.support.pictures import photo

HERE = Path(__file__).parent
CONFORMANCE = HERE.parent / "conformance"
PHOTO = photo(56, 48)
SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
# Not sRGB, which need not be stored: red and green have changed places.
PROFILE = SRGB.replace(b"rXYZ", b"?XYZ").replace(b"gXYZ", b"rXYZ").replace(b"?XYZ", b"gXYZ")
DEEP = np.linspace(0, 40000, 24 * 32 * 3).astype(np.uint16).reshape(24, 32, 3)
XMP = b'<x:xmpmeta xmlns:x="adobe:ns:meta/"></x:xmpmeta>'


def digest(data):
    return hashlib.sha256(data).hexdigest()[:16]


def translucent(least=0):
    """Its left half has the least alpha, and its right half has many levels of alpha."""
    alpha = PHOTO.getchannel("G").transpose(Image.Transpose.ROTATE_180)
    alpha.paste(0, (0, 0, PHOTO.width // 2, PHOTO.height))
    alpha = alpha.point(lambda level: max(level, least))
    return Image.merge("RGBA", (*PHOTO.split(), alpha))


def save_with_metadata(name):
    exif = Image.Exif()
    exif[0x010F] = "A camera maker"
    PHOTO.save(name, icc_profile=PROFILE, exif=exif, xmp=XMP)
    return name


def save_two_frames(name):
    PHOTO.save(name, save_all=True, append_images=[PHOTO.rotate(180)])
    return name
