import re

import pytest
from click.testing import CliRunner

from build_support.compiler import CSRC
from hybridwebp.training.lossless import fit, samples
from hybridwebp.training.lossless.__main__ import main
from tests.support import pictures


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in").mkdir()
    for name in ("astronaut", "chelsea", "coffee"):
        pictures.photo(128, 96, name).save(tmp_path / "in" / f"{name}.png")
    return tmp_path / "in"


def test_fitting_shortens_the_code(folder):
    records = samples.collect(sorted(folder.iterdir()), range(5), seed=0)
    (before, _), (after, _) = (fit.fit(records, (16, 16), steps, seed=0) for steps in (12, 400))
    assert after < 0.97 * before


def test_it_writes_networks_of_the_shipped_shapes(folder, tmp_path):
    def shapes(path):
        groups = re.findall(r"\{([^{}]+)\}", path.read_text())
        return [len(each.split(",")) if len(each) > 9 else each for each in groups]

    arguments = [str(folder), str(tmp_path / "networks.c"), "--steps", "20"]
    assert CliRunner().invoke(main, arguments).exit_code == 0
    assert shapes(tmp_path / "networks.c") == shapes(CSRC / "lossless" / "networks.c")
