"""Cropping and resizing."""

import numpy as np
import pytest
from PIL import Image

from hybridwebp import OptionError, PictureError
from hybridwebp.picture.preparation import prepare
from hybridwebp.picture.reading import read_picture
from tests.picture.stripes import distance, pq, quantised
from tests.picture.test_files import UPRIGHT, camera_file
from tests.support.picture_files import saved

CHEQUER = np.indices((32, 32)).sum(axis=0) % 2


@pytest.mark.parametrize("depth", [8, 16])
def test_the_crop_applies_to_the_upright_picture_and_comes_first(depth):
    data, part = camera_file(6, "PNG"), UPRIGHT[2:22, 5:45]
    assert distance(read_picture(data, crop=(5, 2, 40, 20), depth=depth).image, part) == 0
    both = read_picture(data, crop=(5, 2, 40, 20), resize=(10, 0), depth=depth)
    assert distance(both.pixels, prepare(part, resize=(10, 5), depth=depth).pixels) == 0


def test_a_deep_crop_is_contiguous():
    deep = prepare(UPRIGHT.astype("u2"), crop=(1, 1, 5, 5), depth=16).deep
    assert (deep.flags.c_contiguous, distance(deep, UPRIGHT[1:6, 1:6])) == (True, 0)


@pytest.mark.parametrize(
    ("wanted", "size"),
    [
        ((24, 0), (24, 16)),
        ((0, 5), (8, 5)),
        ((7, 90), (7, 90)),
        ((1, 0), (1, 1)),
        ((0, 32), (48, 32)),
    ],
)
def test_a_side_of_0_keeps_the_aspect_ratio(wanted, size):
    assert prepare(UPRIGHT, resize=wanted).size == size


@pytest.mark.parametrize("cicp", [None, (9, 1), (9, 16), (9, 18)])
@pytest.mark.parametrize("level", [0, 1, 300, 40001, 65535])
def test_a_flat_picture_keeps_every_bit(level, cicp):
    flat = np.full((9, 9, 4), level, "u2")
    for size in ((4, 5), (20, 13)):
        assert set(prepare(flat, resize=size, depth=16, cicp=cicp).deep.flat) == {level}


@pytest.mark.parametrize(
    ("cicp", "bright", "mean"),
    [(None, 1, 0.7354), ((1, 8), 1, 0.5), ((9, 16), pq(1000), pq(500))],
    ids=["sRGB", "linear", "PQ"],
)
def test_fine_detail_keeps_its_light(cicp, bright, mean):
    deep = prepare(quantised(CHEQUER * bright, 16), resize=(8, 8), depth=16, cicp=cicp).deep
    assert deep[2:-2, 2:-2] / 65535 == pytest.approx(mean, abs=0.001)


def test_shadows_neither_band_nor_ring():
    ramp = np.tile(np.arange(40, dtype="u1").repeat(4), (8, 1))
    assert distance(np.asarray(prepare(ramp, resize=(40, 2)).image)[0], np.arange(40)) == 0
    edge = np.tile(np.array([20, 255], "u1").repeat(31), (8, 1))
    for width in (25, 150):
        assert prepare(edge, resize=(width, 0)).image.getextrema() == (20, 255)


@pytest.mark.parametrize("width", [5, 50])
def test_hidden_colour_does_not_bleed(width):
    samples = np.tile(
        np.array([(200, 10, 10, 255), (0, 255, 0, 0)], "u1").repeat(9, axis=0), (18, 1, 1)
    )
    result = np.asarray(prepare(samples, resize=(width, 0)).image)
    assert {tuple(colour) for colour in result[result[..., 3] > 0, :3]} == {(200, 10, 10)}
    assert result[..., 3].mean() == pytest.approx(127.5, abs=1)


def test_a_resized_scan_prints_at_the_same_size():
    fax = saved(Image.new("L", (200, 100)), "TIFF", dpi=(200, 100))
    assert read_picture(fax, resize=(100, 100)).dpi == (100, 100)


@pytest.mark.parametrize(
    ("wishes", "error", "cause"),
    [
        ({"crop": (40, 0, 9, 9)}, PictureError, "within the picture, which is 48x32"),
        ({"crop": (0, 0, 0, 9)}, OptionError, "width of crop"),
        ({"crop": (0, 0, 9)}, OptionError, "crop must be"),
        ({"resize": (0, 0)}, OptionError, "not 0"),
        ({"resize": (-1, 5)}, OptionError, "width of resize"),
        ({"resize": "5x5"}, OptionError, "resize must be"),
        ({"resize": (16000, 16000)}, PictureError, "too large"),
        ({"depth": 12}, OptionError, "8 or 16"),
    ],
)
def test_bad_wishes_are_refused(wishes, error, cause):
    with pytest.raises(error, match=cause):
        prepare(UPRIGHT, **wishes)
