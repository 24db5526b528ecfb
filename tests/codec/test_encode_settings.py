"""Targets for size and PSNR, and the settings for colour and alpha."""

from functools import partial

import numpy as np
import pytest

import hybridwebp
from hybridwebp import OptionError
from hybridwebp.codec.engine_choice import choose_engine
from hybridwebp.codec.picture_encoder import Input, encode_to_target
from hybridwebp.format.options import Options
from hybridwebp.picture.picture import Picture
from tests.support import pictures

PHOTO = pictures.photo(192, 160)


@pytest.mark.parametrize("size", [1500, 3000, 6000])
def test_size_lands_within_three_percent_under(size):
    assert 0.97 * size <= len(hybridwebp.encode(PHOTO, size=size)) <= size


def test_size_counts_metadata():
    image = PHOTO.copy()
    image.info["xmp"] = bytes(2000)
    assert 0.97 * 5000 <= len(hybridwebp.encode(image, size=5000, metadata="all")) <= 5000


def test_a_size_beyond_the_best_quality_gets_that_and_a_warning():
    with pytest.warns(UserWarning, match="cannot come within 3%"):
        assert hybridwebp.info(hybridwebp.encode(PHOTO, size=10**6))["quality"] == 100


def test_a_size_between_two_qualities_gets_the_smaller_and_a_note():
    # VP8's coarsest steps are far apart.
    with pytest.warns(UserWarning, match="the next quality is too large"):
        assert len(hybridwebp.encode(pictures.noise(), profile="paper", size=290)) < 0.97 * 290


@pytest.mark.parametrize("name", ["astronaut", "camera"])
@pytest.mark.parametrize("psnr", [30, 35.5])
def test_psnr_is_reached_but_not_by_much(name, psnr):
    image = pictures.photo(name=name)
    decoded = hybridwebp.decode(hybridwebp.encode(image, psnr=psnr))
    assert psnr <= pictures.psnr(image, decoded) < psnr + 0.5


def test_psnr_ignores_what_cannot_be_seen():
    image = PHOTO.convert("RGBA")
    hidden = pictures.noise(64, 160)
    hidden.putalpha(0)
    image.paste(hidden)
    decoded = hybridwebp.decode(hybridwebp.encode(image, psnr=33))
    assert 33 <= pictures.psnr(*(np.asarray(each)[:, 64:, :3] for each in (image, decoded))) < 33.5


def test_psnr_is_measured_against_the_unrounded_samples():
    deep = np.random.default_rng(0).integers(-128, 129, (160, 192, 3)) + 257 * np.int64(PHOTO)
    picture = Picture(PHOTO, unrounded=deep.clip(0, 65535).astype(np.uint16))
    encode = partial(
        encode_to_target, Input.of(picture), Options(method=0), choose_engine("native"), 1
    )
    errors = np.asarray(hybridwebp.decode(encode(psnr=52)[0])) - picture.unrounded / 257
    assert 52 <= 10 * np.log10(255**2 / np.mean(errors**2)) < 52.3
    with pytest.raises(OptionError, match=r"the best file has 5\d"):
        encode(psnr=60)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"size": 20}, "cannot reach 20 bytes: the smallest"),
        ({"psnr": 80}, "cannot reach 80 dB: the best"),
        ({"size": 900, "psnr": 30}, "only one of"),
        ({"size": 900, "quality": 75}, "only one of"),
        ({"size": 0}, "size must be"),
        ({"psnr": float("nan")}, "psnr must be"),
        ({"metadata": "exif"}, "metadata must be"),
        ({"frame": -1}, "frame must be"),
        ({"alpha_quality": 101}, "alpha_quality must be"),
    ],
)
def test_settings_that_cannot_be_met(settings, cause):
    with pytest.raises(OptionError, match=cause):
        hybridwebp.encode(pictures.photo(), **settings)


def test_sharp_yuv_keeps_the_brightness_of_thin_saturated_lines():
    image = np.zeros((48, 48, 3), np.uint8)
    image[:, 1::5, 0] = 255

    def brightness(pixels):
        return ((np.asarray(pixels) / 255) ** 2.2 @ (0.2126, 0.7152, 0.0722)) ** (1 / 2.2)

    def error(sharp_yuv):
        decoded = hybridwebp.decode(
            hybridwebp.encode(image, quality=98, chroma="420", sharp_yuv=sharp_yuv)
        )
        return abs(brightness(decoded) - brightness(image))[:, 1::5].mean()

    assert error(True) < error(False) / 2


def test_alpha_is_exact_unless_its_quality_is_lowered():
    image = pictures.noise(channels=4)
    exact, coarse = hybridwebp.encode(image), hybridwebp.encode(image, alpha_quality=10)
    assert hybridwebp.decode(exact).getchannel("A").tobytes() == image.getchannel("A").tobytes()
    assert len(coarse) < len(exact)


@pytest.mark.parametrize("exact", [False, True])
def test_exact_keeps_the_colour_under_transparency(exact):
    image = PHOTO.copy()
    image.putalpha(0)
    decoded = hybridwebp.decode(hybridwebp.encode(image, exact=exact))
    assert (pictures.psnr(PHOTO, decoded.convert("RGB")) > 28) == exact
