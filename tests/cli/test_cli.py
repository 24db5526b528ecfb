"""encode, decode and info, as a user runs them."""

import json
import os
import re
import shutil
from pathlib import Path

import pytest
from PIL import ExifTags, Image

import hybridwebp
from hybridwebp.picture.export import FORMATS
from tests.support import pictures
from tests.support.command_line import fail, files, run, succeed
from tests.support.picture_files import (
    DISPLAY_P3,
    P3_COLOUR,
    P3_COLOUR_IN_SRGB,
    opened,
    png,
    shown_colour,
)

PHOTO = pictures.photo(48, 32)
EXAMPLE = f"{Path(__file__).parents[2]}/examples/klt_engine.py:shrunk_klt"


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    PHOTO.save("in.png")
    Path("ready.hwebp").write_bytes(hybridwebp.encode(PHOTO))


@pytest.mark.parametrize(
    "settings",
    [
        {"lossless": True, "depth": 16, "method": 2},
        {"tune": "psnr", "chroma": "444"},
    ],
    ids=str,
)
def test_flags_mean_what_the_api_means(settings):
    image = pictures.noise(48, 32, channels=4)
    image.save("in.png")
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in settings.items()]
    succeed("encode", "in.png", "out.hwebp", *(flag.removesuffix("=True") for flag in flags))
    assert Path("out.hwebp").read_bytes() == hybridwebp.encode(image, **settings)


@pytest.mark.parametrize(
    ("arguments", "output"),
    [([], "in.hwebp"), (["-o", "снимок 1.hwebp"], "снимок 1.hwebp"), (["new/"], "new/in.hwebp")],
)
def test_output_names_and_the_summary(arguments, output):
    result = succeed("encode", "in.png", *arguments)
    size = Path(output).stat().st_size
    summary = f"{output}: 48x32, {size} bytes, {size / 192:.3f} bits per pixel, quality 75\n"
    assert (result.stdout, result.stderr) == ("", summary)
    assert succeed("encode", "in.png", *arguments, "--quiet").output == ""


def test_standard_streams():
    data = succeed("encode", "-", stdin=Path("in.png").read_bytes()).stdout_bytes
    assert data == Path("ready.hwebp").read_bytes()
    assert json.loads(succeed("info", "-", "--json", stdin=data).stdout)["width"] == 48
    assert opened(succeed("decode", "-", "-", stdin=data).stdout_bytes).format == "PNG"
    assert succeed("decode", "ready.hwebp", "-", "--format", "ppm").stdout_bytes[:2] == b"P6"


def test_info():
    facts = hybridwebp.info(Path("ready.hwebp").read_bytes())
    result = run("info", "--json", "in.png", "ready.hwebp")
    assert json.loads(result.stdout) == {"file": "ready.hwebp", **facts}
    assert (result.exit_code, result.stderr) == (1, "Error: in.png: not a hybridwebp file\n")
    assert re.search(r"^width: +48$", succeed("info", "ready.hwebp").stdout, re.MULTILINE)


def test_help_and_version():
    assert succeed("--version").stdout == f"hybridwebp {hybridwebp.__version__}\n"
    for name in ("encode", "decode", "info"):
        assert f"Examples:\n    hybridwebp {name}" in succeed(name, "--help").stdout


def test_an_own_engine_is_needed_again_to_decode():
    succeed("encode", "in.png", "own.hwebp", "--profile=paper", "--psnr=30", "--engine", EXAMPLE)
    assert "own.hwebp: the file needs the engine" in fail("decode", "own.hwebp")
    succeed("decode", "own.hwebp", "--engine", EXAMPLE)
    assert pictures.psnr(PHOTO, Image.open("own.png")) >= 30


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("mode", ["L", "LA", "RGB", "RGBA"])
def test_every_output_format_keeps_the_look(suffix, mode):
    image = pictures.flat(16, 16, P3_COLOUR).convert(mode)
    image.info["icc_profile"] = DISPLAY_P3
    Path("p3.hwebp").write_bytes(hybridwebp.encode(image, quality=95))
    succeed("decode", "p3.hwebp", f"out.{suffix.upper()}")
    with Image.open(f"out.{suffix.upper()}") as back:
        assert back.format == Image.registered_extensions()[f".{suffix}"]
        grey = 122 if suffix == "pgm" else 124
        expected = [grey] * 3 if suffix == "pgm" or "L" in mode else P3_COLOUR_IN_SRGB
        assert shown_colour(back) == pytest.approx(expected, abs=5)


@pytest.mark.parametrize("suffix", ["png", "jpg", "tif", "webp", "avif"])
def test_exif_and_xmp_reach_the_decoded_file(suffix):
    exif = Image.Exif()
    exif.update({ExifTags.Base.Orientation: 6, ExifTags.Base.Make: "Acme"})
    PHOTO.save("in.jpg", exif=exif, xmp=b"<x/>")
    succeed("encode", "in.jpg", "--metadata", "all")
    succeed("decode", "in.hwebp", f"out.{suffix}")
    with Image.open(f"out.{suffix}") as back:
        tags = back.getexif()
        assert (back.size, back.info["xmp"]) == ((32, 48), b"<x/>")
        assert (tags[ExifTags.Base.Make], tags.get(ExifTags.Base.Orientation, 1)) == ("Acme", 1)


