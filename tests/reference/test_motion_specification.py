"""docs/motion.md is enough to write a decoder: tests/reference/clip.py is one."""

from functools import cache

import numpy as np
import pytest
from PIL import Image

import hybridwebp
from tests.checks.conformance_set import ANIMATIONS
from tests.reference import clip
from tests.reference.lossy_model import MOVED
from tests.support import frames
from tests.support.models import odd_models

FILES = sorted(ANIMATIONS.glob("lossy-*.hwebp"))


@cache
def played(path):
    return list(clip.play(path.read_bytes()))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_the_reference_agrees_on_a_conformance_file(path):
    found = np.stack([np.atleast_3d(pixels) for _, pixels in played(path)])
    expected = frames.decode(path.read_bytes())[..., : found.shape[-1]]
    np.testing.assert_array_equal(found, expected, strict=True)


def test_the_conformance_files_reach_every_kind_of_motion():
    pictures = [picture for path in FILES for picture, _ in played(path) if picture.references]
    blocks = [b for each in pictures for b in each.blocks[0].values() if b.logits]
    moved = [b for b in blocks if b.mode == MOVED]
    assert {(b.steered, b.motion.sides) for b in moved} == {
        (n, s) for n in (0, 1) for s in (1, 2, 3)
    }
    assert {b.candidates.index(b.motion) for b in moved if not b.steered} == set(range(6))
    assert {b.motion.vectors[0][0] % 16 for b in moved} == set(range(16))
    assert any(b.exact for b in blocks)
    assert {each.distances[0] for each in pictures} >= {1, 2, 4, 8, 16}
    assert {each.parameters.strands for each in pictures} >= {1, 2}


@pytest.mark.parametrize("name", ["random", "no tools"])
def test_the_reference_follows_a_models_own_motion_tables(name, tmp_path):
    (path := tmp_path / "model.bin").write_bytes(model := odd_models()[name])
    source = list(map(Image.fromarray, frames.filmed(3, 40, 33)))
    data = hybridwebp.encode(source, durations=40, model_file=path, chroma="420")
    expected = list(hybridwebp.decode_frames(data, model_file=path))
    np.testing.assert_array_equal([pixels for _, pixels in clip.play(data, model)], expected)
