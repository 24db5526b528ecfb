"""What lossless files may cost."""

import io

import numpy as np
import pytest
from PIL import Image

from tests.lossless.samples import assert_holds, coder_of, encode
from tests.support.pictures import flat, noise, photo, text


def webp_size(picture):
    file = io.BytesIO()
    picture.save(file, "webp", lossless=True, method=4, exact=True)
    return file.tell()


def test_a_photo_is_far_smaller_than_webp():
    picture = photo(256, 256)
    data = encode(picture)
    assert coder_of(data) == "graphs"
    assert len(data) < 0.92 * webp_size(picture)


@pytest.mark.parametrize(("grey", "colour"), [("L", "RGB"), ("LA", "RGBA")])
def test_a_grey_photo_costs_no_more_as_rgb(grey, colour):
    picture = photo(150, 140, "camera").convert("L")
    if grey == "LA":
        picture.putalpha(photo(150, 140).convert("L"))
    data = encode(picture.convert(colour))
    assert_holds(data, np.asarray(picture.convert(colour)))
    assert len(data) <= len(encode(picture)) + 1


def test_a_grey_photo_keeps_its_one_coloured_pixel():
    samples = np.array(photo(150, 140, "camera").convert("L").convert("RGB"))
    samples[-1, -1, 2] ^= 1
    assert_holds(encode(samples), samples)


def test_text_is_far_smaller_than_webp():
    picture = text(400, 300)
    data = encode(picture)
    assert coder_of(data) == "patterns"
    assert len(data) < 0.7 * webp_size(picture)
    assert coder_of(encode(picture, K=16)) == "webp"


@pytest.mark.parametrize("name", ["astronaut", "coffee"])
def test_only_thorough_methods_take_a_photo_through_slow_patterns(name):
    # Coarse chroma, as some scans have, leaves few enough colours for patterns to learn.
    planes = np.array(photo(256, 256, name).convert("YCbCr")) & np.uint8([255, 254, 254])
    samples = Image.frombytes("YCbCr", (256, 256), planes.tobytes()).convert("RGB")
    quick, thorough = encode(samples), encode(samples, method=5)
    assert (coder_of(quick), coder_of(thorough)) == ("graphs", "patterns")


def test_learning_and_higher_methods_pay():
    picture = photo(160, 160, "chelsea")
    sizes = [len(encode(picture, method=method)) for method in (0, 2, 4, 6)]
    assert sizes == sorted(set(sizes), reverse=True)
    assert sizes[2] < 0.98 * len(encode(picture, K=16))


def ramps():
    y, x = np.indices((200, 300))
    return Image.fromarray(np.dstack([x // 2, x // 3, y * 0]).astype(np.uint8))


def products():
    y, x = np.indices((200, 300))
    return Image.fromarray(np.dstack([x * y, x * y >> 4, x + y]).astype(np.uint8))


def slopes():
    y, x = np.indices((400, 600))
    return Image.fromarray(np.dstack([x * 3 // 7, y * 5 // 8, (x + y) // 4]).astype(np.uint8))


@pytest.mark.parametrize("picture", [slopes(), products()], ids=["slopes", "products"])
def test_differences_make_a_computed_picture_far_smaller_than_webp(picture):
    data = encode(picture)
    assert_holds(data, picture)
    assert coder_of(data) == "patterns"
    assert len(data) < 0.5 * webp_size(picture)


@pytest.mark.parametrize(
    "picture",
    [
        pytest.param(text(400, 300), id="text"),
        pytest.param(flat(300, 200), id="flat"),
        pytest.param(flat(1, 1), id="one pixel"),
        pytest.param(noise(200, 160), id="noise"),
        pytest.param(photo(256, 200).quantize(200).convert("RGB"), id="palette"),
        pytest.param(photo(100, 80).resize((300, 240), Image.Resampling.NEAREST), id="enlarged"),
        pytest.param(ramps(), id="ramps"),
    ],
)
def test_no_common_kind_of_picture_is_much_larger_than_webp(picture):
    # Pillow's libwebp may be another release, whose choices differ by a few bytes.
    assert len(encode(picture)) <= 1.01 * webp_size(picture) + 4


def dots():
    samples = np.zeros((300, 400, 3), np.uint8)
    samples[17::61, 5::97] = 200
    return Image.fromarray(samples)


@pytest.mark.parametrize("picture", [dots(), photo(200, 200).quantize(16).convert("RGB")])
def test_patterns_beat_webp_on_few_colours(picture):
    data = encode(picture)
    assert coder_of(data) == "patterns"
    assert len(data) < webp_size(picture)


STRETCHES = {
    "shifted": lambda values, bits: values << 16 - bits,
    "repeated": lambda values, bits: values << 16 - bits | values >> 2 * bits - 16,
    "rounded": lambda values, bits: np.rint(values * (65535 / (2**bits - 1))),
    "cut": lambda values, bits: values * 65535 // (2**bits - 1),
}


@pytest.mark.parametrize("bits", [8, 10, 12, 14])
@pytest.mark.parametrize("stretch", STRETCHES)
def test_stretching_to_16_bits_costs_nothing(stretch, bits):
    values = np.asarray(photo(64, 48), np.int64) << bits - 8
    values += np.random.default_rng(bits).integers(2 ** (bits - 8), size=values.shape)
    samples = STRETCHES[stretch](values, bits).astype(np.uint16)
    data = encode(samples)
    assert_holds(data, samples)
    assert len(data) == len(encode(values.astype(np.uint16)))


def test_unused_values_cost_only_their_table():
    values = np.asarray(photo(128, 128))
    curved = (np.arange(256) * 3 + np.arange(256) ** 2 * 0.9).astype(np.uint16)[values]
    data = encode(curved)
    assert_holds(data, curved)
    assert len(data) < len(encode(values)) + 3 * 256 * 2
