"""The form in which reports take their pictures."""

import numpy as np
from PIL import Image

from hybridwebp.analysis.compare.subjects import read_subject
from hybridwebp.analysis.shared.originals import opaque_rgb
from tests.support.picture_files import png


def read(folder, data, lossless=False):
    (folder / "a.png").write_bytes(data)
    return read_subject("a.png", folder / "a.png", lossless)


def test_alpha_is_laid_over_mid_grey():
    rgba = np.array([[[255, 0, 9, 0], [255, 0, 9, 255], [228, 28, 128, 128]]], np.uint8)
    expected = [[[128, 128, 128], [255, 0, 9], [178, 78, 128]]]
    assert opaque_rgb(Image.fromarray(rgba)).tolist() == expected
    assert opaque_rgb(Image.new("LA", (1, 1), (7, 0))).tolist() == [[[128, 128, 128]]]


def test_hdr_is_tone_mapped_with_a_warning(tmp_path):
    white = np.full((2, 2, 3), round(0.58 * 65535))  # A white sheet of paper, in PQ.
    original = read(tmp_path, png(white, 16, cICP=bytes((9, 16, 0, 1))))
    assert original.pixels.dtype == np.uint8
    assert original.pixels.min() > 200
    assert "tone-mapped" in original.warnings[0]


def test_lossless_coding_gets_the_stored_samples_or_a_warning(tmp_path):
    grey_and_alpha = np.array([[[7, 0], [200, 90]]])
    exact = read(tmp_path, png(grey_and_alpha, gAMA=(100_000).to_bytes(4)), lossless=True)
    deep = read(tmp_path, png(257 * grey_and_alpha, 16), lossless=True)
    assert exact.pixels.tolist() == deep.pixels.tolist() == grey_and_alpha.tolist()
    assert exact.warnings == []
    assert "an 8-bit copy" in deep.warnings[0]