@pytest.mark.parametrize("mode", ["LA", "RGBA"])
def test_transparency_is_laid_on_white_where_the_format_has_none(mode):
    Path("clear.hwebp").write_bytes(hybridwebp.encode(Image.new(mode, (8, 8))))
    assert "no transparency" in succeed("decode", "clear.hwebp", "out.ppm", "--quiet").stderr
    assert Path("out.ppm").read_bytes().endswith(b"\xff" * 192)


@pytest.mark.parametrize("threads", [1, 3])
def test_a_folder_goes_on_past_a_failure(threads):
    Path("photos/trip").mkdir(parents=True)
    for name in ("b.png", "c.v2.png", "trip/b.png"):
        shutil.copy("in.png", f"photos/{name}")
    Path("photos/a.jpg").write_text("no picture")
    result = run("encode", "photos", "in.png", "-o", "small", "--threads", threads, "--quiet")
    assert result.exit_code == 1
    totals = r"4 files, \d+ bytes to \d+; 0 skipped, 1 failed"
    assert re.fullmatch(f"Error: photos/a.jpg: not a.*\n{totals}\n", result.stderr)
    succeed("decode", "small", "back", "--format", "ppm", "--threads", threads)
    decoded = sorted(name for name in files() if name.startswith("back"))
    assert decoded == ["back/b.ppm", "back/c.v2.ppm", "back/in.ppm", "back/trip/b.ppm"]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("encode missing.png", "missing.png: No such file"),
        ("encode cut.png", "cut.png: truncated"),
        (
            "encode wide.png",
            "wide.png: the picture is 70000x1500, but the format allows 1 to 65535",
        ),
        ("encode in.png in.jpg -o out", "in.png and in.jpg would both be written to out/in.hwebp"),
        ("encode in.png in.jpg", "in.jpg: an input's name stands as the output"),
        ("encode in.png in.jpg cut.png", "need an output folder"),
        ("encode in.png cut.png -o out.hwebp", "need an output folder"),
        ("encode in.png cut.png -o -", "need an output folder"),
        ("encode - -o out/", "standard input has no name"),
        ("encode empty -o out", "empty: there are no pictures"),
        ("encode in.png -o in.png", "would replace an input"),
        ("encode in.png soft.hwebp", "would replace an input"),
        ("encode in.png hard.hwebp", "would replace an input"),
        ("encode in.png --fit 0x0", "fit needs a width or a height"),
        ("encode in.png --fit 9x9 --resize 9x9", "only one of --resize and --fit"),
        ("decode ready.hwebp out.png --fit 0x0", "fit needs a width or a height"),
        ("decode ready.hwebp out.png -q 80", "--quality does not apply to png"),
        ("decode ready.hwebp out.jpg -q 101", "quality must be"),
        ("decode ready.hwebp out.png --format jpg", "out.png: its extension contradicts"),
        ("decode ready.hwebp out.gif --format png", "out.gif: its extension contradicts"),
        ("verify in.png empty", "two files or two folders"),
        ("verify in.png missing.hwebp", "missing.hwebp: No such file"),
        ("verify in.png in.jpg", "in.jpg: not a hybridwebp file"),
        ("encode in.png nowhere/out.hwebp", "nowhere/out.hwebp: its folder does not exist"),
        ("encode in.png -q 101", "quality must be"),
        ("encode in.png --threads 0", "threads must be"),
        ("encode in.png --size 10", "in.png: cannot reach 10 bytes"),
        ("encode in.png --frame 1", "in.png: there is no frame 1"),
        ("encode in.png --engine nowhere:nothing", "cannot load engine"),
        ("decode in.png out.png", "in.png: not a hybridwebp file"),
        ("decode ready.hwebp", "ready.png: it exists"),
        ("decode ready.hwebp out.xyz", "out.xyz: cannot write .xyz"),
        ("decode ready.hwebp out.png --max-pixels 1535", "ready.hwebp: the picture is 48x32, over"),
        ("info missing.hwebp", "missing.hwebp: No such file"),
    ],
)
def test_a_mistake_gets_one_line_and_changes_no_file(command, cause):
    PHOTO.save("in.jpg")
    shutil.copy("in.png", "ready.png")
    Path("cut.png").write_bytes(Path("in.png").read_bytes()[:900])
    Path("wide.png").write_bytes(png([[0]], size=(70000, 1500)))
    Path("empty").mkdir()
    Path("soft.hwebp").symlink_to("in.png")
    Path("hard.hwebp").hardlink_to("in.png")
    before = files()
    assert cause in fail(*command.split())
    assert files() == before


def test_overwriting_on_request():
    Path("ready.png").write_text("old")
    succeed("decode", "ready.hwebp", "--overwrite", "--max-pixels", 1536)
    assert Path("ready.png").read_bytes()[1:4] == b"PNG"


def test_a_strange_name_stays_on_one_line():
    assert fail("encode", os.fsdecode(b"a\nb\x1b\xff.png")).endswith("No such file or directory")
