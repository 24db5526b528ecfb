"""Animations through the Python API and the Pillow plugin."""

import io
import signal

import numpy as np
import pytest
from PIL import ImageSequence

import hybridwebp
from hybridwebp import DecodeError, OptionError, PictureError, decode, decode_frames, encode, info
from tests.support import pictures
from tests.support.animations import animated, by_pillow, durations, moving, played, shown
from tests.support.picture_files import DISPLAY_P3, P3_COLOUR, P3_COLOUR_IN_SRGB, opened, saved

FRAMES = moving()
FILMED = [pictures.photo(70, 48).crop((left, 0, left + 64, 48)) for left in (0, 3, 6)]
hybridwebp.register_pillow()


@pytest.mark.parametrize("mode", ["L", "LA", "RGB", "RGBA"])
def test_lossless_frames_come_back_with_their_timing(mode):
    frames = moving(mode=mode)
    data = encode(frames, durations=[0, 200, 2**31 - 1], loop=7, lossless=True)
    back, facts = played(data), info(data)
    assert [each.tobytes() for each in back] == [each.tobytes() for each in frames]
    assert durations(back) == [0, 200, 2**31 - 1]
    assert (facts["frames"], facts["duration"], facts["loop"]) == (3, 2**31 + 199, 7)
    assert decode(data).tobytes() == hybridwebp.decode_array(data).tobytes() == frames[0].tobytes()


def test_every_way_to_give_frames_makes_the_same_file():
    files = [io.BytesIO(saved(each, "PNG")) for each in FRAMES]
    apng = opened(animated(FRAMES, "PNG", duration=40))
    expected = encode(FRAMES, durations=40, loop=0, lossless=True)
    for given in (
        *(tuple(FRAMES), iter(FRAMES), np.array(FRAMES), list(np.array(FRAMES)), files),
        *(apng, ImageSequence.Iterator(apng), decode_frames(expected), opened(expected)),
    ):
        assert encode(given, lossless=True) == expected


def test_a_still_is_one_frame():
    data = encode(FRAMES[0])
    assert encode(FRAMES[:1]) == data
    assert [info(data)[key] for key in ("frames", "duration", "loop")] == [1, 0, 0]
    jpeg = encode(io.BytesIO(saved(FRAMES[0], "JPEG")), lossless=True)
    for still in data, jpeg:
        (frame,) = decode_frames(still)
        assert (frame.tobytes(), frame.info["duration"]) == (decode(still).tobytes(), 0)


def test_frames_of_several_forms_get_one_that_holds_all():
    frames = [FRAMES[0].convert("L"), FRAMES[1].quantize(9), moving(mode="RGBA")[2]]
    assert np.array_equal(shown(played(encode(frames, lossless=True))), shown(frames))
    assert [each.info for each in FRAMES] == [{}] * 3


def test_fractions_of_a_millisecond_do_not_add_up():
    assert durations(played(encode(FRAMES, durations=1000 / 30, lossless=True))) == [33, 34, 33]


def tinted(profile):
    (image := pictures.flat(8, 8, P3_COLOUR)).info["icc_profile"] = profile
    return image


@pytest.mark.parametrize(
    ("frames", "settings", "error", "cause"),
    [
        ([], {}, PictureError, "no frames"),
        (
            [FRAMES[0], pictures.flat()],
            {},
            PictureError,
            "frame 1 is 40x40, but the first is 40x30",
        ),
        ([FRAMES[0], 7], {}, PictureError, "not int"),
        ([tinted(None), tinted(DISPLAY_P3)], {}, PictureError, "another colour space"),
        ([FRAMES[0], FRAMES[1].convert("CMYK")], {"lossless": True}, PictureError, "CMYK"),
        (FRAMES, {"profile": "paper"}, PictureError, "cannot hold an animation"),
        (FRAMES, {"durations": [1, 2]}, OptionError, "2 durations for 3 frames"),
        (FRAMES, {"durations": -1}, OptionError, "a duration must be"),
        (FRAMES, {"loop": 0.5}, OptionError, "loop must be"),
        (FRAMES, {"frame": 1}, OptionError, "list of frames"),
    ],
)
def test_what_cannot_be_an_animation_is_refused(frames, settings, error, cause):
    with pytest.raises(error, match=cause):
        encode(frames, **settings)


