"""The lossless coder, as encode, decode and info show it."""

import numpy as np
import pytest
from PIL import Image

import hybridwebp
from hybridwebp import DecodeError, OptionError, PictureError
from tests.support import pictures
from tests.support.coding import as_asked, with_header

PHOTO = pictures.photo()


@pytest.mark.parametrize("shape", [(9, 31), (9, 31, 2), (31, 9, 3), (1, 1, 4), (20, 20, 4)])
@pytest.mark.parametrize("depth", [8, 16])
def test_every_sample_comes_back_in_the_shape_that_it_had(shape, depth):
    samples = np.random.default_rng(0).integers(0, 2**depth, shape, f"uint{depth}")
    data = hybridwebp.encode(samples, lossless=True)
    decoded = hybridwebp.decode_array(data)
    np.testing.assert_array_equal(decoded, samples, strict=True)
    assert (decoded.flags.c_contiguous, decoded.flags.writeable) == (True, True)
    expected = {"version": 2, "lossless": True, "depth": depth, "tune": None}
    assert hybridwebp.info(data).items() >= expected.items()
    rounded = np.rint(samples / (257 if depth == 16 else 1))
    assert abs(np.asarray(hybridwebp.decode(data)) - rounded).max() <= (depth == 16)


def test_the_colour_under_transparent_pixels_is_kept():
    image = PHOTO.copy()
    image.putalpha(0)
    assert hybridwebp.decode(hybridwebp.encode(image, lossless=True)).tobytes() == image.tobytes()


def test_the_checksum_covers_the_pixels():
    with pytest.raises(DecodeError, match="encoder's checksum"):
        hybridwebp.decode(with_header(hybridwebp.encode(PHOTO, lossless=True), checksum=1))


def test_the_python_engine_changes_nothing():
    data = hybridwebp.encode(PHOTO, lossless=True)
    assert hybridwebp.encode(PHOTO, lossless=True, engine="python") == data
    assert hybridwebp.decode(data, engine="python").tobytes() == PHOTO.tobytes()


@pytest.mark.parametrize(
    "setting",
    [
        {"quality": 100},
        {"size": 9000},
        {"psnr": 40},
        {"chroma": "420"},
        {"profile": "paper"},
        {"alpha_quality": 99},
        {"engine": np.eye},
    ],
    ids=lambda setting: next(iter(setting)),
)
def test_a_lossy_setting_is_an_error(setting):
    with pytest.raises(OptionError, match="--lossless") as refusal:
        hybridwebp.encode(PHOTO, lossless=True, **setting)
    assert f"--{next(iter(setting)).replace('_', '-')}" in str(refusal.value)


def test_samples_that_would_change_are_refused():
    with pytest.raises(PictureError, match=r"--lossless.*CMYK"):
        hybridwebp.encode(PHOTO.convert("CMYK"), lossless=True)


def test_a_lossy_encode_takes_the_lossless_file_only_where_it_is_smaller():
    dithered = PHOTO.quantize(4, dither=Image.Dither.NONE).convert("RGB")
    exact = hybridwebp.encode(dithered, lossless=True)
    assert len(as_asked(dithered, quality=0)) < len(exact) < len(as_asked(dithered, quality=95))
    assert hybridwebp.encode(dithered, quality=95) == exact
    assert hybridwebp.encode(dithered, quality=0) == as_asked(dithered, quality=0)
    assert hybridwebp.encode(dithered, psnr=60) == exact
    for asked in ({"chroma": "420"}, {"profile": "paper"}):
        assert hybridwebp.encode(dithered, quality=95, **asked) == as_asked(
            dithered, quality=95, **asked
        )
