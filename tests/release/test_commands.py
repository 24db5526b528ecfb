"""The command line and the packaging of every release."""

import json
import signal
import tomllib
from pathlib import Path

import click
import pytest
from PIL import Image

import hybridwebp
from hybridwebp.cli import main
from tests.release import samples
from tests.release.samples import HERE, PHOTO
from tests.support.command_line import run, succeed
from tests.support.pictures import psnr
from tests.support.reports import load, rows

# Spellings of one option are joined by a slash.
RUNNING = "--engine --model-file --threads --quiet"
SHARED = f"-o/--output --overwrite/--no-overwrite --frame --fit {RUNNING}"
FLAGS = {
    "encode": "-q/--quality --size --psnr -m/--method -K/--K --profile --model --samples --solver "
    f"--rho --sharp-yuv --alpha-quality --exact --metadata {SHARED} "
    "--lossless --tune --chroma --depth --crop --resize --grain --scheduler",
    "decode": f"--format -q/--quality --max-pixels {SHARED}",
    "verify": f"--scheduler {RUNNING}",
    "info": "--json",
    "compare": "-o/--output --codecs --profile --K -m/--method --engine --set --ssimulacra2 "
    "--cache --scheduler --redraw --range --reference --model-file",
    "energy": "-o/--output --K --samples --solver --rho --local-mean -q/--quality",
    "inspect": "-o/--output --at --engine --max-pixels --model-file --overwrite",
    "train": "-o/--output --rounds --seed --overwrite --jpeg",
}
FORMATS = {
    **{name: name.upper() for name in ("png", "tiff", "webp", "avif", "jpeg", "tga", "qoi", "bmp")},
    **{"tif": "TIFF", "jpg": "JPEG", "ppm": "PPM", "pgm": "PPM", "pnm": "PPM"},
}
PEER_QUALITIES = {
    "webp": [25, 50, 75, 90],
    "jpeg": [22, 55, 82, 94],
    "avif": [35, 50, 65, 82],
    "avif-psnr": [28, 44, 60, 78],
    "jxl": [40, 72, 86, 93],
}


@pytest.fixture(autouse=True)
def _files(_in_an_empty_folder, monkeypatch):
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda *_, **__: None)  # It is slow.
    samples.translucent().save("in.png")
    Path("photo.hwebp").write_bytes(hybridwebp.encode(PHOTO))


@pytest.mark.parametrize("name", FLAGS)
def test_every_command_keeps_its_flags(name):
    command = main.get_command(click.Context(main), name)
    options = [{*option.opts, *option.secondary_opts} for option in command.params]
    for spellings in FLAGS[name].split():
        assert any(set(spellings.split("/")) <= option for option in options), spellings
    assert name in succeed("--help").stdout
    assert succeed(name, "-h").stdout == succeed(name, "--help").stdout


@pytest.mark.parametrize("flag", ["-V", "--version"])
def test_the_version_is_printed(flag):
    assert succeed(flag).stdout == f"hybridwebp {hybridwebp.__version__}\n"


def test_the_script_and_the_extras_are_there():
    project = tomllib.loads((HERE.parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
    assert "hybridwebp" in project["scripts"]
    assert {"dask", "heif", "ssimulacra2", "dev"} <= project["optional-dependencies"].keys()


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"quality": 62.5, "method": 2, "K": 1, "threads": 1},
        {"size": 1500, "alpha_quality": 30, "exact": True},
        {"psnr": 33, "sharp_yuv": True},
        {"lossless": True, "depth": 16},
        {"tune": "psnr", "chroma": "444", "grain": True},
        {"profile": "paper", "model": "dct", "samples": 9, "solver": "lagrangian", "rho": 2},
        {"profile": "paper", "engine": "python"},
    ],
    ids=str,
)
def test_the_flags_of_encode_mean_what_its_keywords_do(settings):
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in settings.items()]
    succeed("encode", "in.png", *(flag.removesuffix("=True") for flag in flags))
    assert Path("in.hwebp").read_bytes() == hybridwebp.encode(samples.translucent(), **settings)


def test_frames_and_metadata_are_chosen():
    succeed("encode", samples.save_two_frames("two.png"), "--frame", 1)
    assert psnr(PHOTO.rotate(180), hybridwebp.decode(Path("two.hwebp").read_bytes())) > 30
    succeed("encode", samples.save_with_metadata("rich.webp"), "--metadata", "all")
    expected = {"file": "rich.hwebp", **hybridwebp.info(Path("rich.hwebp").read_bytes())}
    assert json.loads(succeed("info", "--json", "rich.hwebp").stdout) == expected
    assert {"icc_profile", "exif", "xmp"} <= set(expected["metadata"])


@pytest.mark.parametrize("suffix", FORMATS)
def test_decode_writes_each_format(suffix):
    succeed("decode", "photo.hwebp", f"named.{suffix}")
    succeed("decode", "photo.hwebp", "--format", suffix)
    for name in (f"named.{suffix}", f"photo.{suffix}"):
        with Image.open(name) as written:
            assert (written.format, written.size) == (FORMATS[suffix], PHOTO.size)


