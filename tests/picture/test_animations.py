"""Animated files in and out."""

import io
import struct

import imagecodecs
import numpy as np
import pytest
from PIL import Image

import hybridwebp
from hybridwebp import PictureError
from hybridwebp.codec.decoder import decode_picture
from hybridwebp.picture.export import export
from hybridwebp.picture.output import pieces_of
from hybridwebp.picture.reading import read_picture
from hybridwebp.picture.structure import heif
from tests.support import pictures
from tests.support.animations import animated, apng, by_pillow, durations, gif, moving, shown
from tests.support.picture_files import DISPLAY_P3, opened

RED, BLUE, CLEAR = (255, 0, 0, 255), (0, 0, 255, 255), (0, 0, 0, 0)
TENTH = (1, 10)


def read(data, **wishes):
    """The samples, the durations and the plays."""
    animation = read_picture(data, **wishes).animation
    frames = [(np.array(pixels), duration) for pixels, duration in animation]
    return np.array([each[0] for each in frames]), [each[1] for each in frames], animation.loop


def written(frames, suffix, quality=None, **settings):
    data = hybridwebp.encode(frames, lossless=True, **settings)
    file, notes = export(decode_picture(data, "native", 1, None), suffix, quality)
    with file:
        return b"".join(pieces_of(file)), notes


@pytest.mark.parametrize("mode", ["RGB", "RGBA"])
@pytest.mark.parametrize("file_format", ["GIF", "PNG", "WEBP"])
def test_every_frame_is_read_with_the_time_that_browsers_give_it(file_format, mode):
    frames, clears = moving(4, mode=mode), {"disposal": 2} if file_format == "GIF" else {}
    data = animated(frames, file_format, duration=[0, 10, 20, 1230], **clears)
    samples, times, _ = read(data)
    assert (samples.shape[3], times) == (len(mode), [100, 100, 20, 1230])
    assert np.array_equal(shown(map(Image.fromarray, samples)), shown(by_pillow(data)))


@pytest.mark.parametrize(
    ("file_format", "loop", "plays"),
    [
        ("GIF", None, 1),
        ("GIF", 0, 0),
        ("GIF", 1, 2),
        ("GIF", 65535, 65536),
        ("WEBP", 1, 1),
        ("PNG", 3, 3),
    ],
)
@pytest.mark.parametrize("is_loaded", [False, True])
def test_the_plays_are_counted_alike_for_every_format(file_format, loop, plays, is_loaded):
    image = opened(animated(moving(2, (4, 4)), file_format, loop=loop))
    if is_loaded:
        image.load()
    facts = hybridwebp.info(hybridwebp.encode(image, lossless=True))
    assert (facts["frames"], facts["duration"], facts["loop"], image.tell()) == (2, 200, plays, 0)


def test_a_gif_is_grey_or_opaque_only_if_every_frame_is():
    grey, red = (9, 9, 9), RED[:3]
    for second, disposal, channels in (grey, 1, 1), (red, 1, 3), (grey, 2, 2), (red, 2, 4):
        data = gif((0, grey, 1, 0), (0, second, disposal, 0), (0, grey, 1, 1), size=(1, 1))
        assert len(read_picture(data).mode) == read(data)[0][0].size == channels


def test_an_untimed_backdrop_is_no_frame():
    samples, times, _ = read(
        gif((0, RED[:3], None, 0), *[(x, BLUE[:3], 3, 0) for x in (1, 2)], delay=5)
    )
    assert np.array_equal(samples, [[[RED, BLUE, CLEAR]], [[RED, CLEAR, BLUE]]])
    assert times == [50, 50]


@pytest.mark.parametrize("depth", [8, 16])
def test_an_apngs_frames_are_blended_and_disposed_of(depth):
    step = 257 if depth == 16 else 1
    faint = np.multiply([[(0, 0, 255, 51)]], step)
    data = apng(
        (np.multiply([[RED, (255, 0, 0, 102)]], step), (0, 0), 0, 1, (1, 30)),
        (faint, (0, 0), 2, 1, (1, 30)),
        (faint, (1, 0), 1, 1, (1, 30)),
        (faint, (0, 0), 0, 0, (7, 0)),
        depth=depth,
    )
    expected = [
        [RED, (255, 0, 0, 102)],
        [(204, 0, 51, 255), (255, 0, 0, 102)],
        [RED, (157, 0, 98, 133)],
        [(0, 0, 255, 51), CLEAR],
    ]
    samples, times, _ = read(data, lossless=True)
    assert np.array_equal(np.rint(samples[:, 0] / step), expected)
    assert (8 * samples.itemsize, times) == (depth, [33, 34, 33, 70])


def test_an_apngs_fallback_is_no_frame_and_is_not_lost_unasked():
    data = animated(frames := moving(), "PNG", default_image=True, duration=50)
    assert np.array_equal(read(data)[0], np.array(frames[1:]))
    assert np.array_equal(read_picture(data, 0).pixels, frames[1])
    with pytest.raises(PictureError, match="an auxiliary image"):
        read(data, lossless=True)


def test_a_deep_avif_keeps_its_depth():
    ramps = (np.arange(3 * 16 * 16 * 3).reshape(3, 16, 16, 3) % 1024).astype(np.uint16)
    samples, _, _ = read(bytes(imagecodecs.avif_encode(ramps, 100, speed=10, bitspersample=10)))
    assert np.array_equal(np.rint(samples / 65535 * 1023), ramps)


