"""Depths, palettes, colour keys and arrays."""

import struct
import sys

import numpy as np
import pytest
from PIL import Image

import hybridwebp
from hybridwebp import PictureError
from hybridwebp.picture.preparation import prepare
from hybridwebp.picture.reading import read_picture
from tests.support import pictures
from tests.support.picture_files import opened, png, saved, tiff

RAMP = np.arange(256).reshape(16, 16)
COLOUR_RAMP = np.dstack([RAMP, RAMP.T, 255 - RAMP])


def alpha(picture):
    return list(picture.image.getchannel("A").tobytes())


DEEP_FILES = {
    "grey PNG": (png(RAMP * 257, 16), RAMP),
    "colour PNG": (png(COLOUR_RAMP * 257, 16), COLOUR_RAMP),
    "grey and alpha PNG": (png(COLOUR_RAMP[..., :2] * 257, 16), COLOUR_RAMP[..., :2]),
    "PGM": (b"P5 16 16 65535\n" + (RAMP * 257).astype(">u2").tobytes(), RAMP),
    "10-bit PGM": (b"P5 16 16 1020\n" + (RAMP * 4).astype(">u2").tobytes(), RAMP),
    **{
        f"{kind} TIFF {name}": (tiff(samples.astype(kind), **settings), expected)
        for kind, white in {"<u2": 65535, ">u2": 65535, "f2": 1, "f4": 1, "f8": 1}.items()
        for name, samples, settings, expected in [
            ("grey", RAMP * white / 255, {}, RAMP),
            ("inverted", RAMP * white / 255, {"photometric": "miniswhite"}, 255 - RAMP),
            ("colour", COLOUR_RAMP * white / 255, {"photometric": "rgb"}, COLOUR_RAMP),
            (
                "planar",
                np.moveaxis(COLOUR_RAMP, 2, 0) * white / 255,
                {"photometric": "rgb", "planarconfig": "separate"},
                COLOUR_RAMP,
            ),
            (
                "with alpha",
                COLOUR_RAMP[..., :2] * white / 255,
                {"photometric": "minisblack", "extrasamples": ["unassalpha"]},
                COLOUR_RAMP[..., :2],
            ),
        ]
    },
}


@pytest.mark.parametrize("name", DEEP_FILES)
def test_deep_samples_are_scaled(name):
    data, expected = DEEP_FILES[name]
    picture = read_picture(data)
    assert np.array_equal(picture.image, expected)
    assert picture.notes == ()


@pytest.mark.parametrize(
    "samples",
    [
        RAMP.astype("f4"),
        (RAMP / 100).astype("f4"),
        (RAMP * 1000 - 5000).astype("f4"),
        (RAMP * 100 - 300).astype("i2"),
        (RAMP * 2**24).astype("u4"),
        (COLOUR_RAMP * 40).astype("f4"),
    ],
)
def test_an_ambiguous_range_is_not_clipped_and_gets_a_note(samples):
    picture = read_picture(tiff(samples, photometric="rgb" if samples.ndim == 3 else None))
    assert np.array_equal(picture.image, COLOUR_RAMP if samples.ndim == 3 else RAMP)
    assert "ambiguous" in picture.notes[0]


def test_twelve_bits_in_sixteen_get_a_warning():
    with pytest.warns(UserWarning, match="only 4080 of 65535"):
        hybridwebp.encode(opened(png(RAMP * 16, 16)))


def test_floats_that_are_not_finite_do_not_spoil_the_rest():
    picture = prepare(Image.fromarray(np.array([[np.nan, np.inf, -np.inf, 0.2]], "f4")))
    assert list(picture.image.tobytes()) == [0, 255, 0, 51]
    assert "not finite" in picture.notes[0]


def test_a_missing_library_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "imagecodecs", None)
    with pytest.raises(PictureError, match=r"cannot be loaded.*imagecodecs"):
        read_picture(DEEP_FILES["colour PNG"][0])


@pytest.mark.parametrize("depth", [1, 2, 4, 8, 16])
def test_a_grey_key_at_any_depth(depth):
    image = opened(png([[0, 1, 2**depth - 1]], depth, tRNS=struct.pack(">H", 1)))
    picture = prepare(image)
    assert picture.image.mode == "LA"
    assert alpha(picture) == [255, 0, 0 if depth == 1 else 255]


@pytest.mark.parametrize(("depth", "key"), [(8, (1, 2, 3)), (16, (1, 2, 3)), (16, (300, 600, 900))])
def test_a_colour_key_matches_every_bit(depth, key):
    row = [key, (key[0], key[1], key[2] + 1), [(value << 8) % 2**depth for value in key]]
    assert alpha(read_picture(png([row], depth, tRNS=struct.pack(">3H", *key)))) == [0, 255, 255]


@pytest.mark.parametrize(
    ("file_format", "transparency", "expected"),
    [
        ("PNG", 0, [0, 255]),
        ("GIF", 0, [0, 255]),
        ("PNG", 1, [255, 0]),
        ("PNG", b"\7\x80", [7, 128]),
    ],
)
@pytest.mark.parametrize(("colour", "mode"), [((200, 0, 0), "RGBA"), ((99, 99, 99), "LA")])
def test_palette_transparency(file_format, transparency, expected, colour, mode):
    image = Image.frombytes("P", (2, 1), b"\0\1")
    image.putpalette([10, 10, 10, *colour])
    source = opened(saved(image, file_format, transparency=transparency))
    decoded = hybridwebp.decode(hybridwebp.encode(source, exact=True))
    assert (decoded.mode, list(decoded.getchannel("A").tobytes())) == (mode, expected)


@pytest.mark.parametrize("mode", Image.MODES)
def test_every_pillow_mode_is_taken(mode):
    grey, has_alpha = Image.getmodebase(mode) == "L" and mode != "PA", mode[-1] in "Aa"
    image = Image.new(mode, (5, 4), (0, 255) if mode == "PA" else 0)
    if mode in ("P", "PA"):
        image.putpalette([255, 0, 0])
    expected = ("L" if grey else "RGB") + "A" * has_alpha
    assert prepare(image).image.mode == expected


@pytest.mark.parametrize(("channels", "mode"), [(1, "L"), (2, "LA"), (3, "RGB"), (4, "RGBA")])
def test_arrays_need_not_be_contiguous(channels, mode):
    array = np.asarray(pictures.noise(channels=4))[::-1, ::2, :channels]
    image = prepare(array).image
    assert (image.mode, image.tobytes()) == (mode, array.tobytes())


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ([[0]], "not list"),
        (np.zeros((4, 4)), "float64"),
        (np.zeros(4, "u1"), "shape"),
        (np.zeros((3, 9, 9), "u1"), "shape"),
        (np.zeros((0, 4), "u1"), "4x0"),
        (np.zeros((1, 65536), "u1"), "65535"),
    ],
)
def test_what_is_no_picture_is_refused(value, cause):
    with pytest.raises(PictureError, match=cause):
        hybridwebp.encode(value)


def test_a_plain_image_is_not_copied():
    image = pictures.photo()
    assert prepare(image).image is image
