"""Every sample comes back, whatever the picture, the settings, the threads and the kernels."""

import numpy as np
import pytest

import hybridwebp
from tests.lossless.samples import (
    KINDS,
    assert_holds,
    coder_of,
    encode,
    made,
    payload_of,
    with_payload,
)
from tests.support.coding import with_header
from tests.support.pictures import noise, photo, text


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
@pytest.mark.parametrize("coder", ["graphs", "patterns", "webp"])
def test_sides_may_pass_the_limit_of_webp(shape, coder):
    samples = made("noise", np.random.default_rng(0), *shape, 1, 16 if coder == "graphs" else 8)
    if coder == "patterns":
        samples = np.resize(samples.flat[:1001], samples.shape)
    data = encode(samples, method=0)
    assert coder_of(data) == coder
    assert_holds(data, samples)


@pytest.mark.parametrize("coder", ["webp", "patterns"])
def test_a_large_picture_comes_back_on_any_number_of_threads(coder):
    samples = np.tile(np.asarray(text(300, 290).convert("L")), (10, 10))
    samples[::7, 0] = np.arange(len(samples[::7])) % 256  # No two tiles are alike.
    if coder == "webp":
        samples = made("noise", np.random.default_rng(0), 1100, 1000, 1, 8)
    data = encode(samples, method=0, threads=1)
    assert coder_of(data) == coder
    assert encode(samples, method=0, threads=3) == data
    assert_holds(data, samples, threads=3)


@pytest.mark.parametrize(
    ("picture", "coder"),
    [(photo(), "graphs"), (text(), "patterns"), (text(), "webp")],
)
def test_each_coder_keeps_the_colour_of_invisible_pixels(picture, coder):
    samples = np.array(picture.convert("RGBA"))
    samples[10:40, :, 3] = 0
    data = encode(samples, K=16 if coder == "webp" else 4)
    assert coder_of(data) == coder
    assert_holds(data, samples)


@pytest.mark.parametrize(
    ("picture", "coder"),
    [(photo(40, 30), "graphs"), (text(), "patterns"), (noise(), "webp")],
)
def test_a_cut_payload_or_a_larger_picture_is_refused(picture, coder):
    data = encode(picture)
    assert coder_of(data) == coder
    payload = payload_of(data)
    cut = [with_payload(data, payload[:size]) for size in range(0, len(payload) - 1, 37)]
    for damaged in (*cut, with_header(data, width=9000, height=9000)):
        with pytest.raises(hybridwebp.DecodeError):
            hybridwebp.decode_array(damaged)
