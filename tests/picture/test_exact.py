"""Lossless: samples are kept and described, or else refused."""

import imagecodecs
import numpy as np
import pytest
from PIL import Image, ImageCms

from hybridwebp import PictureError
from hybridwebp.picture.colour.profiles import grey_profile
from hybridwebp.picture.display import for_display
from hybridwebp.picture.export import export
from hybridwebp.picture.reading import read_picture
from tests.picture.containers import jxl
from tests.picture.stripes import STRIPES, distance, quantised, shown
from tests.picture.test_formats import NOISE, PREMULTIPLIED
from tests.support.picture_files import DISPLAY_P3, P3_CHROMATICITY, png, png_numbers, saved, tiff

IMAGE = Image.fromarray(STRIPES)
CHUNKS = {
    "gamma": {"gAMA": png_numbers(1)},
    "chromaticity": {"cHRM": png_numbers(*P3_CHROMATICITY)},
    "tag": {"cICP": bytes((9, 8, 0, 1))},
    "HDR": {"cICP": bytes((9, 16, 0, 1))},
}


@pytest.mark.parametrize("suffix", ["png", "tif"])
@pytest.mark.parametrize("name", CHUNKS)
@pytest.mark.parametrize("channels", [1, 2, 3, 4])
@pytest.mark.parametrize("bits", [8, 16])
def test_samples_and_their_look_reach_the_output(bits, channels, name, suffix):
    samples = quantised(NOISE[..., :channels], bits)
    source = png(samples, bits, **CHUNKS[name])
    data, notes = export(read_picture(source, lossless=True), suffix)
    decode = imagecodecs.png_decode if suffix == "png" else imagecodecs.tiff_decode
    assert (distance(np.atleast_3d(decode(data)), samples), notes) == (0, [])
    assert distance(*(shown(read_picture(file, depth=16)) for file in (source, data))) <= 1


def test_a_grey_profile_is_kept_and_not_applied():
    profile, grey = grey_profile("Linear", (1.0,)), IMAGE.convert("L")
    picture = read_picture(saved(grey, "PNG", icc_profile=profile), lossless=True)
    displayed = for_display(picture.pixels, None, picture.metadata)
    assert (displayed.tobytes(), displayed.info) == (grey.tobytes(), {"icc_profile": profile})
    in_colour = read_picture(export(picture, "webp")[0])
    assert (
        distance(
            shown(in_colour)[..., 1], read_picture(saved(grey, "PNG", icc_profile=profile)).image
        )
        <= 1
    )


def test_no_metadata_is_needed_for_srgb():
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    picture = read_picture(saved(IMAGE, "PNG", icc_profile=profile), metadata="none", lossless=True)
    assert (picture.metadata, distance(picture.image, STRIPES)) == ({}, 0)


@pytest.mark.parametrize(
    ("data", "wishes", "cause"),
    [
        (saved(IMAGE.convert("CMYK"), "JPEG"), {}, "CMYK"),
        (tiff(np.zeros((4, 4, 4), "u2"), photometric="separated"), {}, "CMYK"),
        (saved(IMAGE.convert("LAB"), "TIFF"), {}, "LAB"),
        (tiff(np.zeros((4, 4), "f4")), {}, "floating-point"),
        (jxl(np.zeros((4, 4), "f4")), {}, "floating-point"),
        (tiff(np.zeros((4, 4), "i2")), {}, "signed"),
        (tiff(np.zeros((4, 4), "u4")), {}, "more than 16 bits"),
        (PREMULTIPLIED["TIFF"](8, 3), {}, "premultiplied"),
        (tiff(np.zeros((4, 4, 4), "u1"), photometric="rgb", extrasamples=[0]), {}, "more channels"),
        (saved(IMAGE, "SGI", bpc=2), {}, "only 8 of their 16 bits"),
        (png(STRIPES, cICP=bytes((1, 1, 0, 0))), {}, "narrow range"),
        (png(STRIPES, 16), {"depth": 8}, "--depth 8"),
        (saved(IMAGE, "PNG", icc_profile=DISPLAY_P3), {"metadata": "none"}, "--metadata none"),
        (png(STRIPES, **CHUNKS["gamma"]), {"metadata": "none"}, "--metadata none"),
        (png(STRIPES, **CHUNKS["HDR"]), {"metadata": "none"}, "--metadata none"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_would_change_samples_is_refused(data, wishes, cause):
    assert read_picture(data, **wishes).size
    with pytest.raises(PictureError, match=f"--lossless cannot.*{cause}"):
        read_picture(data, lossless=True, **wishes)
