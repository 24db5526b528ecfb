import gzip
from pathlib import Path

import numpy as np
import pytest

import hybridwebp
from hybridwebp.native.training import Observer, Trial
from hybridwebp.training.lossy import loop
from hybridwebp.training.lossy.graphs import REFLECTION_ONE, _reflections
from tests.support import pictures
from tests.support.command_line import assert_one_line, run

PHOTOS = [pictures.photo(160, 128, name) for name in ("astronaut", "chelsea", "coffee")]


def coded_size(model):
    trial = Trial(*PHOTOS[0].size, quality=7500, K=4, method=4, tune=0, full_chroma=False)
    return Observer(model).observe(trial, PHOTOS[0].tobytes())[0]


def test_training_is_seeded_and_shrinks_files(tmp_path):
    for number, image in enumerate(PHOTOS):
        image.save(tmp_path / f"{number}.png")
    assert run("train", tmp_path, "-o", tmp_path / "model.bin", "--rounds", "2").exit_code == 0
    trained = (tmp_path / "model.bin").read_bytes()
    trainer = loop.Trainer(seed=0)
    untrained = trainer.model()
    assert trainer.run(PHOTOS, 2, 1, print) == trained
    assert coded_size(trained) < 0.95 * coded_size(untrained)


def test_a_bad_picture_stops_training_with_one_line(tmp_path):
    (tmp_path / "bad.png").write_bytes(b"no picture")
    assert_one_line(run("train", tmp_path, "-o", tmp_path / "model.bin"), "bad.png")
    assert not (tmp_path / "model.bin").exists()


def test_the_stored_reflections_nearly_diagonalise_a_covariance():
    vectors = np.linalg.qr(np.random.default_rng(0).normal(size=(16, 16)))[0]
    variances = 100 * 0.6 ** np.arange(16)
    covariance = vectors * variances @ vectors.T
    mirrors, order = _reflections(covariance, 15, blocks=1e6)
    basis = np.eye(16)
    for mirror in mirrors:
        basis -= 2 * np.outer(mirror, mirror @ basis) / (mirror @ mirror)
    assert (mirrors.diagonal() == REFLECTION_ONE).all()
    found = (basis @ covariance[np.ix_(order, order)] @ basis.T).diagonal()
    assert found == pytest.approx(variances, rel=0.02, abs=0.02)


def test_the_model_is_small_enough_for_a_web_page():
    model = Path(hybridwebp.__file__).parent / "codec" / "models" / "graph-2.bin"
    assert len(gzip.compress(model.read_bytes())) <= 300_000
