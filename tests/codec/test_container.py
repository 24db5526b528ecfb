import io
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

import hybridwebp
from hybridwebp import DecodeError
from hybridwebp.codec import container
from tests.support import pictures
from tests.support.coding import sealed, with_header


@pytest.fixture(params=["paper", "graph"])
def data(request):
    return hybridwebp.encode(pictures.photo(48, 40), profile=request.param)


def test_the_overhead_is_at_most_40_bytes(data):
    file = replace(container.read(data), tiles=[bytes(20_000_000)])
    assert len(container.write(file)) - 20_000_000 <= 40


def test_every_truncation_is_called_truncated(data):
    for size in range(len(data)):
        with pytest.raises(DecodeError, match="truncated"):
            hybridwebp.decode(data[:size])


def test_every_flipped_byte_is_called_damaged(data):
    for at in range(len(container.MAGIC), len(data)):
        with pytest.raises(DecodeError, match="damaged"):
            hybridwebp.decode(data[:at] + bytes([data[at] ^ 16]) + data[at + 1 :])
    with pytest.raises(DecodeError, match="damaged"):
        hybridwebp.decode(data + b"\0")


def test_foreign_files_are_called_foreign():
    webp = io.BytesIO()
    pictures.flat().save(webp, "WEBP")
    with pytest.raises(DecodeError, match=r"not a hybridwebp file \(it is a WebP"):
        hybridwebp.decode(webp.getvalue())
    with pytest.raises(DecodeError, match="not a hybridwebp file"):
        hybridwebp.info(b"hi")
    with pytest.raises(DecodeError, match="not str"):
        hybridwebp.decode("picture.hwebp")


def test_newer_files_are_called_newer(data):
    for newer in (
        sealed(data[:12] + b"\3" + data[13:]),
        sealed(data[:13] + b"\2" + data[14:]),
        with_header(data, flags=128),
        with_header(data, model=200),
        sealed(data + b"Z\1x"),
    ):
        with pytest.raises(DecodeError, match="newer"):
            hybridwebp.decode(newer)


def test_an_unknown_lower_case_chunk_is_skipped(data):
    extended = sealed(data + b"z\3abc")
    assert hybridwebp.decode(extended).tobytes() == hybridwebp.decode(data).tobytes()


@pytest.mark.parametrize(
    "fields",
    [{"K": 17}, {"width": 0}, {"width": 64}, {"height": 16384}, {"tile_mb_rows": 0}, {"flags": 2}],
    ids=str,
)
def test_an_impossible_header_is_damage(data, fields):
    with pytest.raises(DecodeError, match="damaged"):
        hybridwebp.decode(with_header(data, **fields))


@pytest.mark.parametrize(
    "fields", [{"samples": 0}, {"samples": 49}, {"rho": float("nan")}], ids=str
)
def test_impossible_paper_settings_are_damage(fields):
    data = hybridwebp.encode(pictures.flat(), profile="paper")
    with pytest.raises(DecodeError, match="damaged"):
        hybridwebp.decode(with_header(data, **fields))


def test_a_flood_of_chunks_takes_no_more_memory_than_its_bytes(data):
    flood = sealed(data + b"z\0" * 20_000)
    tracemalloc.start()
    container.read(flood)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < len(flood)


def test_drift_in_the_reconstruction_is_an_error(data):
    with pytest.raises(DecodeError, match="damaged"):
        hybridwebp.decode(with_header(data, K=16))
    with pytest.raises(DecodeError, match="encoder's checksum"):
        hybridwebp.decode(with_header(data, checksum=1))


def test_resealed_random_damage_never_crashes(data):
    random, refused = np.random.default_rng(0), 0
    for _ in range(300):
        damaged = bytearray(data)
        damaged[random.integers(36, len(data))] ^= random.integers(1, 256)
        try:
            assert hybridwebp.decode(sealed(damaged)).size == (48, 40)
        except DecodeError:
            refused += 1
    assert refused > 280


def test_the_pixel_limit_is_pillows_unless_raised(data, monkeypatch):
    huge = with_header(data, width=16383, height=16383, tile_mb_rows=1024)
    with pytest.raises(DecodeError, match=r"16383x16383.*--max-pixels"):
        hybridwebp.decode(huge)
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 100)
    with pytest.raises(DecodeError, match="limit of 100 pixels"):
        hybridwebp.decode(data)
    assert hybridwebp.decode(data, max_pixels=48 * 40).size == (48, 40)
