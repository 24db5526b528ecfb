"""The pictures and files that the promises are tried on."""

import hashlib
from pathlib import Path

from PIL import Image, ImageCms

from tests.support.pictures import photo

HERE = Path(__file__).parent
CONFORMANCE = HERE.parent / "conformance"
PHOTO = photo(56, 48)
PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
XMP = b'<x:xmpmeta xmlns:x="adobe:ns:meta/"></x:xmpmeta>'


def digest(data):
    return hashlib.sha256(data).hexdigest()[:16]


def translucent():
    """Its left half is wholly transparent, and its right half has many levels of alpha."""
    alpha = PHOTO.getchannel("G").transpose(Image.Transpose.ROTATE_180)
    alpha.paste(0, (0, 0, PHOTO.width // 2, PHOTO.height))
    return Image.merge("RGBA", (*PHOTO.split(), alpha))


def save_with_metadata(name):
    exif = Image.Exif()
    exif[0x010F] = "A camera maker"
    PHOTO.save(name, icc_profile=PROFILE, exif=exif, xmp=XMP)
    return name


def save_two_frames(name):
    PHOTO.save(name, save_all=True, append_images=[PHOTO.rotate(180)])
    return name
