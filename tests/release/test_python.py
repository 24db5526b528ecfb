"""The Python API of every release."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import hybridwebp
from hybridwebp import decode, decode_array, encode, info
from hybridwebp.engine import LearnedGraph, Neighbours, learn_graph, model_basis
from tests.release import samples
from tests.release.samples import DEEP, PHOTO, digest, translucent
from tests.support.pictures import psnr, text

PROFILES = ("graph", "paper")
VALUE_ERRORS = ("OptionError", "PictureError", "DecodeError")
ERRORS = ("HybridWebPError", "EngineError", *VALUE_ERRORS)
DEFAULTS = {"quality": 75, "method": 4, "K": 4, "profile": "graph", "sharp_yuv": False}
DEFAULTS |= {"alpha_quality": 100, "exact": False, "metadata": "icc", "engine": "native"}
DEFAULTS |= {"lossless": False, "tune": "perceptual", "chroma": "auto", "grain": False}
UNSET = ("size", "psnr", "model", "samples", "solver", "rho", "frame", "threads")
UNSET += ("depth", "cicp", "crop", "resize", "fit", "model_file", "durations", "loop")
PAPER_DEFAULTS = {"model": "adst", "samples": 45, "solver": "exact", "rho": 0}
# What version 2.0.0 wrote in the paper profile. Only a newer libwebp may change these.
PAPER_FILES = [
    ({}, "e291893bebe96cd3"),
    ({"quality": 30}, "c725b55d44d7dc8c"),
    ({"size": 2200}, "02285e5474b1e9f9"),
    ({"psnr": 35}, "2aefb3c4878b0bf6"),
    ({"method": 6}, "f035c15141870b4d"),
    ({"K": 0}, "eaffacfbfcd97b23"),
    ({"model": "dct"}, "7e3f8e19ea773919"),
    ({"samples": 4}, "c9099dfd6660f21c"),
    ({"solver": "lagrangian"}, "382ea1d660c22975"),
    ({"rho": 2}, "d11912e8de576fdb"),
    ({"sharp_yuv": True}, "ca88dbfe0f5c6c17"),
    ({"alpha_quality": 30}, "bbff80eb09d90938"),
    ({"exact": True}, "e291893bebe96cd3"),
]


def test_the_names_are_there():
    names = {"encode", "decode", "decode_array", "info", "register_pillow", *ERRORS}
    names |= {"decode_frames", "decode_jpeg"}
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
    assert digest(encode(translucent(least=40), profile="paper", **settings)) == expected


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


def test_tuning_and_chroma_are_as_asked():
    for settings in ({"tune": "psnr", "chroma": "444"}, {"tune": "perceptual", "chroma": "420"}):
        data = encode(PHOTO, **settings)
        expected = {"lossless": False, "depth": 8, "cicp": None, "dpi": None}
        assert (settings | expected).items() <= info(data).items()
        assert psnr(PHOTO, decode(data)) > 30
    assert info(encode(PHOTO.convert("L")))["chroma"] is None


@pytest.mark.parametrize("method", [0, 4, 6])
@pytest.mark.parametrize("picture", [translucent(), PHOTO.convert("L"), text(), DEEP])
def test_lossless_keeps_every_sample(picture, method):
    data = encode(picture, lossless=True, method=method)
    back = decode_array(data=data, engine="native", threads=None, max_pixels=None)
    assert back.dtype == np.asarray(picture).dtype
    assert np.array_equal(back, picture)
    assert {"lossless": True, "quality": 100, "tune": None}.items() <= info(data).items()


def test_few_colours_get_the_lossless_file_if_that_is_the_smaller():
    picture = text().quantize(4).convert("RGB")
    assert decode(encode(picture, quality=90)) == picture
    assert not info(encode(picture, quality=90, chroma="420"))["lossless"]


def test_depth_and_colour_tags():
    hdr = encode(DEEP, cicp=(9, 16))
    assert (info(hdr)["cicp"], info(hdr)["depth"], decode(hdr).mode) == ((9, 16), 16, "RGB")
    assert psnr(decode_array(hdr) / 257, DEEP / 257) > 35
    assert [decode_array(encode(DEEP, depth=bits)).dtype for bits in (8, 16)] == ["u1", "u2"]
    with pytest.warns(UserWarning, match="tone-mapped"):
        assert info(encode(DEEP, cicp=(9, 16), depth=8))["cicp"] is None


def test_cropping_comes_before_resizing():
    assert decode(encode(PHOTO, lossless=True, crop=(8, 4, 20, 10))) == PHOTO.crop((8, 4, 28, 14))
    assert decode(encode(PHOTO, crop=(8, 4, 20, 10), resize=(0, 20))).size == (40, 20)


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


def test_frames_go_in_and_come_out_with_their_timing():
    given = [PHOTO, PHOTO.rotate(180)]
    data = encode(given, durations=[500, 40], loop=3, lossless=True)
    frames = list(hybridwebp.decode_frames(data=data, threads=1, max_pixels=None))
    assert np.array_equal(frames, given)
    assert [(each.info["duration"], each.info["loop"]) for each in frames] == [(500, 3), (40, 3)]
    assert np.array_equal(decode(data), PHOTO)
    assert {"frames": 2, "duration": 80, "loop": 0}.items() <= info(encode(given)).items()


def test_a_jpeg_file_comes_back():
    PHOTO.save("in.jpg")
    data, jpeg = encode("in.jpg", lossless=True), Path("in.jpg").read_bytes()
    assert hybridwebp.decode_jpeg(data=data, threads=None, max_pixels=None) == jpeg
    assert {"holds": "jpeg", "jpeg_bytes": len(jpeg), "modelled": True}.items() <= info(
        data
    ).items()
    assert psnr(PHOTO, decode(data)) > 30


def test_a_frame_can_be_chosen():
    with Image.open(samples.save_two_frames("in.png")) as animation:
        assert psnr(PHOTO.rotate(180), decode(encode(animation, frame=1))) > 30


@pytest.mark.parametrize(
    ("error", "call"),
    [
        ("OptionError", lambda: encode(PHOTO, quality=101)),
        ("OptionError", lambda: encode(PHOTO, quality=50, size=900)),
        ("OptionError", lambda: encode(PHOTO, size=1)),
        ("OptionError", lambda: encode(PHOTO, model="dct")),
        ("OptionError", lambda: encode(PHOTO, lossless=True, quality=50)),
        ("OptionError", lambda: encode(PHOTO, lossless=True, chroma="420")),
        ("OptionError", lambda: encode(PHOTO, lossless=True, profile="paper")),
        ("OptionError", lambda: encode(PHOTO, profile="paper", depth=16)),
        ("OptionError", lambda: encode(PHOTO, profile="paper", cicp=(9, 16))),
        ("OptionError", lambda: encode(PHOTO, psnr=99)),
        ("PictureError", lambda: encode(DEEP, lossless=True, depth=8)),
        ("PictureError", lambda: encode(PHOTO.convert("CMYK"), lossless=True)),
        ("PictureError", lambda: encode(PHOTO, crop=(50, 0, 9, 9))),
        ("PictureError", lambda: encode(object())),
        ("DecodeError", lambda: decode_array(encode(PHOTO), max_pixels=9)),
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
    PHOTO.save("exact.hwebp", lossless=True, crop=(0, 0, 9, 8), dpi=(300, 150))
    with Image.open("exact.hwebp") as opened:
        assert opened.info["dpi"] == (300, 150)
        assert opened.tobytes() == PHOTO.crop((0, 0, 9, 8)).tobytes()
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


def test_an_engine_of_ones_own_works_in_the_graph_profile():
    sizes = set()

    def by_variance(neighbours):
        sizes.add(len(variances := neighbours.covariance.diagonal()))
        assert (neighbours.has_left, neighbours.has_top, neighbours.window.size) == (True, True, 0)
        return np.eye(len(variances))[np.argsort(-variances, kind="stable")]

    data = encode(PHOTO, profile="graph", engine=by_variance)
    assert psnr(PHOTO, decode(data, engine=by_variance)) > 30
    assert set() < sizes <= {16, 32, 64}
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
