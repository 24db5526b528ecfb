"""Unless asked to keep it, nothing in a file depends on the colour under transparent pixels."""

import numpy as np
import pytest
from PIL import Image

import hybridwebp
from tests.support import pictures
from tests.support.command_line import succeed
from tests.support.picture_files import DISPLAY_P3, opened, png, png_numbers, saved, tiff

WIDTH, HEIGHT = 45, 38
GEOMETRY = [
    {},
    {"crop": (3, 2, 39, 33)},
    {"resize": (29, 0)},
    {"resize": (70, 50)},
    {"fit": (9, 9)},
]
EITHER = {
    "method": [0, 2, 4, 6],
    "K": [0, 4, 16],
    "sharp_yuv": [False, True],
    "alpha_quality": [100, 100, 30],
    "metadata": [None, "all", "none"],
}
CHOICES = {
    "graph": {"tune": ["perceptual", "psnr"], "chroma": ["auto", "auto", "420", "444"], **EITHER},
    "paper": {"model": ["adst", "dct"], "samples": [4, 45], **EITHER},
}
CHOICES["graph"]["depth"] = [None, None, 8, 16]
RATES = [{}, {"quality": 10}, {"quality": 100}, {"psnr": 24}, {"size": 4000}]


def twins(random, samples):
    """With the same soft alpha, and under its zeros first the picture and then noise."""
    alpha = random.choice([0, 0, 90, 255, 255], (HEIGHT // 6 + 1, WIDTH // 7 + 1))
    alpha = alpha.repeat(6, 0).repeat(7, 1)[:HEIGHT, :WIDTH, None]
    alpha[random.random(alpha.shape) < 0.05] = 0
    samples = np.atleast_3d(samples)
    other = np.where(alpha, samples, random.integers(0, 256, samples.shape))
    return [np.dstack([each, alpha]).astype(np.uint8) for each in (samples, other)]


def with_profile(samples):
    image = Image.fromarray(samples)
    image.info["icc_profile"] = DISPLAY_P3
    return image


PHOTO, DRAWING = pictures.photo(WIDTH, HEIGHT), pictures.text(WIDTH, HEIGHT).quantize(4)
KINDS = {
    "photo": (PHOTO, np.asarray),
    "grey": (PHOTO.convert("L"), np.asarray),
    "drawing": (DRAWING.convert("RGB"), np.asarray),
    "grey in colour": (PHOTO.convert("L").convert("RGB"), np.asarray),
    "deep": (PHOTO, lambda samples: samples * np.uint16(257)),
    "profile": (PHOTO, with_profile),
    "linear": (PHOTO, lambda each: opened(png(each * np.uint16(257), 16, gAMA=png_numbers(1)))),
    "HDR": (PHOTO, lambda each: opened(png(each * np.uint16(257), 16, cICP=b"\x09\x10\0\1"))),
}


def outcome(image, settings):
    try:
        return hybridwebp.encode(image, **settings)
    except hybridwebp.OptionError as error:  # A target may be out of reach, for both alike.
        assert "cannot reach" in str(error)  # noqa: PT017
        return str(error)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("profile", CHOICES)
@pytest.mark.parametrize("kind", KINDS)
def test_the_bytes_do_not_depend_on_hidden_colour(kind, profile):
    random = np.random.default_rng([list(KINDS).index(kind), len(CHOICES[profile])])
    picture, make = KINDS[kind]
    for turn in range(15):
        settings = {key: each[random.integers(len(each))] for key, each in CHOICES[profile].items()}
        settings |= {"profile": profile, **RATES[turn % 5], **GEOMETRY[max(turn // 2 - 3, 0)]}
        first, second = (outcome(make(each), settings) for each in twins(random, picture))
        assert first == second, settings


def test_nor_through_the_plugin_or_the_python_engine():
    hybridwebp.register_pillow()
    pair = [
        Image.fromarray(each) for each in twins(np.random.default_rng(0), DRAWING.convert("RGB"))
    ]
    for settings in ({}, {"sharp_yuv": True}, {"engine": "python", "chroma": "420"}):
        assert len({saved(image, "HWEBP", **settings) for image in pair}) == 1


@pytest.mark.parametrize("kind", ["PNG", "GIF"])
def test_a_transparent_entry_does_not_decide_whether_a_palette_is_grey(kind):
    files = set()
    for hidden in ((7, 7, 7), (255, 0, 255)):
        image = PHOTO.convert("L").quantize(8)
        image.putpalette([*hidden, *image.getpalette()[3:]])
        files.add(hybridwebp.encode(opened(saved(image, kind, transparency=0))))
    assert [hybridwebp.info(data)["mode"] for data in files] == ["LA"]


def test_hidden_floats_do_not_set_the_range():
    files = set()
    for samples in twins(np.random.default_rng(0), PHOTO):
        floats = samples / np.float32(255)
        floats[..., :3] *= np.where(samples[..., 3:], 1, np.float32(999))
        source = tiff(floats, photometric="rgb", extrasamples=["unassalpha"])
        files.add(succeed("encode", "-", stdin=source).stdout_bytes)
    assert len(files) == 1


@pytest.mark.parametrize("settings", [{"exact": True}, {"lossless": True}], ids=str)
def test_hidden_colour_that_is_asked_for_outlasts_a_resize(settings):
    image = Image.new("RGBA", (32, 32), (200, 40, 90, 0))
    back = hybridwebp.decode_array(hybridwebp.encode(image, resize=(16, 16), **settings))
    assert back[8, 8] == pytest.approx([200, 40, 90, 0], abs=4)