ONE = ([[RED]], (0, 0), 0, 0, TENTH)
BAD_FILES = {
    "2 of its 9 frames": lambda: apng(ONE, ONE, count=9),
    "outside its canvas": lambda: apng(ONE, ([[RED]], (1, 0), 0, 0, TENTH)),
    "truncated or damaged": lambda: animated(moving(), "GIF")[:-200],
    "too long, at 3000 frames of 1000x1000": lambda: gif(
        *[(0, RED[:3], 1, 0)] * 3000, size=(1000, 1000)
    ),
    "too long, at 9 frames of 60000x60000": lambda: gif(*[(0, RED[:3], 1, 0)] * 9).replace(
        struct.pack("<2HB", 1, 1, 0x80), struct.pack("<2HB", 60000, 60000, 0x80)
    ),
}


@pytest.mark.parametrize("cause", BAD_FILES)
def test_a_bad_animation_is_refused_with_its_cause(cause):
    with pytest.raises(PictureError, match=cause):
        hybridwebp.encode(io.BytesIO(BAD_FILES[cause]()))


@pytest.mark.parametrize("file_format", ["GIF", "PNG", "WEBP", "AVIF"])
def test_the_limit_on_frames_holds_for_every_format(file_format, monkeypatch):
    monkeypatch.setattr("hybridwebp.picture.limits.MAX_FRAMES", 2)
    data = animated(moving(), file_format, duration=50, speed=10)
    assert not read_picture(data, 1).animation
    for frame in None, 2:
        with pytest.raises(PictureError, match="too long, at 3 frames"):
            read_picture(data, frame)


@pytest.mark.parametrize("mode", ["L", "LA", "RGB", "RGBA"])
@pytest.mark.parametrize("suffix", ["png", "webp", "gif"])
def test_an_output_has_every_frame_and_its_time(suffix, mode):
    frames = moving(2, mode=mode)
    frames += [frames[-1].copy(), frames[-1].copy()]
    frames[-1].paste(frames[0].crop((20, 11, 29, 20)), (7, 13))
    data, notes = written(frames, suffix, durations=[20, 70000, 30, 40], loop=3)
    assert np.array_equal(shown(by_pillow(data)), shown(frames))
    assert (durations(by_pillow(data)), notes) == ([20, 70000, 30, 40], [])
    assert opened(data).info["loop"] == (2 if suffix == "gif" else 3)


@pytest.mark.parametrize("loop", [0, 1, 3])
@pytest.mark.parametrize(("suffix", "quality"), [("avif", None), ("webp", 95), ("gif", None)])
def test_a_lossy_output_comes_back_with_its_timing(suffix, quality, loop):
    frames = moving(2, (16, 16), "RGBA")
    data, _ = written(frames, suffix, quality, durations=[30, 500], loop=loop)
    samples, times, plays = read(data)
    assert (times, plays, durations(by_pillow(data))) == ([30, 500], loop, [30, 500])
    assert pictures.psnr(shown(map(Image.fromarray, samples)), shown(frames)) > 28


def test_an_avif_without_repeats_plays_once_and_one_without_edits_for_ever():
    data = animated(moving(2, (16, 16)), "AVIF", duration=50, speed=10)
    assert heif.plays(data.replace(b"elst\1\0\0\1", b"elst\1\0\0\0")) == 1
    assert heif.plays(data.replace(b"edts", b"free")) == 0


def test_a_deep_apng_is_written_exactly():
    frames = np.random.default_rng(0).integers(0, 65536, (3, 5, 7, 4), np.uint16)
    frames[1, :3] = frames[0, :3]
    assert np.array_equal(read(written(frames, "png")[0], lossless=True)[0], frames)


@pytest.mark.parametrize("suffix", ["png", "webp", "avif"])
def test_an_output_keeps_the_profile_and_the_metadata(suffix):
    frames = moving(2, (16, 16))
    frames[0].info.update(icc_profile=DISPLAY_P3, xmp=b"<x>kept</x>")
    info = opened(written(frames, suffix)[0]).info
    assert (info["icc_profile"], info["xmp"]) == (DISPLAY_P3, b"<x>kept</x>")


def test_what_an_output_cannot_hold_is_named():
    frames = [pictures.noise(channels=4, seed=seed) for seed in range(3)]
    data, notes = written(frames, "gif", durations=33, loop=70000)
    assert durations(by_pillow(data)) == [30, 40, 30]
    for words, note in zip(
        ["65536 plays", "transparency", "10 ms", "256 colours"], notes, strict=True
    ):
        assert words in note
    assert written(frames, "png", durations=5)[1] == [
        "browsers will show its frames of 10 ms or less for 100"
    ]


def test_a_gif_of_256_colours_is_exact():
    colours = np.random.default_rng(0).permuted(np.indices((3, 256), np.uint8)[1], axis=1).T
    frames = [Image.fromarray(np.roll(colours, shift, 0).reshape(16, 16, 3)) for shift in (0, 1)]
    data, notes = written(frames, "gif")
    assert (shown(by_pillow(data)).tolist(), notes) == (shown(frames).tolist(), [])
