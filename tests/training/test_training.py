import hashlib
from pathlib import Path

from hybridwebp.codec import graph_models
from hybridwebp.codec.picture_encoder import make_header, samples_of
from hybridwebp.format.options import Options
from hybridwebp.native import binding
from hybridwebp.training import loop, tables
from tests.support import pictures
from tests.support.analysis import assert_one_line, run

PHOTOS = [pictures.photo(192, 160, name) for name in ("astronaut", "chelsea", "coffee")]


def coded_size(model):
    image = PHOTOS[0]
    job = binding.Job(make_header(image, Options()), model=binding.GraphModel(model))
    return len(job.encode(Options(), samples_of(image)).colours[0])


def test_training_is_seeded_and_shrinks_files(tmp_path):
    for number, image in enumerate(PHOTOS):
        image.save(tmp_path / f"{number}.png")
    assert run("train", tmp_path, "-o", tmp_path / "model.bin", "--rounds", "2").exit_code == 0
    trained = (tmp_path / "model.bin").read_bytes()
    assert tables.to_bytes(loop.train(PHOTOS, 2, 0, 1, print)) == trained
    assert coded_size(trained) < 0.95 * coded_size(tables.to_bytes(loop.seed_tables()))


def test_a_bad_picture_stops_training_with_one_line(tmp_path):
    (tmp_path / "bad.png").write_bytes(b"no picture")
    assert_one_line(run("train", tmp_path, "-o", tmp_path / "model.bin"), "bad.png")
    assert not (tmp_path / "model.bin").exists()


def test_released_models_never_change():
    digests = {
        number: hashlib.sha256(Path(graph_models.model_path(number)).read_bytes()).hexdigest()
        for number in range(1, graph_models.NEWEST + 1)
    }
    assert digests == {1: "9722c85b67dd6e2e5d0b5215a75e1aa9221fbb14239370daafa91960d120fe67"}
