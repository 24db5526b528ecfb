import gzip
from pathlib import Path

import numpy as np
import pytest

import hybridwebp
from hybridwebp.analysis.compare.model_gain import size_changes
from hybridwebp.native.training import Observer, Trial
from hybridwebp.training.lossy import clips, loop
from hybridwebp.training.lossy.graphs import REFLECTION_ONE, _reflections
from tests.support import models, pictures
from tests.support.command_line import assert_one_line, run, succeed

PHOTOS = [pictures.photo(160, 128, name) for name in ("astronaut", "chelsea", "coffee")]


def coded_size(model):
    trial = Trial(*PHOTOS[0].size, quality=7500, K=4, method=4, tune=0, full_chroma=False)
    return Observer(model).observe(trial, PHOTOS[0].tobytes())[0]


def test_training_is_seeded_and_shrinks_files(tmp_path, monkeypatch):
    monkeypatch.setattr(clips, "FRAMES", 3)
    for number, image in enumerate(PHOTOS):
        image.save(tmp_path / f"{number}.png")
    path = tmp_path / "model.bin"
    report = succeed("train", tmp_path, "-o", path, "--rounds", "2").stdout
    trained = path.read_bytes()
    untrained = loop.Stills(seed=0).model()
    [unseen] = loop.held_out(len(PHOTOS), seed=0)
    assert loop.train(PHOTOS[:unseen] + PHOTOS[unseen + 1 :], 2, 0, 1, print) == trained
    [change] = size_changes([PHOTOS[unseen]], path)
    name = hybridwebp.info(hybridwebp.encode(PHOTOS[0], model_file=path))["model_hash"]
    assert f"model {name}; on 1 held-out picture, files are {change:.1f}% larger" in report
    assert coded_size(trained) < 0.95 * coded_size(untrained)


def test_a_model_is_not_replaced_unasked(tmp_path):
    PHOTOS[0].save(tmp_path / "in.png")
    (path := tmp_path / "model.bin").write_bytes(model := models.model())
    assert_one_line(run("train", tmp_path, "-o", path), "model.bin", "--overwrite")
    assert path.read_bytes() == model


def test_a_few_pictures_are_held_out_but_never_all():
    assert [len(loop.held_out(count, 0)) for count in (1, 2, 30, 238)] == [0, 1, 3, 8]


def test_the_same_tables_gain_only_what_their_hash_costs(tmp_path):
    (path := tmp_path / "model.bin").write_bytes(models.model())
    [change] = size_changes([PHOTOS[0], pictures.flat().point(lambda _: 0)], path)
    assert 0 < change < 0.5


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
    model = Path(hybridwebp.__file__).parent / "codec" / "models" / "graph-3.bin"
    assert len(gzip.compress(model.read_bytes())) <= 300_000
