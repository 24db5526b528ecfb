"""What a lossy file of format 2 keeps of colour, depth, alpha and size."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from PIL import Image, ImageCms, ImageDraw

import hybridwebp
from hybridwebp import OptionError, PictureError
from hybridwebp.codec.encoder import Encoder
from hybridwebp.picture.preparation import prepare
from tests.support import container, pictures
from tests.support.coding import as_asked

PHOTO = pictures.photo(192, 160)


def round_trip(image, **settings):
    return hybridwebp.decode_array(as_asked(image, **settings))


def red_text():
    image = Image.new("RGB", (208, 96))
    drawing = ImageDraw.Draw(image)
    drawing.fontmode = "1"
    for line, top in enumerate(range(2, 90, 13)):
        drawing.text(
            (3 + line, top), f"{line**9} sphinxes of black quartz judge my vow", fill="red"
        )
    return image


def test_thin_red_text_stays_red():
    image = red_text()
    letters = np.asarray(image)[..., 0] == 255
    assert round_trip(image)[letters, 0].mean() > 235


def test_chroma_follows_the_content_the_quality_and_the_setting():
    def chroma(image, **settings):
        return hybridwebp.info(as_asked(image, **settings))["chroma"]

    assert (chroma(PHOTO, quality=30), chroma(PHOTO, quality=100)) == ("420", "444")
    assert (chroma(PHOTO, chroma="444"), chroma(PHOTO, quality=100, chroma="420")) == ("444", "420")
    assert (chroma(red_text()), chroma(PHOTO.convert("L"), chroma="444")) == ("444", None)


@pytest.mark.parametrize("quality", [30, 40, 50, 60, 75, 90, 100])
@pytest.mark.parametrize("level", [0, 255])
@pytest.mark.parametrize(
    "inset", [pictures.text(208, 40), pictures.photo(208, 40)], ids=["text", "photo"]
)
def test_large_areas_of_white_and_black_are_exact(quality, level, inset):
    image = pictures.flat(208, 288, (level,) * 3)
    image.paste(inset, (0, 100))
    decoded = round_trip(image, quality=quality)
    assert (decoded[:64] == level).all()
    assert (decoded[192:] == level).all()


def test_ten_generations_keep_the_mean_colour():
    samples = np.asarray(PHOTO)
    for _ in range(10):
        samples = round_trip(samples, quality=90)
    assert abs(samples.mean(axis=(0, 1)) - np.mean(PHOTO, axis=(0, 1))).max() < 0.5


@pytest.mark.parametrize("tune", ["perceptual", "psnr"])
@pytest.mark.parametrize(
    "image", [PHOTO, pictures.text(), pictures.noise()], ids=["photo", "text", "noise"]
)
def test_a_higher_quality_scores_higher_and_100_passes_48_db(image, tune):
    qualities = 0, 5, 15, 30, 50, 70, 80, 85, 90, 94, 97, 100
    scores = [pictures.psnr(image, round_trip(image, quality=q, tune=tune)) for q in qualities]
    assert all(low <= high for low, high in pairwise(scores))
    assert scores[-1] > 48


@pytest.mark.parametrize("channels", [1, 3])
def test_depth_16_has_twelve_real_bits(channels):
    y, x = np.mgrid[:64, :512]
    ramp = np.dstack([30000 + 2 * x + y, 9000 + x + 3 * y, 50000 - x][:channels]).astype(np.uint16)
    data = hybridwebp.encode(ramp, depth=16, quality=100)
    decoded = hybridwebp.decode_array(data)
    assert (decoded.dtype, hybridwebp.info(data)["depth"]) == (np.uint16, 16)
    assert np.sqrt(((np.atleast_3d(decoded) - ramp.astype(float)) ** 2).mean()) < 2**16 / 2**12
    assert abs(np.asarray(hybridwebp.decode(data)) - decoded / 257).max() <= 1


def test_the_default_depth_follows_the_source():
    deep = np.asarray(PHOTO) * np.uint16(257)
    depths = {
        cicp: hybridwebp.info(hybridwebp.encode(deep, cicp=cicp))["depth"]
        for cicp in (None, (12, 13), (9, 16), (9, 18))
    }
    assert list(depths.values()) == [16, 16, 16, 16]
    assert hybridwebp.info(hybridwebp.encode(PHOTO, resize=(9, 9)))["depth"] == 8


def test_psnr_is_measured_at_the_files_depth():
    deep = np.asarray(PHOTO) * np.uint16(257)
    decoded = hybridwebp.decode_array(hybridwebp.encode(deep, depth=16, psnr=36))
    assert 36 <= pictures.psnr(deep / 257, decoded / 257) < 36.5


def test_a_tag_reaches_pillow_as_a_profile_and_hdr_is_tone_mapped():
    wide = hybridwebp.encode(np.asarray(PHOTO), cicp=(12, 13))
    assert (hybridwebp.info(wide)["cicp"], hybridwebp.info(wide)["metadata"]) == ((12, 13), [])
    assert hybridwebp.decode(wide).info["icc_profile"][36:40] == b"acsp"
    assert np.array_equal(hybridwebp.decode(wide), hybridwebp.decode_array(wide))
    paper_white = np.full((16, 16, 3), round(0.58 * 65535), np.uint16)
    assert np.min(hybridwebp.decode(hybridwebp.encode(paper_white, cicp=(9, 16)))) > 200


@pytest.mark.parametrize("channels", [2, 4])
@pytest.mark.parametrize("depth", [8, 16])
def test_alpha_is_exact_at_either_depth(depth, channels):
    samples = np.random.default_rng(0).integers(0, 2**depth, (33, 50, channels), f"uint{depth}")
    assert np.array_equal(round_trip(samples, depth=depth)[..., -1], samples[..., -1])
    coarse = round_trip(samples, depth=depth, alpha_quality=10)[..., -1]
    assert len(np.unique(coarse)) == 4
    assert abs(coarse.astype(int) - samples[..., -1]).max() < 2**depth / 4


@pytest.mark.parametrize(("shape", "depth"), [((40, 65535), 8), ((20, 65535), 16), ((65535, 3), 8)])
def test_a_side_may_have_65535_pixels(shape, depth):
    y, x = np.mgrid[: shape[0], : shape[1]]
    wave = (2**depth - 1) * (0.5 + 0.4 * np.sin(x / 90 + y / 70))
    samples = np.dstack([wave, np.where(y < 16, 2**depth - 1, wave)]).astype(f"uint{depth}")
    data = as_asked(samples, depth=depth, method=0)
    decoded = hybridwebp.decode_array(data)
    assert np.array_equal(decoded[..., 1], samples[..., 1])
    assert pictures.psnr(*(each[..., 0] / 2 ** (depth - 8) for each in (samples, decoded))) > 35


def test_coarse_alpha_has_the_same_levels_all_over_a_large_picture():
    alpha = np.repeat(np.arange(48, dtype=np.uint8)[:, None] * 5, 33000, axis=1)
    data = as_asked(np.dstack([alpha * 0, alpha]), alpha_quality=10, method=0)
    assert len(np.unique(hybridwebp.decode_array(data)[..., 1])) == 4


def test_soft_alpha_is_far_smaller_than_libwebps():
    picture = pictures.photo(320, 240)
    picture.putalpha(pictures.text(80, 60).convert("L").resize(picture.size))
    ours, libwebps = (
        len(container.read(as_asked(picture, profile=profile)).alphas[0])
        for profile in ("graph", "paper")
    )
    assert ours < 0.8 * libwebps


@pytest.mark.parametrize("depth", [8, 16])
def test_alpha_is_checked_and_comes_once(depth):
    file = container.read(as_asked(pictures.noise(channels=4), depth=depth))
    (alpha,) = file.alphas
    for alphas in ([], [b""], [alpha[:4]], [alpha, alpha], [bytes([alpha[0] ^ 1]) + alpha[1:]]):
        with pytest.raises(hybridwebp.DecodeError):
            hybridwebp.decode_array(container.write(replace(file, alphas=alphas)))


@pytest.mark.parametrize(
    "setting", [{"tune": "psnr"}, {"chroma": "444"}, {"depth": 16}, {"cicp": (9, 16)}], ids=str
)
def test_the_paper_profile_refuses_what_it_cannot_hold(setting):
    with pytest.raises(OptionError, match=f"{next(iter(setting))}.* with --profile paper"):
        hybridwebp.encode(PHOTO, profile="paper", **setting)


def test_the_paper_profile_keeps_the_sides_of_vp8():
    with pytest.raises(PictureError, match="16384x1, but --profile paper allows 1 to 16383"):
        hybridwebp.encode(Image.new("L", (16384, 1)), profile="paper")


@pytest.mark.parametrize(
    "setting", [{"tune": "ssim"}, {"chroma": 444}, {"chroma": "422"}, {"depth": 10}], ids=str
)
def test_a_bad_setting_is_named(setting):
    with pytest.raises(OptionError, match=f"{next(iter(setting))} must be"):
        hybridwebp.encode(PHOTO, **setting)


def test_a_plain_srgb_profile_is_stored_only_in_a_lossless_file():
    image = PHOTO.copy()
    image.info["icc_profile"] = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    for settings in ({}, {"metadata": "all"}, {"profile": "paper"}):
        assert hybridwebp.encode(image, **settings) == hybridwebp.encode(PHOTO, **settings)
    assert hybridwebp.info(hybridwebp.encode(image, lossless=True))["metadata"] == ["icc_profile"]


def test_linear_light_gets_a_perceptual_curve_unless_16_bits_are_asked_for():
    deep = np.asarray(PHOTO) * np.uint16(257)
    found = [hybridwebp.info(hybridwebp.encode(deep, cicp=(9, 8), depth=n)) for n in (None, 16)]
    assert [(each["depth"], each["cicp"]) for each in found] == [(16, (9, 13)), (16, (9, 8))]


@pytest.mark.parametrize("settings", [{"depth": 8}, {"profile": "paper"}], ids=str)
def test_the_unrounded_samples_are_held_only_for_a_psnr(settings):
    deep = np.random.default_rng(0).integers(0, 2**16, (6, 9, 3), np.uint16)
    assert prepare(deep, **vars(Encoder.of(**settings).wishes)).unrounded is None
    wishes = vars(Encoder.of(psnr=40, **settings).wishes)
    assert np.array_equal(prepare(deep, **wishes).unrounded, deep)
    assert prepare(PHOTO, **wishes).unrounded is None


def test_a_psnr_is_held_against_the_sources_own_samples():
    deep = np.random.default_rng(0).integers(0, 2**16, (16, 16, 3), np.uint16)
    decoded = hybridwebp.decode_array(hybridwebp.encode(deep, psnr=62))
    assert pictures.psnr(deep / 257, decoded / 257) >= 62
    with pytest.raises(OptionError, match="cannot reach"):  # Rounding alone leaves 59 dB.
        hybridwebp.encode(deep, psnr=62, depth=8)
