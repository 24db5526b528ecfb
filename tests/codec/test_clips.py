"""Lossy animations: what motion saves, and what a viewer sees of it."""

import numpy as np
import pytest
from hybridwebp.native._native import lib
from PIL import Image

import hybridwebp
from tests.reference.animation import parse
from tests.support import frames, pictures
from tests.support.coding import sealed

PANNING = frames.filmed(35, 48, 33)


def played(data):
    return frames.decode(data)[..., :3]


@pytest.mark.parametrize("count", [2, 3, 17, 18, 35])
def test_frames_come_back_in_order_and_far_smaller_than_stills(count):
    source = PANNING[:count]
    data, still = frames.encode(source, method=2), hybridwebp.encode(source[0], method=2)
    worst = min(pictures.psnr(*pair) for pair in zip(source, played(data), strict=True))
    assert worst > pictures.psnr(source[0], hybridwebp.decode_array(still)) - 4
    assert len(data) < len(still) * (1.5 + count / 4)


def test_what_is_still_does_not_flicker_and_what_moves_leaves_no_trail():
    scene = np.asarray(pictures.photo(128, 96))
    source = np.stack([scene] * 20)
    for i, frame in enumerate(source):
        frame[8:20, 5 * i : 5 * i + 12] = 255, 0, 255
    back = played(frames.encode(source, quality=40)).astype(int)
    assert (back[:, 48:] == back[0, 48:]).all()
    for i in range(5, 20):
        behind = np.s_[4:24, : 5 * i - 4]
        assert abs((back[i] - scene)[behind].mean(axis=0)).max() < 12


def test_a_slide_is_as_good_as_a_still():
    slides = [
        np.asarray(pictures.photo(96, 64, name)) for name in ("astronaut", "chelsea", "coffee")
    ]
    for slide, back in zip(slides, played(frames.encode(slides, [1000] * 3)), strict=True):
        still = hybridwebp.decode_array(hybridwebp.encode(slide))
        assert pictures.psnr(slide, back) > pictures.psnr(slide, still) - 1


def test_the_bytes_do_not_depend_on_the_threads():
    source = [np.asarray(Image.fromarray(each).resize((768, 480))) for each in PANNING[:3]]
    data = frames.encode(source, method=0)
    assert frames.encode(source, method=0, threads=3) == data
    assert np.array_equal(frames.decode(data, threads=3), frames.decode(data))


def test_plain_kernels_and_the_python_engine_write_the_same_bytes(monkeypatch):
    source = list(map(Image.fromarray, PANNING[:4]))
    data = hybridwebp.encode(source, durations=40)
    assert hybridwebp.encode(source, durations=40, engine="python") == data
    monkeypatch.setenv("HYBRIDWEBP_PLAIN", "1")
    assert hybridwebp.encode(source, durations=40) == data


@pytest.mark.parametrize(("frame", "ahead"), [(0, 0), (0, 2), (1, 0), (1, 17), (1, 2), (3, 2)])
def test_a_picture_out_of_its_place_is_damage(frame, ahead):
    data = frames.encode(PANNING[:5])
    at = data.index(parse(data).T[frame][1])
    with pytest.raises(frames.RefusedError) as refusal:
        frames.decode(sealed(data[:at] + bytes([ahead]) + data[at + 1 :]))
    assert refusal.value.args[0] in {lib.HW_DAMAGED, lib.HW_BAD_CHECKSUM}
