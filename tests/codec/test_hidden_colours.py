"""Without `exact` or `lossless`, the colours under an alpha of 0 have no effect on a file."""

import numpy as np
import pytest

import hybridwebp
from tests.support import pictures

SETTINGS = [
    {},
    {"quality": 100},
    {"method": 0},
    {"method": 6},
    {"chroma": "420"},
    {"chroma": "444", "tune": "psnr"},
    {"chroma": "420", "sharp_yuv": True},
    {"alpha_quality": 20},
    {"size": 2500, "method": 0},
    {"psnr": 30, "method": 0},
    {"profile": "paper"},
    {"profile": "paper", "sharp_yuv": True},
]
KINDS = {
    "photo": lambda: np.array(pictures.photo(75, 53).convert("RGBA")),
    "drawing": lambda: np.array(pictures.photo(75, 53).quantize(4).convert("RGBA")),
    "grey": lambda: np.array(pictures.photo(75, 53).convert("LA")),
    "deep": lambda: np.array(pictures.photo(75, 53).convert("RGBA")) * np.uint16(256) + 255,
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("settings", SETTINGS, ids=str)
@pytest.mark.parametrize("kind", KINDS)
def test_hidden_colours_change_no_byte(kind, settings):
    samples, random = KINDS[kind](), np.random.default_rng(0)
    hidden = random.random(samples.shape[:2]) < 0.03
    hidden[11:40, 21:] = True
    samples[hidden, -1] = 0
    if kind == "deep" and "profile" not in settings:
        settings = settings | {"depth": 16}
    files = set()
    for colours in (samples[hidden, :-1], 0, random.integers(256, size=samples[hidden, :-1].shape)):
        samples[hidden, :-1] = colours
        before = samples.copy()
        files.add(hybridwebp.encode(samples, **settings))
        assert np.array_equal(samples, before)
    assert len(files) == 1
