"""CICP tags, HDR, and curves that need more than 8 bits."""

import imagecodecs
import numpy as np
import pytest
from PIL import ExifTags, Image

from hybridwebp import OptionError, PictureError
from hybridwebp.picture.colour.cicp import CURVES, PRIMARIES
from hybridwebp.picture.colour.profiles import cicp_profile, grey_profile, rgb_profile
from hybridwebp.picture.display import for_display
from hybridwebp.picture.preparation import prepare
from hybridwebp.picture.reading import read_picture
from hybridwebp.picture.writing import tiff as tiff_writer
from tests.picture.containers import avif, heic, jxl
from tests.picture.stripes import (
    COLOURS,
    FROM_SRGB,
    STRIPES,
    distance,
    pq,
    quantised,
    shown,
    stripes_in,
    to_light,
)
from tests.support.picture_files import (
    DISPLAY_P3,
    opened,
    png,
    png_numbers,
    saved,
    shown_colour,
    tiff,
)


def tagged_png(samples, bits, cicp, **chunks):
    return png(samples, bits, cICP=bytes((*cicp, 0, 1)), **chunks)


WRITERS = {
    "PNG": (tagged_png, 16),
    "AVIF": (avif, 12),
    "HEIC": (heic, 10),
    "JPEG XL": (lambda samples, _, cicp: jxl(samples, cicp), 16),
    "lossy JPEG XL": (lambda samples, _, cicp: jxl(samples, cicp, lossy=True), 16),
}
SHADOWS = np.arange(41)
LINEAR_SHADOWS = quantised(to_light(np.dstack([SHADOWS] * 3)), 16)


def middles(samples):
    """Away from the edges, where a lossy writer rings."""
    return np.asarray(samples)[8, 8::16]


@pytest.mark.parametrize("cicp", [(12, 13), (9, 1), (11, 13), (9, 8), (1, 1)], ids=str)
@pytest.mark.parametrize("name", WRITERS)
def test_a_tag_is_honoured_in_every_container(name, cicp):
    write, bits = WRITERS[name]
    data = write(stripes_in(*cicp, bits), bits, cicp)
    assert read_picture(data, depth=16).cicp == cicp
    for wishes in ({}, {"depth": 16}, {"plain": True}, {"metadata": "none"}):
        picture = read_picture(data, **wishes)
        assert picture.notes == ()
        assert distance(middles(shown(picture)), COLOURS) <= (2 if wishes.get("depth") else 5)


@pytest.mark.parametrize("name", ["PNG", "AVIF", "HEIC", "JPEG XL"])
def test_a_wide_gamut_stays_wide(name):
    red = np.tile(np.array([255, 0, 0], "u1"), (16, 16, 1))
    data = WRITERS[name][0](red, 8, (12, 13))
    tagged, plain = read_picture(data), read_picture(data, plain=True)
    assert (tagged.cicp, tagged.metadata, plain.cicp) == ((12, 13), {}, None)
    assert distance(tagged.image, red) == distance(plain.image, red) == 0
    displayed = for_display(tagged.image, tagged.cicp, {})
    assert displayed.info["icc_profile"] == plain.metadata["icc_profile"]


@pytest.mark.parametrize("transfer", [4, 5, 17])
def test_rarer_curves(transfer):
    picture = prepare(stripes_in(12, transfer, 16), cicp=(12, transfer), metadata="none")
    assert distance(picture.image, STRIPES) <= 1


@pytest.mark.parametrize("primaries", PRIMARIES)
def test_grey_is_grey_with_any_primaries(primaries):
    picture = prepare(np.full((2, 2, 3), 100, "u1"), cicp=(primaries, 13), plain=True)
    assert shown_colour(picture.image) == pytest.approx([100] * 3, abs=1)


def test_a_tag_overrules_a_pngs_other_chunks_and_an_argument_overrules_the_tag():
    data = tagged_png(STRIPES, 8, (1, 13), gAMA=png_numbers(1))
    assert (read_picture(data).cicp, distance(read_picture(data).image, STRIPES)) == (None, 0)
    assert read_picture(data, cicp=(9, 1)).cicp == (9, 1)


def test_a_profile_overrules_the_tag_of_an_avif():
    data = saved(Image.fromarray(stripes_in(12, 13, 8)), "AVIF", icc_profile=DISPLAY_P3)
    assert read_picture(data).metadata == {"icc_profile": DISPLAY_P3}


@pytest.mark.parametrize("bits", [8, 16])
def test_the_narrow_range_of_video_is_widened_but_not_for_alpha(bits):
    samples = np.array([[(16, 16), (235, 235)]]) << bits - 8
    picture = read_picture(png(samples, bits, cICP=bytes((1, 13, 0, 0))))
    assert distance(picture.image, [[(0, 16), (255, 235)]]) <= bits // 16


