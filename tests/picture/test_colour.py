"""Profiles, gamma and CMYK: a decoded picture shows the colours that went in."""

import pytest
from PIL import Image

import hybridwebp
from hybridwebp.picture.colour.profiles import grey_profile
from hybridwebp.picture.preparation import prepare
from hybridwebp.picture.reading import read_picture
from tests.support import pictures
from tests.support.picture_files import (
    DISPLAY_P3,
    P3_CHROMATICITY,
    P3_COLOUR,
    P3_COLOUR_IN_SRGB,
    grey_ink_profile,
    opened,
    png,
    png_numbers,
    saved,
    shown_colour,
)

LINEAR_64_IN_SRGB = 137
SRGB_CHROMATICITY = (0.3127, 0.3290, 0.64, 0.33, 0.30, 0.60, 0.15, 0.06)


def round_trip(data, **settings):
    return hybridwebp.decode(hybridwebp.encode(opened(data), quality=95, **settings))


@pytest.mark.parametrize("metadata", ["all", "icc", "none"])
@pytest.mark.parametrize("mode", ["RGB", "RGBA", "P"])
def test_display_p3_keeps_its_look(metadata, mode):
    image = pictures.flat(colour=P3_COLOUR).convert(mode, palette=Image.Palette.ADAPTIVE)
    decoded = round_trip(saved(image, "PNG", icc_profile=DISPLAY_P3), metadata=metadata)
    assert decoded.info.get("icc_profile") == (None if metadata == "none" else DISPLAY_P3)
    assert shown_colour(decoded) == pytest.approx(P3_COLOUR_IN_SRGB, abs=4)


def test_converting_to_srgb_keeps_alpha_and_spares_the_callers_image():
    image = pictures.noise(channels=4)
    image.info["icc_profile"] = DISPLAY_P3
    assert prepare(image, metadata="none").image.tobytes()[3::4] == image.tobytes()[3::4]
    assert image.tobytes() == pictures.noise(channels=4).tobytes()


def test_png_chromaticity_becomes_a_profile():
    decoded = round_trip(png([[P3_COLOUR]], cHRM=png_numbers(*P3_CHROMATICITY)))
    assert decoded.getpixel((0, 0)) == pytest.approx(P3_COLOUR, abs=3)
    assert shown_colour(decoded) == pytest.approx(P3_COLOUR_IN_SRGB, abs=4)


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
def test_png_gamma_is_applied_to_colour_but_not_to_alpha(channels):
    picture = read_picture(png([[[64] * channels]], gAMA=png_numbers(1)))
    assert picture.metadata == {}
    bands = picture.image.getbands()
    assert list(picture.image.tobytes()) == [64 if b == "A" else LINEAR_64_IN_SRGB for b in bands]


@pytest.mark.parametrize(
    "chunks",
    [
        {"gAMA": png_numbers(1 / 2.2), "cHRM": png_numbers(*SRGB_CHROMATICITY)},
        {"gAMA": png_numbers(1), "sRGB": b"\0"},
        {"gAMA": png_numbers(0)},
        {"cHRM": bytes(32)},
        {"cHRM": png_numbers(*[0.25] * 8)},
    ],
)
def test_png_chunks_that_mean_srgb_or_nothing_change_nothing(chunks):
    picture = read_picture(png([[P3_COLOUR]], **chunks))
    assert (picture.image.getpixel((0, 0)), picture.metadata) == (P3_COLOUR, {})


@pytest.mark.parametrize(
    ("profile", "expected"),
    [(None, (0, 255, 255)), (grey_ink_profile(), (0, 0, 0))],
    ids=["plain", "icc"],
)
def test_cmyk_goes_through_its_profile(profile, expected):
    cyan = Image.new("CMYK", (16, 16), (255, 0, 0, 0))
    decoded = round_trip(saved(cyan, "JPEG", icc_profile=profile), metadata="all")
    assert (decoded.mode, decoded.info) == ("RGB", {})
    assert shown_colour(decoded) == pytest.approx(expected, abs=4)


@pytest.mark.parametrize("mode", ["L", "LA", "RGB"])
def test_grey_goes_through_its_profile(mode):
    grey = Image.new("L", (16, 16), 64).convert(mode)
    decoded = round_trip(saved(grey, "PNG", icc_profile=grey_profile("Linear", (1.0,))))
    assert (decoded.mode, decoded.info) == (mode, {})
    assert shown_colour(decoded) == pytest.approx([LINEAR_64_IN_SRGB] * 3, abs=2)


@pytest.mark.parametrize(
    ("mode", "profile"),
    [("L", DISPLAY_P3), ("RGB", grey_ink_profile()), ("CMYK", DISPLAY_P3)],
    ids=len,
)
def test_a_profile_left_over_from_a_conversion_is_not_stored(mode, profile):
    image = pictures.flat(colour=(90, 90, 90)).convert(mode)
    image.info["icc_profile"] = profile
    picture = prepare(image)
    assert picture.metadata == {}
    assert picture.image.convert("RGB").getpixel((0, 0)) == (90, 90, 90)


@pytest.mark.parametrize("profile", [b"rubbish", grey_ink_profile()[:200]], ids=len)
def test_a_damaged_profile_gets_a_warning(profile):
    with pytest.warns(UserWarning, match="damaged colour profile"):
        decoded = round_trip(saved(Image.new("CMYK", (8, 8)), "JPEG", icc_profile=profile))
    assert decoded.info == {}


@pytest.mark.parametrize("size", [(1, 1), (1, 37), (37, 1), (17, 33), (3, 2)])
@pytest.mark.parametrize("sharp_yuv", [False, True])
def test_odd_sizes_have_no_coloured_edge(size, sharp_yuv):
    data = hybridwebp.encode(pictures.flat(*size, P3_COLOUR), quality=90, sharp_yuv=sharp_yuv)
    for extremes, level in zip(hybridwebp.decode(data).getextrema(), P3_COLOUR, strict=True):
        assert extremes == pytest.approx((level, level), abs=4)
