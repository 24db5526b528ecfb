"""Animations in the C library: their container, their limits and the choice of coder."""

import struct
import zlib

import numpy as np
import pytest
from hybridwebp.native._native import lib

from tests.support import frames, pictures

DRAWN, FILMED = frames.drawn(), frames.filmed()


def status_of(function, *arguments, **settings):
    with pytest.raises(frames.RefusedError) as refusal:
        function(*arguments, **settings)
    return refusal.value.args[0]


def test_timing_comes_back():
    durations = [0, 20, 2**31 - 1, 2**31 - 1, 300]
    data = frames.encode(DRAWN, durations, 70000, lossless=True)
    info = frames.info(data)
    assert (info.frames, info.loop, info.duration) == (5, 70000, sum(durations))
    assert [duration for _, duration in frames.play(data)] == durations


def test_one_frame_is_a_still():
    data = frames.encode(DRAWN[:1], lossless=True)
    info = frames.info(data)
    assert (info.frames, info.loop, info.duration) == (1, 0, 0)
    assert np.array_equal(frames.decode(data), frames.as_rgba(DRAWN[:1]))


def test_frames_come_at_either_depth():
    shallow, deep = (frames.encode(each, lossless=True) for each in (DRAWN, DRAWN * np.uint16(257)))
    assert np.array_equal(frames.decode(shallow, depth=16), frames.decode(deep))
    assert np.array_equal(frames.decode(deep, depth=8), frames.decode(shallow))


@pytest.mark.parametrize("scale", [np.uint8(1), np.uint16(257)])
def test_a_lossy_animation_keeps_its_alpha(scale):
    source = frames.with_alpha(FILMED * scale)
    data = frames.encode(source)
    back, visible = frames.decode(data), source[..., 3] > 0
    assert not frames.info(data).is_lossless
    assert np.array_equal(back[..., 3], source[..., 3])
    assert pictures.psnr(back[visible] / scale, source[visible] / scale) > 28


def test_coarse_alpha_has_the_same_levels_in_every_frame():
    back = frames.decode(frames.encode(frames.with_alpha(FILMED), alpha_quality=10))
    assert set(np.unique(back[..., 3])) == {0, 85, 170, 255}


@pytest.mark.parametrize("source", [FILMED, DRAWN & 128])
def test_hidden_colours_do_not_reach_the_file(source):
    source = frames.with_alpha(source)
    assert frames.encode(source) == frames.encode(source * (source[..., 3:] > 0))


@pytest.mark.parametrize("target", [{"quality": 95}, {"size": 5000}, {"psnr": 98}])
def test_a_drawing_gets_the_lossless_file(target):
    source = DRAWN & 128
    assert frames.encode(source, **target) == frames.encode(source, lossless=True)


def test_targets_hold_for_all_frames_together():
    assert 900 < len(frames.encode(FILMED, size=1000)) <= 1000
    assert (
        32 <= pictures.psnr(frames.decode(frames.encode(FILMED, psnr=32))[..., :3], FILMED) < 32.5
    )
    assert status_of(frames.encode, FILMED, size=30) == lib.HW_UNREACHABLE


def test_bad_animations_are_refused():
    assert status_of(frames.encode, DRAWN, profile="paper") == lib.HW_CANNOT_ANIMATE
    for source in ([], [DRAWN[0], DRAWN[1, 1:]], [DRAWN[0], DRAWN[1, ..., :1]]):
        assert status_of(frames.encode, source) == lib.HW_BAD_ARGUMENT
    assert status_of(frames.encode, DRAWN[:2], [40, -1]) == lib.HW_BAD_ARGUMENT
    assert status_of(frames.encode, DRAWN, loop=-1) == lib.HW_BAD_ARGUMENT


def test_the_limit_counts_all_frames():
    source = np.zeros((2 * lib.HW_ANIMATION_ALLOWANCE + 1, 4, 5, 1), np.uint8)
    most, more = (frames.encode(each, lossless=True) for each in (source[1:], source))
    assert frames.info(most, max_pixels=40).frames == len(source) - 1
    assert status_of(frames.info, more, max_pixels=40) == lib.HW_TOO_LARGE


def with_chunks(data, chunks):
    body = data[12:23] + chunks
    return data[:4] + struct.pack("<II", 12 + len(body), zlib.crc32(body)) + body


@pytest.mark.parametrize(
    ("timing", "pieces"),
    [
        (b"\1\0\50", 1),
        (b"\2\0\50", 2),
        (b"\2\0\50\50\50", 2),
        (b"\2\0\50\50", 1),
        (b"\2\0\50\50", 3),
        (b"\2\0\50\x80\x80\x80\x80\x08", 2),
        (b"\xff\xff\xff\xff\x07\0\50\50", 2),
    ],
)
def test_timing_and_frames_must_agree(timing, pieces):
    def made(timing, pieces):
        chunks = b"F%c%bT%b" % (len(timing), timing, b"\4\0\0\0\0" * pieces)
        return with_chunks(frames.encode(DRAWN[:2], lossless=True), chunks)

    assert frames.info(made(b"\2\0\50\50", 2)).duration == 80
    assert status_of(frames.info, made(timing, pieces)) == lib.HW_DAMAGED


@pytest.mark.parametrize("source", [DRAWN[:, :24, :32], FILMED[:, :9, :16] * np.uint16(257)])
def test_damage_behind_a_right_crc_never_gives_a_wrong_frame(source):
    data, random = frames.encode(source, lossless=True), np.random.default_rng(0)
    start, refusals = data.index(b"T", 23) - 22, 0
    for trial in range(100):
        chunks = bytearray(data[23:])
        chunks[random.integers(start, len(chunks))] ^= 1 << trial % 8
        try:
            for (found, _), wanted in zip(
                frames.play(with_chunks(data, chunks)), source, strict=True
            ):
                assert np.array_equal(found[..., :3], wanted)
        except frames.RefusedError:
            refusals += 1
    assert refusals > 90
