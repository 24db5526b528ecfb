from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import hybridwebp
from hybridwebp.analysis.inspection.macroblock import strongest_edges
from hybridwebp.analysis.inspection.maps import block_sizes, shares
from hybridwebp.analysis.inspection.paper import PaperAdapter
from hybridwebp.analysis.shared.neighbourhood import neighbours_at
from hybridwebp.codec.engine_choice import choose_engine
from hybridwebp.codec.trace import trace_file
from hybridwebp.engine import learn_graph
from tests.checks.conformance_set import FOLDER
from tests.support.coding import paper_tiles
from tests.support.command_line import assert_one_line, run
from tests.support.pictures import flat, photo


@pytest.fixture(autouse=True)
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "$a_$.hwebp"
    path.write_bytes(hybridwebp.encode(photo(90, 70), profile="paper"))
    return path


@paper_tiles(2)
def test_the_graph_shown_is_the_one_that_the_codec_used_even_across_tiles():
    calls = {}

    def spy(neighbours):
        calls[neighbours.x, neighbours.y] = neighbours
        return learn_graph(neighbours.covariance).basis

    trace = trace_file(hybridwebp.encode(photo(), profile="paper", engine=spy), spy)
    assert any(y == 32 and not seen.has_top for (_, y), seen in calls.items())
    for (x, y), seen in list(calls.items()):
        assert np.array_equal(neighbours_at(trace, x, y).window, seen.window)
        for engine in (spy, "native"):
            view = PaperAdapter().graph_at(trace, choose_engine(engine), x, y)
            assert np.array_equal(view.graph.basis, learn_graph(seen.covariance).basis)


def test_labels_follow_the_trace(file):
    trace = trace_file(file.read_bytes())
    modes, transforms = PaperAdapter().modes(trace), PaperAdapter().transforms(trace)
    assert np.array_equal(modes.cells == modes.names.index("DC4"), trace.dc4)
    hybrid = transforms.cells == transforms.names.index("Hybrid K=4")
    assert hybrid.any()
    assert np.array_equal(hybrid, trace.dc4 & trace.coded)
    eights = replace(trace, sizes=np.full_like(trace.sizes, 8))
    assert shares(eights, block_sizes(eights)) == {1: 100}


def test_edges_are_partial_correlations():
    laplacian = np.array([[4.0, -2, 0], [-2, 4, 0.5], [0, 0.5, 1]])
    assert strongest_edges(laplacian) == [(0, 1, 0.5), (1, 2, -0.25)]


def test_draws_the_maps(file):
    result = run("inspect", file)
    assert result.exit_code == 0
    assert "DC4" in result.stdout
    assert Image.open("$a_$.blocks.png").width > 1000


def test_draws_a_file_of_the_graph_profile(file):
    file.write_bytes((FOLDER / "graph-K4.hwebp").read_bytes())
    assert "Trained" in run("inspect", file).stdout
    assert "learned graph" in run("inspect", file, "--at", "40,35").stdout


def test_draws_a_macroblock(file):
    assert run("inspect", file, "--at", "40,35", "-o", "out.svg").exit_code == 0
    text = "".join(ElementTree.parse("out.svg").getroot().itertext())
    assert all(words in text for words in (file.name, "at 32,32", "4: ADST", "5: learned"))


def test_a_macroblock_with_nothing_to_learn_from_has_the_model_and_no_edges():
    trace = trace_file(hybridwebp.encode(flat(1, 1), profile="paper"))
    view = PaperAdapter().graph_at(trace, choose_engine("native"), 0, 0)
    assert set(view.origins) == {"ADST"}
    assert strongest_edges(view.graph.laplacian) == []


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--at", "90,0"], "90x70"),
        (["--at", "-1,0"], "outside"),
        (["--at", "3"], "X,Y"),
        (["-o", "out.hwebp"], ".png"),
        (["--max-pixels", "9"], "limit"),
    ],
)
def test_bad_options_get_one_line(file, options, words):
    assert_one_line(run("inspect", file, *options), words)
    assert list(file.parent.iterdir()) == [file]


def test_a_bad_file_gets_one_line(file):
    file.write_bytes(file.read_bytes()[:50])
    assert_one_line(run("inspect", file), file.name, "truncated")


def test_a_lossless_file_gets_one_line(file):
    file.write_bytes(hybridwebp.encode(photo(20, 20), lossless=True))
    assert_one_line(run("inspect", file), file.name, "lossless")
