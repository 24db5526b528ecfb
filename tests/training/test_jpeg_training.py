import gzip
import io
from pathlib import Path

import numpy as np
import pytest

import hybridwebp
from hybridwebp.codec import graph_models, stored_jpeg
from hybridwebp.native.jpeg_training import components_of
from hybridwebp.training.jpeg import examples, fit
from tests.support import jpegs, pictures
from tests.support.command_line import fail, succeed


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pictures.photo(160, 128).save("picture.png")
    Path("camera.jpg").write_bytes(jpegs.jpeg(pictures.photo(160, 128, "coffee")))


def test_more_training_gives_smaller_files(monkeypatch):
    unseen, sizes = jpegs.jpeg(pictures.photo(160, 128, "chelsea")), []
    monkeypatch.setattr(fit, "LESSONS", 4)
    monkeypatch.setattr(fit, "KEPT_EXAMPLES", 4)
    for steps in (1, 200):
        monkeypatch.setattr(fit, "STEPS_TO_A_ROUND", steps)
        succeed("train", "--jpeg", "picture.png", "camera.jpg", "-o", "model.bin", "--rounds", 2)
        monkeypatch.setattr(stored_jpeg, "_model", Path("model.bin").read_bytes)
        sizes.append(len(hybridwebp.encode(io.BytesIO(unseen), lossless=True)))
    assert sizes[1] < 0.97 * sizes[0] < len(unseen)


def test_a_turned_example_has_the_coefficients_of_the_turned_picture():
    def samples(part):
        blocks = (part.blocks * part.steps.astype(float)) @ examples.TRANSFORM.T
        return np.block([[each.reshape(8, 8) for each in row] for row in blocks])

    example = components_of(jpegs.jpeg(pictures.photo(32, 16), subsampling=1))
    luma, random = samples(example[0]), np.random.default_rng(0)
    assert pictures.psnr(luma + 128, pictures.photo(32, 16).convert("L")) > 30
    turns = [np.rot90(each, count) for each in (luma, luma.T) for count in range(4)]
    for _ in range(12):
        found = samples(examples.turned(example, random)[0])
        assert any(
            each.shape == found.shape and np.allclose(each, found, atol=0.01) for each in turns
        )


def test_train_never_replaces_a_picture():
    assert "is a picture" in fail("train", "picture.png", "-o", "camera.jpg")


def test_the_model_fits_its_budget():
    assert len(gzip.compress(graph_models.read_model("jpeg-1.bin"))) <= 300_000
