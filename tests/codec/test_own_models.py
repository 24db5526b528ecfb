"""A model file states its shapes, and any sound one codes pictures."""

import json
import os
import zlib
from pathlib import Path

import numpy as np
import pytest
from hybridwebp.native._native import lib
from PIL import Image

import hybridwebp
from hybridwebp import DecodeError, HybridWebPError, OptionError
from hybridwebp.codec import graph_models
from tests.codec.test_library import add_model, decode, new_decoder, read_info
from tests.support import models, pictures
from tests.support.coding import as_asked, sealed
from tests.support.command_line import assert_one_line, run, succeed

PHOTO = pictures.photo(96, 64)
MINE, OTHER = models.model([4] * 9), models.model([8] * 9)
MY_HASH, OTHER_HASH = (f"{zlib.crc32(each[8:]):08x}" for each in (MINE, OTHER))
ODD_MODELS = models.odd_models()
FIRST_PLACE = models.HEADER_SIZE + len(models.TABLES)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.bin").write_bytes(MINE)
    Path("other.bin").write_bytes(OTHER)
    PHOTO.save("in.png")


def test_the_built_in_model_codes_alike_as_ones_own():
    Path("three.bin").write_bytes(graph_models.read_model("graph-3.bin"))
    usual, own = hybridwebp.encode(PHOTO), hybridwebp.encode(PHOTO, model_file="three.bin")
    assert (own[12:25], own[25], own[30:]) == (usual[12:25], 255, usual[26:])
    assert hybridwebp.decode(own, model_file=Path("three.bin")) == hybridwebp.decode(usual)


@pytest.mark.parametrize("name", ODD_MODELS)
def test_any_sound_model_decodes_what_it_encodes_with_all_kernels(name, monkeypatch):
    Path("odd.bin").write_bytes(ODD_MODELS[name])
    for picture, quality in (
        (PHOTO, 60),
        (pictures.noise(40, 33), 100),
        (pictures.text(70, 30), 5),
    ):
        monkeypatch.setenv("HYBRIDWEBP_PLAIN", "0")
        data = as_asked(picture, quality=quality, method=5, model_file="odd.bin")
        decoded = hybridwebp.decode_array(data, model_file="odd.bin")
        monkeypatch.setenv("HYBRIDWEBP_PLAIN", "1")
        assert np.array_equal(hybridwebp.decode_array(data, model_file="odd.bin"), decoded)


def test_the_seam_tool_evens_out_the_grid_at_no_cost():
    Path("without.bin").write_bytes(ODD_MODELS["no tools"])
    photo, found = pictures.photo(448, 288, "chelsea").convert("L"), []
    for model in ("without.bin", None):
        data = hybridwebp.encode(photo, quality=25, model_file=model)
        decoded = hybridwebp.decode_array(data, model_file=model).astype(float)
        bends = [abs(np.diff(rows, 2)) for rows in (decoded, decoded.T)]
        grids = [each[:, 31::32].mean() / each[:, 1::4].mean() for each in bends]
        found.append((np.array(grids), pictures.psnr(photo, decoded)))
    (grids, psnr), (spread_grids, spread_psnr) = found
    assert (spread_grids - 1 < (grids - 1) / 2).all()
    assert spread_psnr > psnr - 0.02


def changed(at, *values):
    return models.hashed(MINE[:at] + bytes(values) + MINE[at + len(values) :])


BAD_MODELS = {
    "empty": (b"", "not a hybridwebp model"),
    "format 1's": (graph_models.read_model("graph-1.bin"), "not a hybridwebp model"),
    "cut": (MINE[:-1], "checksum"),
    "flipped": (MINE[:99] + bytes([MINE[99] ^ 1]) + MINE[100:], "checksum"),
    "changed model 2": (graph_models.read_model("graph-2.bin")[::-1], "checksum"),
    "only a header": (models.hashed(MINE[: models.HEADER_SIZE]), "size"),
    "longer": (models.hashed(MINE + b"\0"), "size"),
    **{f"{n} families": (changed(8, n), "number of block shapes") for n in (6, 10)},
    "too many graphs in all": (changed(10, 16, 32, 16, 32, 32, 16, 16, 32), "number of graphs"),
    "tool": (changed(9, 128), "newer tool"),
    **{f"{n} graphs": (changed(10, n), "number of graphs") for n in (0, 1, 3, 32)},
    "64 oblong graphs": (changed(11, 64), "number of graphs"),
    "reflections": (changed(19, 17), "reflections"),
    "far right": (changed(FIRST_PLACE, 4, 0), "outside its block"),
    "far down": (changed(FIRST_PLACE, 0, 255), "outside its block"),
    "place twice": (changed(FIRST_PLACE, 1, 1, 1, 1), "a place twice"),
}


