"""What lossless files may cost."""

import io

import numpy as np
import pytest
from PIL import Image

from benchmarks.made_pictures import made_picture
from tests.lossless.samples import SCRAMBLES, assert_holds, coder_of, encode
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


def test_only_thorough_methods_take_a_slight_gain_on_sixteen_colours():
    picture = photo(256, 256).quantize(16).convert("RGB")
    quick, thorough = encode(picture), encode(picture, method=5)
    assert (coder_of(quick), coder_of(thorough)) == ("webp", "patterns")
    assert len(thorough) < len(quick)


def test_sixteen_colours_go_to_patterns_that_halve_them():
    random = np.random.default_rng(0)
    sprites = 17 * random.integers(16, size=(40, 5, 5), dtype=np.uint8)
    picture = Image.fromarray(random.choice(sprites, (90, 120)).swapaxes(1, 2).reshape(450, 600))
    assert webp_size(picture) > 20_000
    assert len(encode(picture)) < 0.5 * webp_size(picture)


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


def twice(picture):
    return Image.fromarray(np.tile(np.asarray(picture), (2, 1, 1)))


def unsampled_noise():
    """No patch of the encoder's sample reaches the top rows."""
    random, samples = np.random.default_rng(0), np.zeros((900, 140, 3), np.uint8)
    samples[:40] = random.integers(256, size=(20, 3))[random.integers(20, size=(40, 140))]
    return Image.fromarray(samples)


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


def test_differences_halve_what_a_small_ramp_adds_to_the_header():
    headers = len(encode(flat(1, 1))), webp_size(flat(1, 1))
    assert len(encode(ramps())) - headers[0] < 0.5 * (webp_size(ramps()) - headers[1])
    assert len(encode(ramps())) < 0.6 * webp_size(ramps())


@pytest.mark.parametrize("levels", [2, 4])
def test_noise_on_a_sawtooth_is_no_larger_than_webp(levels):
    y, x = np.indices((900, 1200))
    teeth = np.dstack([x, y, x * 5 + y] if levels == 2 else [x * 3, x * 5 + y, y * 7])
    grain = np.random.default_rng(0).integers(levels, size=teeth.shape)
    picture = Image.fromarray((teeth + grain).astype(np.uint8))
    assert len(encode(picture)) <= 1.01 * webp_size(picture)


@pytest.mark.parametrize("slant", [0.07, 0.13])
def test_a_gradient_whose_rows_slide_along_is_no_larger_than_webp(slant):
    y, x = np.indices((730, 500))
    steps = (x + slant * y) / 25
    samples = np.dstack([216 - steps, 138 + 0.38 * steps, 58 - 0.78 * steps]).astype(np.uint8)
    data = encode(samples)
    assert_holds(data, samples)
    assert len(data) <= 1.01 * webp_size(Image.fromarray(samples))


def test_a_picture_of_the_longest_copies_is_no_larger_than_webp():
    y, x = np.indices((974, 374))
    samples = np.dstack([x | y] * 3).astype(np.uint8)
    data = encode(samples)
    assert_holds(data, samples)
    assert len(data) <= 1.01 * webp_size(Image.fromarray(samples))