def test_an_unknown_tag_is_refused_by_name():
    with pytest.raises(PictureError, match="transfer characteristics 9"):
        read_picture(tagged_png(STRIPES, 8, (1, 9)))
    with pytest.raises(PictureError, match="colour primaries 200"):
        read_picture(avif(STRIPES, 8, (200, 13)))
    with pytest.raises(OptionError, match="colour primaries 200"):
        prepare(STRIPES, cicp=(200, 13))


@pytest.mark.parametrize("lossy", [False, True])
@pytest.mark.parametrize(
    ("transfer", "labels"),
    [(4, {"cicp": (12, 0), "gamma": 1 / 2.2}), (13, {"profile": DISPLAY_P3})],
    ids=["gamma", "profile"],
)
def test_jpeg_xl_without_a_tag(transfer, labels, lossy):
    picture = read_picture(jxl(stripes_in(12, transfer, 8), lossy=lossy, **labels))
    assert distance(middles(picture.image), middles(stripes_in(12, transfer, 8))) <= 2
    assert distance(middles(shown(picture)), COLOURS) <= 5


ODD_CURVE = (2.0, 1, 0, 0.2, 0.2)  # No tag could state it.


@pytest.mark.parametrize("bits", [8, 10, 16])
@pytest.mark.parametrize("primaries", [1, 12, 9])
def test_lossy_jpeg_xl_with_a_profile_keeps_its_gamut_shadows_and_alpha(primaries, bits):
    colours = np.array([(220, 0, 0), (0, 200, 0), (3, 3, 3)])
    samples = np.dstack([np.tile(colours.repeat(16, axis=0), (16, 1, 1)), np.full((16, 48), 153)])
    profile = rgb_profile("Odd", ODD_CURVE, PRIMARIES[primaries])
    data = jxl(
        samples.astype("u2") * 257, profile=profile, lossy=True, bits_per_sample=bits, alpha_bits=8
    )
    picture, level = read_picture(data), colours / 255
    assert (picture.cicp or (1, 13), picture.depth) == ((primaries, 13), 8 if bits == 8 else 16)
    found, light = middles(picture.image), np.where(level < 0.2, 0.2 * level, level**2)
    assert np.allclose(to_light(found[:, :3]), light, atol=0.01)
    assert distance(found[2], (8, 8, 8, 153)) <= 1


def test_grey_lossy_jpeg_xl_with_a_profile():
    data = jxl(np.full((16, 16), 128, "u1"), profile=grey_profile("Odd", ODD_CURVE), lossy=True)
    assert distance(read_picture(data).image, np.full((16, 16), 137)) <= 1


@pytest.mark.parametrize("transfer", [1, 6, 14, 15])
def test_bt709s_curve_is_shown_as_bt1886_says_and_as_in_chromium(transfer):
    data = tagged_png([[(200, 100, 60)]], 8, (9, transfer))
    assert distance(shown(read_picture(data)), [[(239, 63, 31)]]) <= 1


@pytest.mark.parametrize("file_format", ["JPEG", "PNG"])
@pytest.mark.parametrize(("space", "index"), [(65535, "R03"), (1, "R98")])
def test_adobe_rgb_is_known_by_exif_alone(file_format, space, index):
    exif = Image.Exif()
    exif[ExifTags.IFD.Exif] = {ExifTags.Base.ColorSpace: space, ExifTags.IFD.Interop: {1: index}}
    samples = stripes_in("adobe", 4, 8) if index == "R03" else STRIPES
    settings = {"quality": 100} if file_format == "JPEG" else {}
    data = saved(Image.fromarray(samples), file_format, exif=exif.tobytes(), **settings)
    assert distance(middles(shown(read_picture(data))), COLOURS) <= 4


def test_adobe_rgb_is_known_by_the_exif_of_a_tiff():
    tags = Image.Exif()
    tags[ExifTags.IFD.Exif] = {ExifTags.Base.ColorSpace: 65535, ExifTags.IFD.Interop: {1: "R03"}}
    data = tiff_writer.saved(stripes_in("adobe", 4, 16), {"exif": tags.tobytes()[6:]})
    assert distance(shown(read_picture(data, depth=16)), STRIPES) <= 1


