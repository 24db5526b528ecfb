"""Every JPEG file comes back."""

import io
import random

import pytest

import hybridwebp
from hybridwebp import DecodeError, PictureError, decode_jpeg, info
from tests.support import jpegs, pictures
from tests.support.coding import sealed

MOST_GROWTH = 30


def store(jpeg, **settings):
    return hybridwebp.encode(io.BytesIO(jpeg), lossless=True, **settings)


def stored_and_rebuilt(jpeg):
    data = store(jpeg)
    assert decode_jpeg(data) == jpeg
    assert len(data) <= len(jpeg) + MOST_GROWTH
    assert (info(data)["holds"], info(data)["jpeg_bytes"]) == ("jpeg", len(jpeg))
    return data


@pytest.mark.parametrize("kind", jpegs.modelled())
def test_huffman_codes_are_modelled_whatever_their_quirks(kind):
    assert info(stored_and_rebuilt(jpegs.modelled()[kind]))["modelled"]


@pytest.mark.parametrize("kind", jpegs.unmodelled())
def test_anything_else_is_stored_as_bytes(kind):
    assert not info(stored_and_rebuilt(jpegs.unmodelled()[kind]))["modelled"]


@pytest.mark.parametrize("kind", ["420", "restarts", "progressive"])
def test_a_damaged_file_comes_back_as_it_is(kind):
    dice, whole = random.Random(0), jpegs.modelled()[kind]
    for _ in range(40):
        jpeg = bytearray(whole)
        for _ in range(dice.randint(1, 3)):
            jpeg[dice.randrange(whole.index(b"\xff\xc4"), len(jpeg))] = dice.randrange(256)
        stored_and_rebuilt(bytes(jpeg))


def test_what_cannot_be_compressed_hardly_grows():
    noise = random.Random(0).randbytes(3 << 20)
    stored_and_rebuilt(jpegs.unmodelled()["no-scan"][:177] + noise)
    plain = jpegs.jpeg()
    assert len(stored_and_rebuilt(plain + noise)) < len(store(plain)) + len(noise) + 1500


@pytest.mark.parametrize("name", ["astronaut", "coffee", "camera"])
def test_a_photo_saves_over_a_quarter_and_learning_pays(name):
    jpeg = jpegs.jpeg(pictures.photo(384, 320, name), quality=85)
    learned, unlearned = store(jpeg), store(jpeg, K=16)
    assert len(learned) < 0.75 * len(jpeg)
    assert len(learned) < len(unlearned)
    assert decode_jpeg(unlearned) == jpeg


def test_a_progressive_file_takes_about_as_much_as_its_baseline_twin():
    photo = pictures.photo(384, 320)
    baseline, progressive = (store(jpegs.jpeg(photo, progressive=each)) for each in (False, True))
    assert len(progressive) < len(baseline) + 600


def test_neither_threads_nor_vector_code_change_the_bytes(monkeypatch):
    large = jpegs.jpeg(pictures.photo(400, 300).resize((1600, 1200)), quality=30)
    data = store(large, threads=1)
    assert data == store(large, threads=3)
    assert decode_jpeg(data, threads=3) == large
    small = [jpegs.modelled()[kind] for kind in ("wide", "noise", "cmyk", "wide-steps")]
    by_vectors = list(map(store, small))
    monkeypatch.setenv("HYBRIDWEBP_PLAIN", "1")
    assert list(map(store, small)) == by_vectors


@pytest.mark.parametrize("jpeg", [jpegs.modelled()["progressive"], jpegs.unmodelled()["cut"]])
def test_damage_behind_a_mended_crc_never_gives_another_jpeg(jpeg):
    data, refusals = store(jpeg), 0
    for at in [*range(12, 48), *range(48, len(data), 17)]:
        damaged = bytearray(data)
        damaged[at] ^= 1 << at % 8
        try:
            assert decode_jpeg(sealed(damaged)) == jpeg
        except DecodeError:
            refusals += 1
    assert refusals > 50


@pytest.mark.parametrize(
    ("jpeg", "cause"),
    [
        (jpegs.jpeg()[:100], "JPEG header cannot be read"),
        (jpegs.handmade([(0, 63, "0")], width=65535, height=65535), "too large"),
    ],
)
def test_a_file_with_no_frame_or_too_many_pixels_is_refused(jpeg, cause):
    with pytest.raises(PictureError, match=cause):
        store(jpeg)


def test_decode_jpeg_names_what_it_cannot_do():
    with pytest.raises(DecodeError, match="holds pixels"):
        decode_jpeg(hybridwebp.encode(pictures.flat(), lossless=True))
    with pytest.raises(DecodeError, match="over the limit of 100 pixels"):
        decode_jpeg(store(jpegs.jpeg()), max_pixels=100)