def test_outputs_go_where_they_went():
    assert succeed("encode", "in.png", "-o", "small/", "--quiet").output == ""
    piped = succeed("encode", "-", stdin=Path("in.png").read_bytes()).stdout_bytes
    assert piped == Path("small/in.hwebp").read_bytes()
    succeed("decode", "small", "-o", "back")
    assert succeed("decode", "-", stdin=piped).stdout_bytes == Path("back/in.png").read_bytes()


@pytest.mark.parametrize(
    ("status", "line"),
    [
        (0, "encode in.png photo.hwebp"),
        (1, "encode in.png --lossless -q 80"),
        (2, "encode in.png -lossless"),
        (1, "encode absent.png"),
        (1, "encode in.png -q 101"),
        (1, "decode in.png out.png"),
        (1, "decode photo.hwebp --max-pixels 9"),
        (1, "verify in.png photo.hwebp"),
        (1, "info photo.hwebp in.png"),
        (1, "compare absent.png --cache cache"),
        (1, "energy absent.png"),
        (1, "inspect in.png"),
        (1, "train absent.png -o model.bin"),
        (2, "encode"),
        (2, "encode in.png -q high"),
        (2, "encode in.png --no-such-flag"),
        (2, "compare"),
        (2, "no-such-command"),
    ],
)
def test_exit_statuses(status, line):
    assert run(*line.split()).exit_code == status


def test_decode_spares_what_may_be_the_original():
    Path("photo.png").write_text("the original")
    assert run("decode", "photo.hwebp").exit_code == 1
    assert Path("photo.png").read_text() == "the original"
    succeed("decode", "photo.hwebp", "--overwrite")
    assert Path("photo.png").read_bytes().startswith(b"\x89PNG")


def test_ctrl_c_exits_with_130(monkeypatch):
    monkeypatch.setattr(Path, "read_bytes", lambda _: signal.raise_signal(signal.SIGINT))
    assert run("info", "photo.hwebp").exit_code == 130


def test_compare_keeps_its_defaults_and_its_files():
    succeed("compare", "in.png", "--cache", "cache")
    qualities = {}
    for point in (points := rows(Path("report/points.csv"))):
        qualities.setdefault(point["codec"], []).append(int(point["quality"]))
    assert qualities == PEER_QUALITIES | {"hybridwebp": [25, 50, 75, 90]}
    assert list(points[0]) == list(rows(HERE / "report/points.csv")[0])
    then, now = load(HERE / "report/results.json"), load(Path("report/results.json"))
    assert then.keys() <= now.keys()
    assert then["points"][0].keys() <= now["points"][0].keys()
    assert then["codecs"][0]["settings"] == now["codecs"][0]["settings"]
    assert {row["codec"] for row in rows(Path("report/bd_rates.csv"))} == qualities.keys() - {
        "webp"
    }
    assert Path("report/index.html").is_file()


def test_compare_names_variants_and_gives_them_the_profile_that_they_need():
    Path("own.py").write_text(
        "from hybridwebp.engine import model_basis\ndef f(_): return model_basis('dct')"
    )
    for options, names in {
        "--profile paper --engine own.py:f -m 2": ["hybridwebp paper own.py:f method=2"],
        "--set model=dct --K 0,4": ["hybridwebp K=0 model=dct", "hybridwebp K=4 model=dct"],
    }.items():
        succeed("compare", "in.png", "--codecs", "webp", "--cache", "cache", *options.split())
        variants = load(Path("report/results.json"))["codecs"][1:]
        assert [variant["name"] for variant in variants] == names
        assert {variant["settings"]["profile"] for variant in variants} == {"paper"}


def test_compare_has_its_other_ranges_and_takes_references():
    compare = "compare", "in.png", "--cache", "cache"
    succeed(*compare, "--range", "lossless", "-o", "exact")
    points = rows(Path("exact/points.csv"))
    assert [point["codec"] for point in points] == ["png", "webp", "jxl", "hybridwebp"]
    assert {(point["quality"], point["psnr_rgb"]) for point in points} == {("100", "inf")}
    curve = {"name": "Mine", "results": {"bpp": [1, 2, 4, 8], "psnr-rgb": [34, 38, 43, 50]}}
    Path("mine.json").write_text(json.dumps(curve))
    succeed(*compare, "--range", "high", "--codecs", "jxl", "--reference", "mine.json")
    assert {point["codec"] for point in rows(Path("report/points.csv"))} == {"jxl", "hybridwebp"}
    assert "Mine" in Path("report/reference_rates.csv").read_text("utf-8")


def test_energy_keeps_its_defaults_and_its_file():
    PHOTO.save("photo.png")
    succeed("energy", "photo.png")
    written = load(Path("report/energy/energy.json"))
    defaults = {"K": [1, 4], "samples": [45], "solver": "exact", "rho": 0, "quality": 75}
    assert defaults.items() <= written["settings"].items()
    assert {"versions", "pictures", "skipped"} <= written.keys()
    names = ["DCT", "ADST", "KLT M=45", "Hybrid K=1 M=45", "Hybrid K=4 M=45"]
    assert list(written["mean"]["transforms"]) == names