@pytest.mark.parametrize("shape", [(514, 510), (240, 822)])
def test_a_formula_that_patterns_learn_slowly_is_no_larger_than_webp(shape):
    y, x = np.indices(shape)
    picture = Image.fromarray(np.dstack([(x | y) // 8] * 3).astype(np.uint8))
    assert len(encode(picture)) <= 1.01 * webp_size(picture)


def test_large_squares_of_two_colours_are_no_larger_than_webp():
    squares = np.random.default_rng(0).integers(2, size=(60, 73), dtype=np.uint8)
    picture = Image.fromarray(200 * squares.repeat(16, 0).repeat(16, 1))
    assert len(encode(picture)) <= 1.01 * webp_size(picture)


def test_a_small_fractal_is_no_larger_than_webp():
    y, x = np.indices((160, 343))
    start = (x - 171 + 1j * (y - 80)) / 114 - 0.5
    point, steps = np.zeros_like(start), np.zeros_like(x)
    for _ in range(18):
        is_near = abs(point) < 2
        point, steps = np.where(is_near, point * point + start, point), steps + is_near
    colours = np.random.default_rng(0).integers(256, size=(19, 3), dtype=np.uint8)
    picture = Image.fromarray(colours[steps])
    assert len(encode(picture)) <= 1.01 * webp_size(picture)


def test_a_photo_with_specks_that_its_sample_misses_is_smaller_than_webp():
    samples, random = np.array(photo(300, 400).convert("RGB")), np.random.default_rng(0)
    specks = random.integers(256, size=(8, 3), dtype=np.uint8)
    for top in range(44, 360, 48):
        samples[top : top + 20] = random.choice(specks, (20, samples.shape[1]))
    picture = Image.fromarray(samples)
    assert len(encode(picture)) < webp_size(picture)


@pytest.mark.parametrize(
    ("kind", "seed"),
    [
        ("collage", 402395),
        ("collage", 502395),
        ("sprites", 600224),
        ("sprites", 801593),
        ("chart", 900393),
    ],
)
def test_a_picture_with_wild_pixels_is_no_larger_than_webp(kind, seed):
    """WebP trails on its sample."""
    picture = made_picture(kind, seed, [photo(400, 400).convert("RGB")] * 60)
    assert len(encode(picture)) <= 1.01 * webp_size(picture)


def test_text_over_a_vivid_formula_is_no_larger_than_webp():
    """Only short runs of its changes repeat."""
    picture = made_picture("formula", 1001749, [photo(64, 64)])
    assert len(encode(picture)) <= 1.01 * webp_size(picture)


def test_grain_that_fits_a_palette_is_no_larger_than_webp():
    """Its sample looks like a photo's."""
    picture = made_picture("blend", 1003000, [photo(400, 400).convert("RGB")] * 60)
    assert len(picture.getcolors()) <= 256
    assert len(encode(picture)) <= 1.01 * webp_size(picture)


def test_enlarged_noise_of_few_colours_is_no_larger_than_webp():
    """Its levels are too close to be wild, and WebP packs each pair of pixels."""
    random = np.random.default_rng(16)
    colours = random.integers(40, size=(8, 3)).astype(np.uint8)
    cells = colours[random.integers(8, size=(400, 301))]
    picture = Image.fromarray(cells.repeat(2, 0).repeat(2, 1))
    assert len(encode(picture)) <= 1.01 * webp_size(picture)


def test_a_page_over_wrapping_noise_is_no_larger_than_webp():
    """Its stream needs another colour cache once it has many groups."""
    picture = made_picture("page", 500229, [photo(400, 400).convert("RGB")] * 60)
    assert len(encode(picture)) <= 1.01 * webp_size(picture)


def test_grain_under_drawn_alpha_is_no_larger_than_webp():
    """Its stream must give up the colour cache for more groups of codes."""
    picture = made_picture("collage", 2751, [photo(64, 64)])
    assert len(encode(picture, K=16)) <= 1.01 * webp_size(picture)


def test_noise_under_lettered_alpha_is_smaller_than_webp():
    """Its stream gains from four groups of codes, but not from two."""
    picture = made_picture("noise", 201240, [])
    assert len(encode(picture)) < webp_size(picture)


@pytest.mark.parametrize("under", ["light", "alpha"])
def test_a_wallpaper_under_a_gradient_is_far_smaller_than_webp(under):
    wall, (y, x) = np.tile(photo(100, 120), (4, 4, 1)), np.indices((480, 400))
    gradient = ((x + 2 * y) // 12).astype(np.uint8)[..., None]
    samples = wall // 2 + gradient if under == "light" else np.dstack([wall, gradient])
    data = encode(samples)
    assert_holds(data, samples)
    assert len(data) < 0.5 * webp_size(Image.fromarray(samples))


@pytest.mark.parametrize("name", ["astronaut", "camera", "coffee"])
def test_a_wallpaper_under_a_diagonal_gradient_is_no_larger_than_webp(name):
    dim = photo(96, 96, name).convert("RGB").point(lambda level: level // 3)
    picture = made_picture("retouched", 103058, [dim, dim])
    assert len(encode(picture)) <= 1.01 * webp_size(picture)


def test_a_wallpaper_under_a_grid_is_smaller_than_webp():
    """Patterns lead on its sample."""
    picture = made_picture("retouched", 301838, [photo(400, 400, "astronaut").convert("RGB")] * 60)
    assert len(encode(picture)) < webp_size(picture)


@pytest.mark.parametrize(("count", "length", "side"), [(30, 4, 5), (300, 8, 3)])
def test_words_over_a_weave_are_no_larger_than_webp(count, length, side):
    random = np.random.default_rng(0)
    words = random.integers(256, size=(count, length))
    alpha = random.choice(words, 300 * 400 // length).reshape(300, 400)
    weave = np.tile(random.integers(256, size=(side, side, 3)), (100, 134, 1))[:300, :400]
    picture = Image.fromarray(np.dstack([weave, alpha]).astype(np.uint8))
    assert len(encode(picture)) <= 1.01 * webp_size(picture)


def test_words_in_alpha_are_no_larger_than_webp():
    random = np.random.default_rng(0)
    words = random.integers(256, size=(100, 12))
    alpha = words[random.integers(100, size=400 * 390 // 12)].reshape(400, 390)
    grey = random.normal(100, 0.3, alpha.shape)
    samples = np.dstack([grey, grey + 50, grey - 70, alpha]).astype(np.uint8)
    data = encode(samples)
    assert_holds(data, samples)
    assert len(data) <= 1.01 * webp_size(Image.fromarray(samples))


def test_mirrored_rows_cost_next_to_nothing():
    top = np.asarray(photo(256, 200))
    samples = np.vstack([top, top[::-1]])
    data = encode(samples)
    assert_holds(data, samples)
    assert len(data) < 1.2 * len(encode(top))


@pytest.mark.parametrize("period", [1, 30])
def test_rows_of_noise_that_repeat_are_no_larger_than_webp(period):
    picture = Image.fromarray(np.resize(np.asarray(noise(900, period)), (600, 900, 3)))
    data = encode(picture)
    assert_holds(data, picture)
    assert len(data) <= 1.01 * webp_size(picture)


@pytest.mark.parametrize(
    "picture",
    [
        pytest.param(text(400, 300), id="text"),
        pytest.param(flat(300, 200), id="flat"),
        pytest.param(flat(1, 1), id="one pixel"),
        pytest.param(noise(200, 160), id="noise"),
        pytest.param(photo(256, 200).quantize(200).convert("RGB"), id="palette"),
        pytest.param(photo(100, 80).resize((300, 240), Image.Resampling.NEAREST), id="enlarged"),
        pytest.param(unsampled_noise(), id="unsampled noise"),
        pytest.param(ramps(), id="ramps"),
        pytest.param(twice(photo(256, 200)), id="distant repeat"),
    ],
)
def test_no_picture_is_much_larger_than_webp(picture):
    # Pillow's libwebp may be another release, whose choices differ by a few bytes.
    assert len(encode(picture)) <= 1.01 * webp_size(picture) + 4


@pytest.mark.parametrize("name", SCRAMBLES)
def test_noise_with_some_order_is_no_larger_than_webp(name):
    picture = Image.fromarray(SCRAMBLES[name](np.random.default_rng(0), 460, 440))
    data = encode(picture)
    assert_holds(data, picture)
    assert len(data) <= 1.01 * webp_size(picture)


def dots():
    samples = np.zeros((300, 400, 3), np.uint8)
    samples[17::61, 5::97] = 200
    return Image.fromarray(samples)


@pytest.mark.parametrize("picture", [dots(), photo(200, 200).quantize(16).convert("RGB")])
def test_patterns_get_a_try_at_sixteen_colours_that_take_few_bytes(picture):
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


def test_grain_with_crisp_sprites_is_smaller_than_webp():
    """Graphs lead on its sample."""
    picture = made_picture("collage", 1104357, [photo(400, 400).convert("RGB")] * 60)
    assert len(encode(picture)) < webp_size(picture)


def test_a_grey_chart_with_a_strip_of_noisy_words_is_smaller_than_webp():
    picture = made_picture("collage", 2001358, [photo(400, 400).convert("RGB")] * 59)
    assert picture.mode == "L"
    assert len(encode(picture)) < webp_size(picture)


def test_a_mirrored_photo_with_a_few_repeats_is_far_smaller_than_webp():
    samples = np.pad(photo(400, 200, "chelsea"), ((0, 0), (0, 460), (0, 0)), "symmetric")
    assert len(encode(samples)) < 0.7 * webp_size(Image.fromarray(samples))


def test_noise_of_many_strengths_is_no_larger_than_webp():
    """It needs nearly every group of codes that there is room for."""
    picture = made_picture("blend", 3005233, [photo(400, 400).convert("RGB")] * 60)
    assert len(encode(picture)) <= webp_size(picture)


NARROW_LEADS = {
    "gradients with many repeats": ("blend", 2101035),
    "a chart where WebP beats graphs": ("collage", 2100906),
    "a formula where WebP beats graphs": ("collage", 2013329),
    "noise where patterns match graphs": ("blend", 2101935),
}


@pytest.mark.parametrize("name", NARROW_LEADS)
def test_a_narrow_lead_on_the_sample_does_not_rule_webp_out(name):
    picture = made_picture(*NARROW_LEADS[name], [photo(400, 400).convert("RGB")] * 60)
    assert len(encode(picture)) <= webp_size(picture)


def test_a_grainy_panel_on_a_grid_is_no_larger_than_webp():
    """Patterns lead WebP's quick estimate, but not its full effort."""
    y, x = np.indices((687, 725))
    samples = np.where((x % 92 < 2) | (y % 92 < 2), 20, 240).astype(np.uint8)
    grain = 200 - (x + y) / 40 + np.random.default_rng(0).uniform(0, 5, x.shape)
    samples[96:446, 16:160] = grain[:350, :144]
    assert len(encode(samples)) <= webp_size(Image.fromarray(samples))


def test_a_large_collage_that_nearly_all_repeats_is_smaller_than_webp():
    """Patterns lead by far on its sample."""
    picture = made_picture("collage", 6206006, [photo(400, 400).convert("RGB")] * 60)
    assert len(encode(picture)) < webp_size(picture)
