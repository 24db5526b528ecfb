"""Files that a release wrote stay as they are, and go on opening."""

import shutil
from pathlib import Path

import pytest
from PIL import Image

import hybridwebp
from tests.release.samples import CONFORMANCE, HERE, digest
from tests.support import frames
from tests.support.command_line import succeed
from tests.support.reports import load, rows

# Each line has a file's name, the digest of its bytes, and the digest of its samples or its JPEG.
RELEASED = [line.split() for line in (HERE / "conformance.txt").read_text().splitlines()]
MODELS = {
    "graph-1.bin": "9722c85b67dd6e2e",
    "graph-2.bin": "987b02ee6e85d1eb",
    "graph-3.bin": "eebf7171256fdb52",
    "jpeg-1.bin": "bd43940f9804493f",
}
INFO = {
    "lossy-metadata.hwebp": {
        "version": 2,
        "width": 24,
        "height": 24,
        "mode": "RGB",
        "depth": 8,
        "bytes": 722,
        "bpp": 10.027777777777779,
        "profile": "graph",
        "lossless": False,
        "quality": 75.0,
        "method": 4,
        "K": 4,
        "tune": "perceptual",
        "chroma": "420",
        "model": 2,
        "engine": None,
        "tiles": 1,
        "cicp": None,
        "dpi": (300.0, 200.0),
        "metadata": ["icc_profile", "xmp"],
    },
    "lossless-16-bit-alpha-pq.hwebp": {
        "version": 2,
        "width": 29,
        "height": 21,
        "mode": "RGBA",
        "depth": 16,
        "bytes": 3863,
        "bpp": 50.745484400656814,
        "profile": "graph",
        "lossless": True,
        "quality": 100.0,
        "method": 4,
        "K": 4,
        "tune": None,
        "chroma": "444",
        "model": 0,
        "engine": None,
        "tiles": 1,
        "cicp": (9, 16),
        "dpi": None,
        "metadata": [],
    },
    "animations/lossless-drawn.hwebp": {
        "frames": 6,
        "duration": 70360,
        "loop": 3,
        "bpp": 0.9045404208194906,
        "grain": False,
        "model_hash": None,
        "holds": "pixels",
    },
    "jpegs/420.hwebp": {
        "width": 43,
        "height": 27,
        "frames": 1,
        "duration": 0,
        "loop": 0,
        "lossless": True,
        "chroma": None,
        "holds": "jpeg",
        "jpeg_bytes": 933,
        "modelled": True,
    },
    "graph-metadata.hwebp": {
        "version": 1,
        "width": 40,
        "height": 24,
        "mode": "RGB",
        "bytes": 859,
        "bpp": 7.158333333333333,
        "profile": "graph",
        "quality": 75.0,
        "method": 4,
        "K": 4,
        "model": 1,
        "engine": None,
        "tiles": 1,
        "metadata": ["icc_profile", "exif", "xmp"],
    },
    "graph-tiles-alpha.hwebp": {
        "version": 1,
        "width": 75,
        "height": 70,
        "mode": "RGBA",
        "bytes": 1056,
        "bpp": 1.6091428571428572,
        "profile": "graph",
        "quality": 75.0,
        "method": 4,
        "K": 4,
        "model": 1,
        "engine": None,
        "tiles": 3,
        "metadata": [],
    },
    "paper-lagrangian-rho.hwebp": {
        "version": 1,
        "width": 64,
        "height": 48,
        "mode": "RGB",
        "bytes": 690,
        "bpp": 1.796875,
        "profile": "paper",
        "quality": 75.0,
        "method": 4,
        "K": 2,
        "model": "adst",
        "samples": 9,
        "solver": "lagrangian",
        "rho": 0.699999988079071,
        "engine": None,
        "tiles": 1,
        "metadata": [],
    },
}


@pytest.mark.parametrize(("name", "of_bytes", "of_pixels"), RELEASED)
def test_a_conformance_file_keeps_its_bytes_and_its_pixels(name, of_bytes, of_pixels):
    data = (CONFORMANCE / name).read_bytes()
    assert digest(data) == of_bytes
    about = hybridwebp.info(data)
    if about["holds"] == "jpeg":
        assert digest(hybridwebp.decode_jpeg(data)) == of_pixels
    elif about["frames"] > 1:
        assert digest(frames.own_samples(data)) == of_pixels
    else:
        if not about["cicp"] and about["depth"] == 8:
            assert digest(hybridwebp.decode(data).tobytes()) == of_pixels
        assert digest(hybridwebp.decode_array(data).tobytes()) == of_pixels


@pytest.mark.parametrize(("name", "expected"), MODELS.items())
def test_a_model_keeps_its_bytes(name, expected):
    (model,) = Path(hybridwebp.__file__).parent.rglob(name)
    assert digest(model.read_bytes()) == expected


@pytest.mark.parametrize("name", INFO)
def test_info_keeps_its_keys_and_their_values(name):
    described = hybridwebp.info((CONFORMANCE / name).read_bytes())
    assert {key: described[key] for key in INFO[name]} == INFO[name]


@pytest.mark.parametrize(("profile", "mode"), [("graph", "Trained"), ("paper", "DC4")])
def test_inspect_draws_each_profile(profile, mode):
    file = CONFORMANCE / f"{profile}-K4.hwebp"
    assert mode in succeed("inspect", file).stdout
    with Image.open(f"{profile}-K4.blocks.png") as drawing:
        assert drawing.format == "PNG"
    succeed("inspect", file, "--at", "20,21", "-o", "one.svg")
    assert "Laplacian" in Path("one.svg").read_text("utf-8")


def test_a_report_is_drawn_again_with_the_same_figures():
    shutil.copy(HERE / "report/results.json", "results.json")
    succeed("compare", "--redraw", "results.json")
    assert Path("results.json").read_bytes() == (HERE / "report/results.json").read_bytes()
    page = Path("index.html").read_text("utf-8")
    for name in ("points.csv", "bd_rates.csv"):
        for then, now in zip(rows(HERE / "report" / name), rows(Path(name)), strict=True):
            if then.get("bd_rate_percent", "n/a") != "n/a":
                rate = float(then.pop("bd_rate_percent"))
                assert float(now["bd_rate_percent"]) == pytest.approx(rate)
                assert f"{rate:+.2f}%" in page
            assert then.items() <= now.items()
    assert all(words in page for words in ("broken.png", "data:image/webp", "data:image/svg"))
    assert {"bpp", "psnr-rgb", "psnr-y"} <= load(Path("compressai/01-webp.json"))["results"].keys()
    assert all(Path(f"plots/mean-psnr_rgb.{kind}").is_file() for kind in ("svg", "png"))
