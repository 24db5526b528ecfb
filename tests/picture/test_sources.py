"""What `encode` takes: paths, files, and images that Pillow has opened."""

import io
import os

import imagecodecs
import numpy as np
import pytest
from PIL import Image

import hybridwebp

DEEP = np.random.default_rng(0).integers(0, 65536, (8, 12, 3), np.uint16)
DEEP_PNG = bytes(imagecodecs.png_encode(DEEP))


def kept(given):
    return hybridwebp.decode_array(hybridwebp.encode(given, lossless=True))


def test_a_path_or_a_binary_file_keeps_its_depth(tmp_path):
    (path := tmp_path / "deep.png").write_bytes(DEEP_PNG)
    (written := io.BytesIO()).write(DEEP_PNG)
    outlet, inlet = os.pipe()
    os.write(inlet, DEEP_PNG)
    os.close(inlet)
    with path.open("rb") as file, os.fdopen(outlet, "rb") as pipe:
        for given in (path, str(path), file, written, pipe):
            assert np.array_equal(kept(given), DEEP)
        assert not file.closed


def test_a_file_that_cannot_be_read_is_a_picture_error(tmp_path):
    (closed := io.BytesIO(DEEP_PNG)).close()
    for given, cause in (
        (tmp_path / "missing.png", "No such file"),
        (io.StringIO("P1 1 1 0"), "binary mode"),
        (closed, "must be open"),
    ):
        with pytest.raises(hybridwebp.PictureError, match=cause):
            kept(given)


def test_an_image_whose_file_is_closed_is_not_opened_again(tmp_path):
    (path := tmp_path / "deep.png").write_bytes(DEEP_PNG)
    with Image.open(path) as image:
        assert np.array_equal(kept(image), DEEP)
    with pytest.raises(hybridwebp.PictureError, match="was closed"):
        kept(image)
