"""docs/format-1.md is enough to write a decoder: tests/reference, written from it, is one."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import hybridwebp
from tests.reference import learner, paper
from tests.reference.arithmetic import DamagedError
from tests.reference.container import colour_chunks
from tests.reference.decoder import decode, reconstruct
from tests.reference.model import CHROMA, COPY, FLAT, HORIZONTAL, LEARNED, TRUE_MOTION, VERTICAL
from tests.support import container
from tests.support.coding import paper_tiles, with_header
from tests.support.pictures import photo

# Written by version 1.0.0, the last that could.
GRAPH_FILES = {path.stem: path for path in (Path(__file__).parent / "format_1").glob("*.hwebp")}
GRAPH_CASES = sorted(GRAPH_FILES.keys() - {"learned-tiles"})  # That one is large.


def encode(picture, tile_rows=None, **settings):
    with paper_tiles(tile_rows or 0):
        data = hybridwebp.encode(picture, threads=1, **settings)
    assert (len(colour_chunks(data)) > 1) == bool(tile_rows)
    return data


@cache
def decoded_case(name):
    data = GRAPH_FILES[name].read_bytes()
    return data, *decode(data)


@pytest.mark.parametrize("name", GRAPH_CASES)
def test_the_reference_decodes_the_same_pixels(name):
    data, pixels, _ = decoded_case(name)
    np.testing.assert_array_equal(pixels, np.asarray(hybridwebp.decode(data)), strict=True)


def test_the_cases_reach_every_coding_tool():
    reached = set().union(*(decoded_case(name)[2] for name in GRAPH_CASES))
    expected = {
        *(("mode", kind, mode) for kind in range(4) for mode in ("trained", COPY)),
        *(("mode", kind, LEARNED) for kind in range(CHROMA)),
        *(("link", link) for link in range(4)),
        *(("set", level_set) for level_set in range(6)),
        ("vector", "recent"),
        ("vector", "new"),
        ("escape",),
    }
    assert expected - reached == set()
    modes = {tool[2] for tool in reached if tool[0] == "mode"}
    assert modes >= {FLAT, VERTICAL, HORIZONTAL, TRUE_MOTION}
    assert sum(tool[0] == "step level" for tool in reached) > 1


def with_chunk(data, chunk, **header_fields):
    file = container.read(data)
    header = replace(file.header, **header_fields)
    return container.write(replace(file, header=header, tiles=[chunk]))


def is_valid_to_both(data):
    """Asserts that both decoders refuse the file's chunk, or else give the same pixels."""
    try:
        _, checksum, _ = reconstruct(data)
    except DamagedError:
        with pytest.raises(hybridwebp.DecodeError) as refusal:
            hybridwebp.decode(data)
        assert "checksum" not in str(refusal.value)
        return False
    data = with_chunk(data, *colour_chunks(data), checksum=checksum)
    np.testing.assert_array_equal(decode(data)[0], np.asarray(hybridwebp.decode(data)))
    return True


@pytest.mark.parametrize("quality", [10, 50, 90])
def test_both_decoders_need_the_same_last_byte(quality):
    data = GRAPH_FILES[f"macroblock-q{quality}"].read_bytes()
    padded = colour_chunks(data)[0] + bytes(2)
    verdicts = [is_valid_to_both(with_chunk(data, padded[:-cut])) for cut in range(1, 8)]
    assert set(verdicts) == {True, False}


def test_both_decoders_agree_on_random_chunks():
    # These reach the huge steps and saturated sums that no encoder writes.
    data = with_header(GRAPH_FILES["flat"].read_bytes(), width=48, height=32)
    random = np.random.default_rng(0)
    verdicts = [is_valid_to_both(with_chunk(data, random.bytes(4000), K=n % 17)) for n in range(51)]
    assert set(verdicts) == {True, False}


@pytest.mark.parametrize("model", ["adst", "dct"])
@pytest.mark.parametrize(
    ("solver", "rho", "samples", "K", "size", "tile_rows"),
    [
        ("exact", 0, 48, 4, (64, 64), 2),
        ("exact", 0, 7, 0, (48, 48), None),
        ("exact", 0, 1, 13, (32, 32), None),
        ("exact", 0, 20, 16, (32, 32), None),
        ("exact", 3.5, 45, 4, (32, 32), None),
        ("lagrangian", 0, 30, 1, (48, 48), None),
        ("lagrangian", 0, 3, 0, (32, 32), None),
        ("lagrangian", 20, 16, 7, (32, 32), None),
    ],
)
def test_the_reference_learns_the_paper_profiles_bases(
    model, solver, rho, samples, K, size, tile_rows
):
    U, bases = paper.model_basis(model), {}

    def from_the_page(neighbours):
        C = paper.covariance(neighbours.window, neighbours.has_left, neighbours.has_top, samples)
        if C.tobytes() not in bases:
            bases[C.tobytes()] = learner.learn(C, U, K, solver, rho)
        return bases[C.tobytes()]

    picture = photo(*size, "chelsea")
    shared = {"profile": "paper", "quality": 90, "samples": samples, "K": K, "tile_rows": tile_rows}
    native = encode(picture, model=model, solver=solver, rho=rho, **shared)
    own = encode(picture, engine=from_the_page, **shared)
    assert colour_chunks(own) == colour_chunks(native)
    # The checksum of the reconstruction shows a basis that is off by too little to change a level.
    assert own[26:30] == native[26:30]
    assert K == 16 or any(not np.array_equal(basis, U) for basis in bases.values())
