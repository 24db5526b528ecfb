from functools import cache
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import hybridwebp
from hybridwebp.analysis.inspection import block_labels
from hybridwebp.analysis.inspection.maps import block_sizes, outlines
from hybridwebp.codec.block_trace import LEVEL, TRAINED_MODES, trace_blocks
from hybridwebp.engine import callbacks
from tests.support.command_line import assert_one_line, run
from tests.support.pictures import photo, text


def reversed_basis(neighbours):
    return np.eye(16)[::-1]


def identity(neighbours):
    return np.eye(16)


@cache
def coded(K=4, engine="native"):
    """A photo whose left half is a noisy weave, which the learned mode suits."""
    picture = np.array(photo(122, 90).convert("L"))
    y, x = np.mgrid[:90, :61]
    weave = 40 * np.sign(np.sin(0.9 * x + 0.25 * y)) * np.sin(0.7 * y - 0.1 * x)
    picture[:, :61] = np.random.default_rng(1).normal(128 + weave, 6)
    return hybridwebp.encode(picture, profile="graph", quality=85, method=6, K=K, engine=engine)


def corners(trace, cells):
    """The top left pixel of each block among the cells."""
    lines = outlines(trace, *map(range, trace.luma.shape))
    return [(x, y) for x, y in lines[:, 1].tolist() if cells[y // 4, x // 4]]


def view_at(data, at, engine="native"):
    trace = trace_blocks(data, engine, at=at)
    return block_labels.describe(trace, trace.block)


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "a.hwebp"
    path.write_bytes(coded())
    return path


def test_the_matches_and_basis_are_those_that_the_decoder_used(monkeypatch):
    asked, engine = {}, callbacks.python_engine

    def spy(header):
        def learn(request):
            basis = engine(header)(request)
            if request.distances:  # Chroma has none.
                asked[request.x, request.y] = request.distances, basis
            return basis

        return learn

    monkeypatch.setattr(callbacks, "python_engine", spy)
    hybridwebp.decode(coded(), engine="python")
    trace = trace_blocks(coded())
    assert len(asked) > 10
    assert set(corners(trace, trace.rotated)) == set(asked)
    for (x, y), (distances, rotation) in asked.items():
        block = trace_blocks(coded(), at=(x + 1, y + 1)).block
        assert (block.x, block.y) == (x, y)
        assert (block.distances * np.float32(LEVEL)).tobytes() == distances
        assert block.rotation.tobytes() == rotation


def test_each_match_lies_where_the_picture_is_that_far_from_the_blocks_boundary():
    trace = trace_blocks(coded())

    def boundary(x, y, height, width):
        patch = trace.luma[y - 2 : y + height, x - 2 : x + width].astype(float)
        inner = np.concatenate([patch[1, 2:], patch[2:, 1]])
        return np.concatenate([patch[:2].ravel(), patch[2:, :2].ravel()]) - inner.mean()

    places = [(x, y) for x, y in corners(trace, trace.rotated) if x < 72 and y < 64]
    assert places
    for at in places:
        block = trace_blocks(coded(), at=at).block
        own = boundary(*at, *block.basis.shape[1:])
        found = [abs(boundary(*place, *block.basis.shape[1:]) - own) for place in block.places]
        sums = np.minimum(np.sum(found, axis=1), 2**17 / LEVEL)  # The decoder's sums saturate.
        assert np.allclose(sums / len(own), block.distances, atol=0.6)


def test_the_pictures_are_the_models_vectors_turned_by_the_rotation():
    trace, models = trace_blocks(coded()), {}
    places = corners(trace, trace.rotated)
    for at in places:
        block = trace_blocks(coded(), at=at).block
        model = block.rotation.T @ block.basis.reshape(16, -1)
        assert np.allclose(model, models.setdefault(block.basis.shape, model), atol=0.005)
        assert np.allclose(block.basis[:4].reshape(4, -1), model[:4], atol=0.005)
    assert len(models) < len(places)


def test_every_shape_of_block_has_an_orthonormal_basis():
    trace = trace_blocks(coded())
    sizes = block_sizes(trace)
    assert (trace.widths > trace.heights).any()
    assert (trace.widths < trace.heights).any()
    for number in np.unique(sizes.cells):
        block = trace_blocks(coded(), at=corners(trace, sizes.cells == number)[-1]).block
        _, height, width = block.basis.shape
        assert sizes.names[number] == f"{width}x{height}"
        vectors = block.basis.reshape(16, -1)
        assert np.allclose(vectors @ vectors.T, np.eye(16), atol=0.01)


def test_the_outlined_blocks_tile_the_luma():
    trace = trace_blocks(coded())
    covered = np.zeros(trace.luma.shape, int)
    for (_, bottom), (x, y), (right, _) in outlines(trace, *map(range, covered.shape)):
        covered[y:bottom, x:right] += 1
    assert (covered == 1).all()
    assert abs(trace.luma[:90, :122].astype(int) - hybridwebp.decode_array(coded())).mean() < 2


@pytest.mark.parametrize(("K", "learned"), [(0, 16), (4, 12), (15, 0)])
def test_the_models_vectors_are_told_from_the_learned_ones(K, learned):
    trace = trace_blocks(coded(K))
    view = view_at(coded(K), corners(trace, trace.modes == block_labels.LEARNED)[-1])
    assert view.origins == ("model",) * (16 - learned) + ("learned",) * learned
    assert trace.rotated.any() == bool(learned)


def test_a_trained_block_says_that_it_is_not_learned():
    trace = trace_blocks(coded())
    view = view_at(coded(), corners(trace, trace.modes < TRAINED_MODES)[-1])
    assert "not in the learned mode" in view.note
    assert set(view.origins) == {"trained"}
    assert len(view.block.places) == 0


def test_a_block_of_a_drawing_has_a_plain_basis():
    data = hybridwebp.encode(text(), quality=50)
    trace = trace_blocks(data)
    view = view_at(data, corners(trace, block_labels.modes(trace).cells > 1)[0])
    assert "not in the learned mode" in view.note
    assert set(view.origins) in ({"DCT"}, {"pixel"})


def test_an_own_engines_basis_is_shown_and_another_engine_is_refused():
    data = coded(engine=reversed_basis)
    trace = trace_blocks(data, reversed_basis)
    view = view_at(data, corners(trace, trace.rotated)[0], reversed_basis)
    assert set(view.origins) == {"engine"}
    assert np.array_equal(view.block.rotation, reversed_basis(None))
    with pytest.raises(hybridwebp.EngineError, match="does not repeat"):
        trace_blocks(data, identity)


def test_draws_the_maps(file):
    result = run("inspect", file)
    assert all(words in result.stdout for words in ("8x4", "Learned", "Hybrid K=4"))
    assert Image.open("a.blocks.png").width > 1000


def test_draws_a_learned_block(file):
    trace = trace_blocks(coded())
    x, y = corners(trace, trace.rotated)[-1]
    assert run("inspect", file, "--at", f"{x},{y}", "-o", "out.svg").exit_code == 0
    shown = "".join(ElementTree.parse("out.svg").getroot().itertext())
    assert all(words in shown for words in (f"at {x},{y}", "matches", "4: model", "5: learned"))


def test_draws_a_picture_smaller_than_a_superblock(file):
    file.write_bytes(hybridwebp.encode(photo(27, 30)))
    assert "not in the learned mode" in run("inspect", file, "--at", "0,0").stdout


def test_a_pixel_outside_the_picture_gets_one_line(file):
    assert_one_line(run("inspect", file, "--at", "122,0"), "122x90")
