"""The Python API of version 1.0.0."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import hybridwebp
from hybridwebp import decode, encode, info
from hybridwebp.engine import LearnedGraph, Neighbours, learn_graph, model_basis
from tests.release import samples
from tests.release.samples import PHOTO, digest, translucent
from tests.support.pictures import psnr

PROFILES = ("graph", "paper")
VALUE_ERRORS = ("OptionError", "PictureError", "DecodeError")
ERRORS = ("HybridWebPError", "EngineError", *VALUE_ERRORS)
DEFAULTS = {"quality": 75, "method": 4, "K": 4, "profile": "graph", "sharp_yuv": False}
DEFAULTS |= {"alpha_quality": 100, "exact": False, "metadata": "icc", "engine": "native"}
UNSET = ("size", "psnr", "model", "samples", "solver", "rho", "frame", "threads")
PAPER_DEFAULTS = {"model": "adst", "samples": 45, "solver": "exact", "rho": 0}
# What version 1.0.0 wrote in the paper profile. Only a newer libwebp may change these.
PAPER_FILES = [
    ({}, "5f4cc421336e90a4"),
    ({"quality": 30}, "f08b3a432e067583"),
    ({"size": 2200}, "95069752561f2463"),
    ({"psnr": 35}, "d74628f82c348824"),
    ({"method": 6}, "365ed716373d3978"),
    ({"K": 0}, "26e4f43cdef2fade"),
    ({"model": "dct"}, "bf6743ed861981d1"),
    ({"samples": 4}, "086f08e69d592dc9"),
    ({"solver": "lagrangian"}, "2599c9133366c103"),
    ({"rho": 2}, "8976bede491a03f8"),
    ({"sharp_yuv": True}, "d6e3ba897cedd98d"),
    ({"alpha_quality": 30}, "862ee532c156975d"),
    ({"exact": True}, "911af56988012559"),
]


def test_the_names_are_there():
    names = {"encode", "decode", "info", "register_pillow", *ERRORS}
    assert names <= set(hybridwebp.__all__) & set(dir(hybridwebp))
    assert isinstance(hybridwebp.__version__, str)
    assert all(issubclass(getattr(hybridwebp, name), hybridwebp.HybridWebPError) for name in ERRORS)
    assert all(issubclass(getattr(hybridwebp, name), ValueError) for name in VALUE_ERRORS)


def test_the_defaults_keep_their_meaning():
    picture = translucent()
    assert encode(image=picture, **DEFAULTS, **dict.fromkeys(UNSET)) == encode(picture)
    assert encode(picture, quality=None) == encode(picture)
    assert encode(PHOTO, profile="paper", **PAPER_DEFAULTS) == encode(PHOTO, profile="paper")
    data = encode(picture)
    assert decode(data=data, engine="native", threads=None, max_pixels=None) == decode(data)


@pytest.mark.parametrize(("settings", "expected"), PAPER_FILES, ids=str)
def test_the_paper_profile_writes_the_same_bytes(settings, expected):
    assert digest(encode(translucent(), profile="paper", **settings)) == expected


def test_the_graph_profile_obeys_its_settings():
    low, high = (encode(PHOTO, quality=quality) for quality in (30, 90))
    assert len(low) < len(high)
    assert psnr(PHOTO, decode(low)) + 3 < psnr(PHOTO, decode(high))
    assert len(low) < len(encode(PHOTO, size=len(high) - 1)) < len(high)
    assert 36 <= psnr(PHOTO, decode(encode(PHOTO, psnr=36))) < 37
    assert psnr(PHOTO, decode(encode(PHOTO, sharp_yuv=True))) > 30
    for settings in ({"quality": 0, "method": 0, "K": 16}, {"quality": 62.5, "method": 6, "K": 0}):
        data = encode(PHOTO, **settings)
        expected = {"width": 56, "height": 48, "mode": "RGB", "profile": "graph", "engine": None}
        expected |= {"bytes": len(data), "bpp": 8 * len(data) / (56 * 48), "metadata": []}
        assert (settings | expected).items() <= info(data=data).items()
        assert all(info(data)[key] >= 1 for key in ("version", "tiles", "model"))


def test_alpha_is_exact_unless_asked_and_hidden_colour_is_kept_if_asked():
    picture, hidden = translucent(), (0, 0, 16, 48)
    plain, rough, exact = (
        decode(encode(picture, **settings))
        for settings in ({}, {"alpha_quality": 10}, {"exact": True})
    )
    assert plain.getchannel("A") == picture.getchannel("A") != rough.getchannel("A")
    assert psnr(PHOTO.crop(hidden), exact.convert("RGB").crop(hidden)) > 30


@pytest.mark.parametrize("profile", PROFILES)
def test_engines_and_threads_change_nothing(profile):
    data = encode(PHOTO, profile=profile)
    assert encode(PHOTO, profile=profile, engine="python", threads=1) == data
    assert decode(data, engine="python", threads=2).tobytes() == decode(data).tobytes()


@pytest.mark.parametrize("mode", ["L", "LA", "RGB", "RGBA"])
def test_images_and_arrays_keep_their_mode(mode):
    picture = translucent().convert(mode)
    data = encode(np.asarray(picture))
    assert data == encode(picture)
    assert (decode(data).mode, decode(data).size, info(data)["mode"]) == (mode, PHOTO.size, mode)


@pytest.mark.parametrize(
    ("settings", "kept"),
    [
        ({}, {"icc_profile"}),
        ({"metadata": "all"}, {"icc_profile", "exif", "xmp"}),
        ({"metadata": "none"}, set()),
    ],
)
def test_metadata_is_kept_as_asked(settings, kept):
    with Image.open(samples.save_with_metadata("in.webp")) as picture:
        data = encode(picture, **settings)
    found = decode(data).info
    assert set(info(data)["metadata"]) == found.keys() & {"icc_profile", "exif", "xmp"} == kept
    assert found.get("icc_profile") == (samples.PROFILE if kept else None)


def test_a_frame_must_be_chosen():
    with Image.open(samples.save_two_frames("in.png")) as animation:
        assert psnr(PHOTO.rotate(180), decode(encode(animation, frame=1))) > 30
        with pytest.raises(hybridwebp.PictureError):
            encode(animation)


@pytest.mark.parametrize(
    ("error", "call"),
    [
        ("OptionError", lambda: encode(PHOTO, quality=101)),
        ("OptionError", lambda: encode(PHOTO, quality=50, size=900)),
        ("OptionError", lambda: encode(PHOTO, size=1)),
        ("OptionError", lambda: encode(PHOTO, model="dct")),
        ("PictureError", lambda: encode("not a picture")),
        ("DecodeError", lambda: info(b"not a file")),
        ("DecodeError", lambda: decode(encode(PHOTO)[:-1])),
        ("DecodeError", lambda: decode(encode(PHOTO), max_pixels=56 * 48 - 1)),
        ("EngineError", lambda: encode(PHOTO, profile="paper", engine=lambda _: np.ones((16, 16)))),
    ],
)
def test_each_fault_keeps_its_error(error, call):
    with pytest.raises(getattr(hybridwebp, error)):
        call()


def test_a_guess_is_a_user_warning():
    with pytest.warns(UserWarning, match="range"):
        encode(PHOTO.convert("F"))


def test_the_pillow_plugin_saves_and_opens():
    hybridwebp.register_pillow()
    PHOTO.save("out.hwebp", quality=60, method=2, K=1)
    assert Path("out.hwebp").read_bytes() == encode(PHOTO, quality=60, method=2, K=1)
    PHOTO.save("named", "HWEBP", icc_profile=samples.PROFILE, exif=Image.Exif(), xmp=samples.XMP)
    with Image.open("named") as opened:
        assert (opened.format, opened.get_format_mimetype()) == ("HWEBP", "image/x-hwebp")
        assert (opened.info["icc_profile"], opened.info["xmp"]) == (samples.PROFILE, samples.XMP)
        assert "exif" in opened.info
        assert opened.tobytes() == decode(Path("named").read_bytes()).tobytes()
    Path("cut.hwebp").write_bytes(encode(PHOTO)[:-1])
    with pytest.raises(hybridwebp.DecodeError) as caught:
        Image.open("cut.hwebp")
    assert isinstance(caught.value, OSError)


def test_an_engine_of_ones_own_sees_the_same_neighbours():
    seen = {}

    def engine(neighbours):
        seen[neighbours.x, neighbours.y] = neighbours
        return learn_graph(neighbours.covariance, K=neighbours.K).basis

    data = encode(PHOTO, profile="paper", engine=engine, K=2, samples=30)
    inner = seen[16, 16]
    assert isinstance(inner, Neighbours)
    assert (inner.has_left, inner.has_top, inner.K, inner.samples) == (True, True, 2, 30)
    assert (inner.window.shape, inner.residuals.shape) == ((33, 33), (30, 16))
    assert np.allclose(inner.covariance, inner.residuals.T @ inner.residuals / 30)
    assert info(data)["engine"].endswith(".engine")
    built_in = encode(PHOTO, profile="paper", K=2, samples=30)
    assert decode(data, engine=engine) == decode(built_in)
    with pytest.raises(hybridwebp.EngineError):
        decode(data)


def test_graphs_are_learned_as_before():
    covariance = np.minimum.outer(np.arange(1, 17), np.arange(1, 17))
    graph = learn_graph(covariance)
    spelled_out = learn_graph(covariance=covariance, K=4, model="adst", solver="exact", rho=0)
    assert isinstance(graph, LearnedGraph)
    assert np.array_equal(graph.basis, spelled_out.basis)
    assert np.array_equal(graph.basis[:4], model_basis("adst")[:4])
    assert np.allclose(model_basis("dct")[0], 0.25)
    assert np.allclose(graph.laplacian @ graph.basis.T, graph.basis.T / graph.variances, atol=1e-4)
    assert digest(np.asarray(graph.basis, "<f4").tobytes()) == "a9803b910465ac49"
