import io
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

import hybridwebp
from hybridwebp import DecodeError
from hybridwebp.format.header import MAGIC, Flag
from tests.checks.conformance_set import FOLDER
from tests.support import container, pictures
from tests.support.coding import sealed, with_header

PHOTO = pictures.photo(48, 40)
FILES = {
    "paper": hybridwebp.encode(PHOTO, profile="paper"),
    "graph": hybridwebp.encode(PHOTO),
    "lossless": hybridwebp.encode(PHOTO, lossless=True),
    "format 1": (FOLDER / "graph-K4.hwebp").read_bytes(),
}


@pytest.fixture(params=FILES)
def data(request):
    return FILES[request.param]


def with_chunk(data, chunk):
    at = data.index(container.read(data).tiles[0]) - 1 if data[12] == 2 else len(data)
    return sealed(data[:at] + chunk + data[at:])


@pytest.mark.parametrize(("name", "overhead"), [("paper", 40), ("graph", 27), ("lossless", 24)])
def test_the_overhead_is_small(name, overhead):
    file = replace(container.read(FILES[name]), tiles=[bytes(20_000_000)])
    assert len(container.write(file)) - 20_000_000 == overhead


def test_every_truncation_is_called_truncated(data):
    for size in range(len(data)):
        with pytest.raises(DecodeError, match="truncated"):
            hybridwebp.decode(data[:size])


def test_every_flipped_byte_is_called_damaged(data):
    for at in range(len(MAGIC), len(data)):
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
    files = [
        sealed(data[:12] + b"\3" + data[13:]),
        with_chunk(data, b"Z\1x"),
    ]
    if hybridwebp.info(data)["lossless"]:
        files += [
            with_header(data, flags=Flag.LOSSLESS | each) for each in (Flag.OWN_ENGINE, Flag.GRAIN)
        ]
    else:
        files += [with_header(data, model=200), with_header(data, model=4)]
    if data[12] == 1:
        files.append(sealed(data[:13] + b"\2" + data[14:]))
        files.append(with_header(data, flags=128))
    for newer in files:
        with pytest.raises(DecodeError, match="newer"):
            hybridwebp.decode(newer)


def test_an_unknown_lower_case_chunk_is_skipped(data):
    extended = with_chunk(data, b"z\3abc")
    assert hybridwebp.decode(extended).tobytes() == hybridwebp.decode(data).tobytes()


@pytest.mark.parametrize(
    ("name", "fields"),
    [
        *((name, each) for name in FILES for each in ({"K": 17}, {"width": 0}, {"width": 164})),
        *(
            (name, each)
            for name in ("paper", "format 1")
            for each in ({"height": 16384}, {"tile_mb_rows": 0}, {"flags": Flag.ALPHA})
        ),
        *(
            ("graph", each)
            for each in (
                {"flags": Flag.ALPHA},
                {"flags": Flag.GREY | Flag.FULL_CHROMA},
                {"method": 7},
                {"quality": 10001},
            )
        ),
    ],
    ids=str,
)
def test_an_impossible_header_is_damage(name, fields):
    with pytest.raises(DecodeError, match="damaged"):
        hybridwebp.decode(with_header(FILES[name], **fields))


@pytest.mark.parametrize(
    "chunk", [b"c\1\1", b"c\2\0\1", b"r\3abc", b"r\4\0\0\0\0", b"r\4\0\0\xc0\x7f", b"A\0"], ids=str
)
def test_an_impossible_chunk_is_damage(chunk):
    with pytest.raises(DecodeError, match="damaged"):
        hybridwebp.info(with_chunk(FILES["graph"], chunk))


def test_a_colour_tag_that_cannot_be_shown_still_gives_the_samples():
    data = with_chunk(FILES["lossless"], b"c\2\x63\x63")
    assert np.array_equal(hybridwebp.decode_array(data), PHOTO)
    with pytest.raises(DecodeError, match="not supported"):
        hybridwebp.decode(data)


@pytest.mark.parametrize("alpha", [b"\xff\0", b"\1" + bytes(9), b"\0abc"], ids=str)
def test_bad_alpha_is_damage_and_not_a_lack_of_memory(alpha):
    file = container.read(hybridwebp.encode(pictures.noise(channels=4)))
    with pytest.raises(DecodeError, match="damaged"):
        hybridwebp.decode(container.write(replace(file, alphas=[alpha])))


@pytest.mark.parametrize(
    "fields", [{"samples": 0}, {"samples": 49}, {"rho": float("nan")}], ids=str
)
def test_impossible_paper_settings_are_damage(fields):
    data = hybridwebp.encode(pictures.flat(), profile="paper")
    with pytest.raises(DecodeError, match="damaged"):
        hybridwebp.decode(with_header(data, **fields))


def test_a_flood_of_chunks_takes_no_more_memory_than_its_bytes(data):
    flood = with_chunk(data, b"z\0" * 20_000)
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
    random, refused, size = np.random.default_rng(0), 0, hybridwebp.decode(data).size
    for _ in range(300):
        damaged = bytearray(data)
        damaged[random.integers(36, len(data))] ^= random.integers(1, 256)
        try:
            assert hybridwebp.decode(sealed(damaged)).size == size
        except DecodeError:
            refused += 1
    assert refused > 280


def test_the_pixel_limit_is_pillows_unless_raised(data, monkeypatch):
    size = hybridwebp.decode(data).size
    pixels = size[0] * size[1]
    huge = with_header(data, width=16383, height=16383, tile_mb_rows=1024)
    with pytest.raises(DecodeError, match=r"16383x16383.*--max-pixels"):
        hybridwebp.decode(huge)
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 100)
    with pytest.raises(DecodeError, match="limit of 100 pixels"):
        hybridwebp.decode(data)
    assert hybridwebp.decode(data, max_pixels=pixels).size == size