@pytest.mark.parametrize("name", BAD_MODELS)
def test_an_unsound_model_is_refused_with_the_cause(name):
    model, cause = BAD_MODELS[name]
    Path("bad.bin").write_bytes(model)
    with pytest.raises(OptionError, match=f"bad.bin: .*{cause}"):
        hybridwebp.encode(PHOTO, model_file="bad.bin")
    assert lib.HwAddModel(new_decoder(), lib.HW_OWN_MODEL, model, len(model)) == lib.HW_BAD_ARGUMENT


def test_a_damaged_installation_is_named(monkeypatch):
    monkeypatch.setattr(graph_models, "read_model", lambda _: MINE)
    with pytest.raises(HybridWebPError, match=r"graph-3\.bin: .* install hybridwebp again"):
        graph_models._released.__wrapped__(3)


def test_a_file_names_the_model_that_it_needs():
    data = hybridwebp.encode(PHOTO, model_file="mine.bin")
    assert hybridwebp.info(data)["model_hash"] == MY_HASH
    assert hybridwebp.info(hybridwebp.encode(PHOTO))["model_hash"] is None
    with pytest.raises(DecodeError, match=f"{MY_HASH}: pass it with --model-file"):
        hybridwebp.decode(data)
    Path("mine.bin").write_bytes(OTHER)
    with pytest.raises(DecodeError, match=f"{MY_HASH}, but mine.bin is {OTHER_HASH}"):
        hybridwebp.decode(data, model_file="mine.bin")
    with pytest.raises(DecodeError, match="damaged"):
        hybridwebp.info(sealed(data[:29]))


def test_the_c_library_asks_for_the_model_and_keeps_it_beside_the_released_ones():
    data, decoder = hybridwebp.encode(PHOTO, model_file="mine.bin"), new_decoder()
    assert read_info(decoder, data)[1].model == lib.HW_OWN_MODEL
    assert lib.HwAddModel(decoder, 3, MINE, len(MINE)) == lib.HW_BAD_ARGUMENT
    for model in (OTHER, MINE):
        assert decode(decoder, data)[0] == lib.HW_NEEDS_OWN_MODEL
        assert lib.HwAddModel(decoder, lib.HW_OWN_MODEL, model, len(model)) == lib.HW_OK
    assert add_model(decoder, 3) == decode(decoder, hybridwebp.encode(PHOTO))[0] == lib.HW_OK
    expected = hybridwebp.decode_array(data, model_file="mine.bin")
    assert np.array_equal(decode(decoder, data)[1][..., :3], expected)


def test_searches_engines_and_the_plugin_take_the_model():
    data = hybridwebp.encode(PHOTO, psnr=33, model_file="mine.bin")
    assert hybridwebp.encode(PHOTO, psnr=33, model_file="mine.bin", engine="python") == data
    hybridwebp.register_pillow()
    PHOTO.save("saved.hwebp", psnr=33, model_file="mine.bin")
    assert Path("saved.hwebp").read_bytes() == data
    with Image.open("saved.hwebp") as image, pytest.raises(OSError, match=MY_HASH):
        image.load()


def test_the_commands_take_the_model():
    succeed("encode", "in.png", "own.hwebp", "-q", 30, "--model-file", "mine.bin")
    assert MY_HASH in succeed("info", "own.hwebp").stdout
    for command in ("decode own.hwebp out.png", "verify in.png own.hwebp", "inspect own.hwebp"):
        assert_one_line(run(*command.split()), "own.hwebp", MY_HASH)
        succeed(*command.split(), "--model-file", "mine.bin")
    succeed("encode", "in.png", "usual.hwebp", "-q", 30)
    succeed("verify", "in.png", "usual.hwebp", "--model-file", "mine.bin")


def test_a_model_that_cannot_serve_stops_the_run_with_one_line():
    os.mkfifo("pipe")
    for path in ("absent.bin", "in.png", "pipe", "."):
        for command in ("encode", "decode", "compare"):
            assert_one_line(run(command, "in.png", "--model-file", path), f"model {path}:")
    for flag in ("--lossless", "--profile=paper"):
        assert_one_line(run("encode", "in.png", flag, "--model-file", "mine.bin"), "--model-file")
    with pytest.raises(OptionError, match="must be a path"):
        hybridwebp.encode(PHOTO, model_file=MINE)


def test_compare_runs_it_beside_the_built_in_model_and_sees_it_change():
    def compared():
        succeed("compare", "in.png", "--codecs=webp", "--model-file=mine.bin", "--cache=cache")
        codecs = json.loads(Path("report/results.json").read_text())["codecs"]
        return {codec["name"]: codec["build"] for codec in codecs}

    builds = compared()
    assert MY_HASH in builds["hybridwebp model_file=mine.bin"]
    assert MY_HASH not in builds["hybridwebp"]
    points = Path("report/points.csv").read_text()
    Path("mine.bin").write_bytes(OTHER)
    assert OTHER_HASH in compared()["hybridwebp model_file=mine.bin"]
    assert Path("report/points.csv").read_text() != points