LINEAR_FILES = {
    "gAMA": png(LINEAR_SHADOWS, 16, gAMA=png_numbers(1)),
    "cHRM": png(LINEAR_SHADOWS, 16, gAMA=png_numbers(1), cHRM=png_numbers(*PRIMARIES[9])),
    "tag": tagged_png(LINEAR_SHADOWS, 16, (9, 8)),
    "profile": tiff(LINEAR_SHADOWS, iccprofile=rgb_profile("Linear", CURVES[8], PRIMARIES[9])),
    "grey": tiff(LINEAR_SHADOWS[..., 0], iccprofile=grey_profile("Linear", CURVES[8])),
    "float": jxl((LINEAR_SHADOWS / 65535).astype("f4"), (1, 8)),
}


@pytest.mark.parametrize(
    "wishes", [{}, {"metadata": "none"}, {"plain": True}, {"depth": 16}], ids=str
)
@pytest.mark.parametrize("name", LINEAR_FILES)
def test_linear_shadows_do_not_band(name, wishes):
    picture = read_picture(LINEAR_FILES[name], **wishes)
    assert picture.notes == ()
    assert np.array_equal(np.atleast_3d(picture.image)[0, :, 0], SHADOWS)
    assert distance(np.atleast_3d(shown(picture))[0, :, 0], SHADOWS) <= 1


def test_a_deep_picture_keeps_a_profile_that_8_bits_can_carry():
    picture = read_picture(tiff(stripes_in(12, 13, 16), iccprofile=DISPLAY_P3))
    assert picture.metadata == {"icc_profile": DISPLAY_P3}
    assert distance(picture.image, stripes_in(12, 13, 8)) == 0


def test_a_linear_profile_gives_way_to_one_as_wide():
    green = np.array([[(0, 65535, 0)]], "u2")
    picture = read_picture(tiff(green, iccprofile=cicp_profile((9, 8)), photometric="rgb"))
    assert picture.image.getpixel((0, 0)) == (0, 255, 0)
    xyz = imagecodecs.cms_profile("xyz")
    before, after = (
        imagecodecs.cms_transform(green, profile, xyz, colorspace="rgb", outcolorspace="xyz")
        for profile in (cicp_profile((9, 8)), picture.metadata["icc_profile"])
    )
    assert distance(before, after) <= 2


# Mid grey, paper white and a highlight. BT.2408 gives HLG's levels for 26 and 203 nits.
HDR_GREYS = {16: pq([26, 203, 1000]), 18: np.array([0.38, 0.75, 1])}


@pytest.mark.parametrize("transfer", HDR_GREYS)
@pytest.mark.parametrize("name", WRITERS)
def test_hdr_stays_deep_and_is_tone_mapped_for_8_bits(name, transfer):
    write, bits = WRITERS[name]
    levels = np.tile(HDR_GREYS[transfer].repeat(16)[:, None], (16, 1, 3))
    data = write(quantised(levels, bits), bits, (9, transfer))
    picture = read_picture(data)
    assert (picture.depth, picture.cicp, picture.notes) == (16, (9, transfer), ())
    assert distance(middles(picture.deep), middles(quantised(levels, 16))) <= 200
    assert distance(middles(picture.image)[:, 1], [100, 214, 246]) <= 2
    for wishes in ({"plain": True}, {"depth": 8}, {"metadata": "none"}):
        mapped = read_picture(data, **wishes)
        assert (mapped.depth, mapped.cicp, mapped.metadata) == (
            16 if "metadata" in wishes else 8,
            None,
            {},
        )
        assert "tone-mapped" in mapped.notes[0]
        assert distance(mapped.image, picture.image) == 0


def test_tone_mapping_leaves_dim_colours_and_alpha_alone():
    dim = COLOURS[None] // 2
    nits = 203 * to_light(dim) @ np.transpose(FROM_SRGB[9])
    samples = np.dstack([quantised(pq(nits), 16), np.full((1, 3), 77 * 257, "u2")])
    assert distance(prepare(samples, cicp=(9, 16)).image, np.dstack([dim, [[77] * 3]])) <= 1


@pytest.mark.parametrize("channels", [1, 3])
@pytest.mark.parametrize("transfer", HDR_GREYS)
def test_brighter_never_shows_darker(transfer, channels):
    ramp = np.dstack([np.arange(0, 65536, 15, "u2")] * channels)
    levels = np.atleast_3d(prepare(ramp, cicp=(9, transfer)).image)[0, :, 0].astype(int)
    assert levels[0] == 0
    assert set(np.diff(levels)) == {0, 1}


def test_hdr_is_known_by_the_tag_inside_a_profile():
    data = tiff(stripes_in(9, 1, 16), iccprofile=cicp_profile((9, 18)))
    for picture in (read_picture(data), prepare(opened(data))):
        assert (picture.depth, picture.cicp, picture.metadata) == (16, (9, 18), {})