def test_every_frame_is_shaped_and_converted():
    frames = [tinted(DISPLAY_P3)] * 2
    assert [each.info["icc_profile"] for each in played(encode(frames))] == [DISPLAY_P3] * 2
    back = shown(played(encode(frames, metadata="none", crop=(0, 0, 8, 4), fit=(4, 4))))
    assert back.shape == (2, 2, 4, 4)
    assert np.abs(back[..., :3] - np.array(P3_COLOUR_IN_SRGB)).max() <= 3
    assert {each.size for each in decode_frames(encode(frames), fit=(2, 2))} == {(2, 2)}


def test_a_size_or_a_psnr_is_that_of_all_frames():
    assert 2000 < len(encode(FILMED, size=2500, method=0)) <= 2500
    assert 33 <= pictures.psnr(played(encode(FILMED, psnr=33, method=0)), FILMED) < 34


def test_an_engine_of_ones_own_codes_the_frames():
    def reversed_rows(neighbours):
        return np.eye(len(neighbours.covariance))[::-1]

    data = encode(FILMED[:2], engine=reversed_rows)
    assert pictures.psnr(list(decode_frames(data, engine=reversed_rows)), FILMED[:2]) > 28
    with pytest.raises(hybridwebp.EngineError, match="needs the engine"):
        decode_frames(data)


def test_a_long_animation_is_refused_before_any_frame():
    data = encode([pictures.flat(4, 4)] * 33, lossless=True)
    assert len(list(decode_frames(data, max_pixels=17))) == 33
    with pytest.raises(DecodeError, match=r"33 frames of 4x4, over 32 times .*--max-pixels"):
        decode_frames(data, max_pixels=16)


@pytest.mark.parametrize("fault", [lambda: signal.raise_signal(signal.SIGINT), lambda: 1 / 0])
def test_what_happens_while_c_waits_for_a_frame_reaches_the_caller(fault, monkeypatch):
    from hybridwebp.codec import picture_encoder

    calls, samples_of = iter(range(9)), picture_encoder.samples_of
    monkeypatch.setattr(
        picture_encoder, "samples_of", lambda each: samples_of(each) if next(calls) < 2 else fault()
    )
    with pytest.raises((KeyboardInterrupt, ZeroDivisionError)):
        encode(FRAMES)


def test_the_plugin_seeks():
    image = opened(encode(FRAMES, durations=[30, 40, 50], loop=2, lossless=True))
    assert (image.is_animated, image.n_frames, image.info) == (True, 3, {"duration": 30, "loop": 2})
    for index in 2, 0, 1, 1, 2:
        image.seek(index)
        assert (image.tell(), image.info["duration"]) == (index, 30 + 10 * index)
        assert image.tobytes() == FRAMES[index].tobytes()
    with pytest.raises(EOFError):
        image.seek(3)
    assert np.array_equal(shown(by_pillow(saved(image, "PNG", save_all=True))), shown(FRAMES))


def test_the_plugin_saves_all():
    data = animated(FRAMES, "HWEBP", duration=[30, 40, 50], loop=2, lossless=True)
    assert data == encode(FRAMES, durations=[30, 40, 50], loop=2, lossless=True)
    for source in data, animated(FRAMES, "GIF", duration=[30, 40, 50], loop=1):
        (image := opened(source)).seek(1)
        assert saved(image, "HWEBP", save_all=True, lossless=True) == data
        assert decode(saved(image, "HWEBP", lossless=True)).tobytes() == FRAMES[1].tobytes()


def test_the_plugin_keeps_the_samples_of_deep_frames():
    frames = np.random.default_rng(0).integers(0, 65536, (3, 5, 7, 3), np.uint16)
    image = opened(data := encode(frames, lossless=True))
    assert (
        encode(image, lossless=True) == saved(image, "HWEBP", save_all=True, lossless=True) == data
    )
    image.seek(2)
    for still in saved(image, "HWEBP", lossless=True), encode(image, frame=2, lossless=True):
        assert np.array_equal(hybridwebp.decode_array(still), frames[2])
