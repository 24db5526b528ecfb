"""Lossless frames come back exactly, and cost little where the frames before foretell them."""

import numpy as np
import pytest

from tests.lossless.samples import KINDS, made
from tests.support import frames, pictures


def encode(source, **settings):
    return frames.encode(source, lossless=True, **settings)


def cost_of_last(source):
    return len(encode(source)) - len(encode(source[:-1]))


def edited(random, width, height, channels, depth):
    """Each frame is an earlier one: as it was, moved, or with a part painted over."""

    def fresh():
        return np.atleast_3d(made(random.choice(KINDS), random, width, height, channels, depth))

    source = [fresh()]
    for _ in range(6):
        frame = np.roll(source[random.integers(len(source))], random.choice([0, 0, 1, -3]), 0)
        for _ in range(random.integers(3)):
            y, x = (slice(*sorted(random.integers(side + 1, size=2))) for side in (height, width))
            frame[y, x] = fresh()[y, x]
        source.append(frame)
    return np.stack(source)


@pytest.mark.parametrize("seed", range(48))
def test_any_frames_come_back(seed):
    random = np.random.default_rng(seed)
    sides = random.choice([1, 2, 3, 8, 9, 23, 40, 65], 2)
    source = edited(random, *sides, 1 + seed % 4, random.choice([8, 8, 16]))
    data = encode(source, method=int(random.integers(7)), K=int(random.choice([4, 4, 4, 16])))
    np.testing.assert_array_equal(frames.decode(data), frames.as_rgba(source), strict=True)


def test_threads_change_nothing():
    source = np.tile(frames.filmed(2, 200, 12), (1, 1, 4, 1)) * np.uint16(257)  # Two tiles.
    data = encode(source, threads=3)
    assert data == encode(source)
    assert np.array_equal(frames.decode(data, threads=3), frames.as_rgba(source))


def test_frames_outlast_the_tape():
    source = np.random.default_rng(0).choice(np.uint8([0, 90, 255]), (7, 3, 9, 1))[
        np.arange(100) % 7
    ]
    assert np.array_equal(frames.decode(encode(source)), frames.as_rgba(source))


@pytest.mark.parametrize(("scale", "most"), [(np.uint8(1), 40), (np.uint16(257), 200)])
def test_unchanged_areas_cost_next_to_nothing(scale, most):
    source = np.stack([np.asarray(pictures.photo(160, 120)) * scale] * 3)
    assert cost_of_last(source) == 6
    source[2, 0, 0] = source[2, -1, -1] = 0
    assert cost_of_last(source[..., 1:2]) < most


def test_what_a_recent_frame_had_is_cheap():
    page = np.asarray(pictures.text(120, 100))
    first, blank = page[:80], np.zeros_like(page[:80])
    alone = cost_of_last([blank, blank, first])
    assert cost_of_last([first, blank, first]) < alone / 8
    assert cost_of_last([blank, first, page[3:83]]) < alone / 4


@pytest.mark.parametrize("scale", [np.uint8(1), np.uint16(257)])
def test_a_photo_is_foretold_by_the_frame_before(scale):
    photo = np.asarray(pictures.photo(96, 80))
    faded, other = (photo * 0.9).astype(np.uint8), np.asarray(pictures.photo(96, 80, "coffee"))
    related, unrelated = (np.stack([other, each, faded]) * scale for each in (photo, other))
    assert cost_of_last(related) < cost_of_last(unrelated) * 0.7
