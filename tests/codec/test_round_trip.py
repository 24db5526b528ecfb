"""A decode that returns has matched the checksum of the encoder's reconstruction."""

import io
import itertools
import struct
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hybridwebp.native._native import lib
from PIL import Image

import hybridwebp
from hybridwebp.codec import decoder, trace
from hybridwebp.format.options import Options
from hybridwebp.native import binding
from tests.support import container, pictures
from tests.support.coding import as_asked, paper_tiles

PICTURES = {
    "1x1": pictures.flat(1, 1),
    "17x33": pictures.photo(17, 33),
    "flat": pictures.flat(),
    "noise": pictures.noise(),
    "photo": pictures.photo(),
    "grey": pictures.photo(name="camera"),
    "text": pictures.text(),
}


@pytest.fixture(params=["paper", "graph"])
def profile(request):
    return request.param


@pytest.mark.parametrize("name", PICTURES)
@pytest.mark.parametrize("method", range(7))
def test_every_setting_round_trips(profile, name, method):
    image = PICTURES[name]
    for K, quality in [(0, 0), (1, 30), (4, 75), (15, 90), (16, 100)]:
        data = as_asked(image, profile=profile, K=K, quality=quality, method=method)
        decoded = hybridwebp.decode(data)
        assert (decoded.size, decoded.mode) == (image.size, image.mode)
        # 4:2:0 loses most of the colour of noise and text, so compare their luma.
        least_psnr = 12 + quality / 4
        assert pictures.psnr(image.convert("L"), decoded.convert("L")) > least_psnr


@pytest.mark.parametrize("size", [(96, 80), (17, 33), (1, 1), (34, 2)])
@pytest.mark.parametrize("method", [0, 4, 6])
def test_with_the_hook_off_the_output_is_plain_webp(size, method):
    file = trace.encode_stock_webp(pictures.photo(*size), Options("paper", method=method))
    decoded = decoder.decode_image(binding.Decoding(file, hook_off=True))
    (frame,) = container.read(file.data).tiles
    webp = struct.pack("<4sI8sI", b"RIFF", 12 + len(frame), b"WEBPVP8 ", len(frame)) + frame
    assert decoded.tobytes() == Image.open(io.BytesIO(webp)).tobytes()


@pytest.mark.parametrize("method", range(7))
def test_the_learned_transform_is_used_at_every_method(method):
    files = [
        hybridwebp.encode(pictures.photo(), profile="paper", method=method, K=K) for K in (0, 4, 16)
    ]
    assert len({hybridwebp.decode(data).tobytes() for data in files}) == 3


def test_calls_from_several_threads_do_not_disturb_each_other(profile):
    def round_trip(K):
        engine = "python" if K % 4 == 0 else "native"
        data = hybridwebp.encode(pictures.photo(160, 96 + K), profile=profile, K=K, engine=engine)
        return data, hybridwebp.decode(data, engine=engine).tobytes()

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(round_trip, range(17))) == [round_trip(K) for K in range(17)]


def test_an_array_encodes_like_its_image(profile):
    image = pictures.photo()
    expected = hybridwebp.encode(image, profile=profile)
    assert hybridwebp.encode(np.asarray(image), profile=profile) == expected
    assert hybridwebp.encode(np.asfortranarray(image), profile=profile) == expected


def test_plain_kernels_give_the_same_bytes_and_pixels(profile, monkeypatch):
    def round_trip():
        data = hybridwebp.encode(pictures.photo(), profile=profile)
        return data, hybridwebp.decode(data).tobytes()

    fast = round_trip()
    monkeypatch.setenv(binding.PLAIN_VARIABLE, "1")
    assert round_trip() == fast


def test_no_shape_of_picture_makes_a_tile_too_large_for_vp8():
    sides = [1, 479, 719, 1439, 2159, 3000, 6500, 16383]
    for width, height in itertools.product(sides, sides):
        assert -(-width // 16) * lib.HwChooseTileRows(width, height) <= 512 * 1024 / 16
    assert lib.HwChooseTileRows(4000, 3000) == 47


@pytest.fixture
def small_tiles(monkeypatch):
    monkeypatch.setattr("hybridwebp.codec.workers.QUICK_PIXELS", 0)
    with paper_tiles(4):
        yield


@pytest.mark.usefixtures("small_tiles")
def test_a_picture_gives_the_same_bytes_and_pixels_on_any_number_of_threads(profile):
    image = pictures.photo(150, 203).convert("RGBA")
    image.paste(pictures.noise(20, 20, channels=4), (10, 70))  # Other tiles stay opaque.
    files = {hybridwebp.encode(image, profile=profile, threads=n) for n in (1, 2, 5)}
    data = hybridwebp.encode(image, profile=profile, engine="python")
    assert files == {data}
    assert hybridwebp.info(data)["tiles"] == (4 if profile == "paper" else 1)
    decoded = hybridwebp.decode(data, threads=1)
    assert decoded.tobytes() == hybridwebp.decode(data, threads=3).tobytes()
    assert decoded.getchannel("A").tobytes() == image.getchannel("A").tobytes()
    assert pictures.psnr(image.convert("L"), decoded.convert("L")) > 30


@pytest.mark.usefixtures("small_tiles")
def test_a_seam_is_no_rougher_than_other_macroblock_edges():
    image = pictures.photo(384, 384, "camera")
    decoded = hybridwebp.decode(hybridwebp.encode(image, profile="paper", quality=30))
    error = np.asarray(decoded, float) - np.asarray(image)
    steps = abs(error[16::16] - error[15:-1:16]).mean(axis=1)
    on_seam = np.arange(1, 24) % 3 == 0
    assert steps[on_seam].mean() < 1.1 * steps[~on_seam].mean()


@pytest.mark.parametrize("height", [33, 38])
@paper_tiles(2)
def test_a_short_last_tile_is_filtered_like_a_whole_one(height):
    short = np.array(pictures.photo(96, height, "camera"))
    short[31:] = short[31]
    whole = np.pad(short, ((0, 48 - height), (0, 0)), "edge")
    files = (hybridwebp.encode(pixels, profile="paper", quality=20) for pixels in (short, whole))
    first, second = (np.asarray(hybridwebp.decode(data))[:height] for data in files)
    assert np.array_equal(first, second)
