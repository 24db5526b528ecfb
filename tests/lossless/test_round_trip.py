"""Every sample comes back, whatever the picture, the settings, the threads and the kernels."""

import numpy as np
import pytest

from tests.lossless.samples import KINDS, assert_holds, encode, is_drawn, made
from tests.support.pictures import photo, text


@pytest.mark.parametrize("depth", [8, 16])
@pytest.mark.parametrize("kind", KINDS)
def test_random_pictures_come_back_with_either_kernels(kind, depth, monkeypatch):
    random = np.random.default_rng([KINDS.index(kind), depth])
    for trial in range(14):
        width, height = np.rint(2 ** random.uniform(0, 6.3, 2)).astype(int)
        samples = made(kind, random, width, height, trial % 4 + 1, depth)
        settings = {"method": trial % 7, "K": int(random.choice([0, 4, 4, 16]))}
        monkeypatch.setenv("HYBRIDWEBP_PLAIN", "0")
        data = encode(samples, **settings)
        assert_holds(data, samples)
        monkeypatch.setenv("HYBRIDWEBP_PLAIN", "1")
        assert encode(samples, **settings) == data
        assert_holds(data, samples)


@pytest.mark.parametrize("height", range(1, 19))
def test_every_place_of_the_last_row_in_its_strip(height):
    samples = made("photo", np.random.default_rng(height), 20 - height, height, 4, 16)
    assert_holds(encode(samples), samples)


@pytest.mark.parametrize(("width", "height"), [(400, 340), (1540, 30), (130, 1100)])
def test_threads_change_neither_bytes_nor_samples(width, height):
    samples = made("photo", np.random.default_rng(0), width, height, 3, 8)
    files = {encode(samples, method=1, threads=threads) for threads in (1, 2, 5)}
    assert len(files) == 1
    assert_holds(files.pop(), samples, threads=3)


@pytest.mark.parametrize("shape", [(65535, 2), (2, 65535)])
@pytest.mark.parametrize("drawn", [False, True])
def test_sides_may_pass_the_limit_of_webp(shape, drawn):
    samples = made("noise", np.random.default_rng(0), *shape, 1, 8 if drawn else 16)
    data = encode(samples, method=0)
    assert is_drawn(data) == drawn
    assert_holds(data, samples)


def test_a_large_drawn_picture_comes_back_from_its_bands():
    samples = np.tile(np.asarray(text(300, 290).convert("L")), (10, 10))
    samples[::7, 0] = np.arange(len(samples[::7])) % 256  # No two bands are alike.
    data = encode(samples, method=0)
    assert is_drawn(data)
    assert_holds(data, samples)


@pytest.mark.parametrize(("picture", "drawn"), [(photo(), False), (text(), True)])
def test_both_coders_keep_the_colour_of_invisible_pixels(picture, drawn):
    samples = np.array(picture.convert("RGBA"))
    samples[10:40, :, 3] = 0
    data = encode(samples)
    assert is_drawn(data) == drawn
    assert_holds(data, samples)
