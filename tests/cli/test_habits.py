"""What people who come from other codecs try first."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import hybridwebp
from tests.support import pictures
from tests.support.command_line import fail, run, run_process, succeed

PHOTO = pictures.photo(48, 32)


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    PHOTO.save("in.png")


def test_the_crop_comes_before_the_resize():
    succeed("encode", "in.png", "--lossless", "--crop", "8,4,20,10")
    assert hybridwebp.decode(Path("in.hwebp").read_bytes()) == PHOTO.crop((8, 4, 28, 14))
    succeed("encode", "in.png", "--resize", "0X20", "--crop", "8,4,20,10", "--overwrite")
    data = Path("in.hwebp").read_bytes()
    assert data == hybridwebp.encode(PHOTO, crop=(8, 4, 20, 10), resize=(0, 20))
    assert hybridwebp.decode(data).size == (40, 20)


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("encode -lossless", "use --lossless"),
        ("encode -resize 800 0", "use --resize WxH"),
        ("encode -q 80 -crop 0 0 9 9", "use --crop X,Y,W,H"),
        ("encode -sharp_yuv", "use --sharp-yuv"),
        ("encode -alpha_q 50", "use --alpha-quality"),
        ("encode -metadata all", "use --metadata"),
        ("encode -quiet", "use --quiet"),
        ("encode -mt", "use --threads N"),
        ("encode -sns 50", "-sns is a flag of cwebp"),
        ("encode --resize 800 600", "not WxH"),
        ("encode --crop 1,2,3", "not X,Y,W,H"),
        ("decode -ppm", "use --format"),
    ],
)
def test_libwebps_spellings_get_ours(command, advice):
    result = run(*command.split(), "in.png")
    assert (result.exit_code, advice in result.stderr.splitlines()[-1]) == (2, True)


def test_a_file_may_be_named_like_such_a_flag():
    PHOTO.save("-lossless", "PNG")
    succeed("encode", "-o", "-exact", "-q80", "--", "-lossless")
    assert hybridwebp.info(Path("-exact").read_bytes())["quality"] == 80


@pytest.mark.parametrize("arguments", [["out.webp"], ["-o", "out.AVIF"]])
def test_an_output_named_like_another_format_gets_a_warning(arguments):
    for _ in range(2):
        said = succeed("encode", "in.png", *arguments, "--quiet").stderr
        assert f"{arguments[-1]} is named like another format, but holds .hwebp data" in said
    assert succeed("encode", "in.png", "out.bin", "--quiet").stderr == ""


def test_the_summary_says_when_a_file_has_grown():
    PHOTO.save("in.jpg", quality=50)
    growth = f"lossless; larger than the input's {Path('in.jpg').stat().st_size} bytes\n"
    assert succeed("encode", "in.jpg", "--lossless", "--metadata=icc").stderr.endswith(growth)
    piped = succeed(
        "encode", "-", "--lossless", "--metadata=icc", stdin=Path("in.jpg").read_bytes()
    )
    assert piped.stderr.endswith(growth)


def test_a_name_need_not_fit_the_terminals_encoding(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    Path("é猫.hwebp").write_bytes(hybridwebp.encode(PHOTO))
    assert b"\xe9\\u732b.hwebp" in run_process("info", "é猫.hwebp", check=True).stdout
    printing = (
        "import click, hybridwebp.cli.train as train;"
        "train.command = click.Command('train', callback=lambda: print('猫'))"
    )
    assert run_process("train", prelude=printing, check=True).stdout == b"\\u732b\n"


@pytest.mark.parametrize("suffix", ["png", "tif", "ppm"])
def test_sixteen_bits_survive_from_file_to_file(suffix):
    samples = np.random.default_rng(0).integers(0, 2**16, (6, 9, 3), np.uint16)
    Path("deep.hwebp").write_bytes(hybridwebp.encode(samples, lossless=True))
    succeed("decode", "deep.hwebp", f"out.{suffix}")
    succeed("encode", f"out.{suffix}", "--lossless")
    assert np.array_equal(hybridwebp.decode_array(Path("out.hwebp").read_bytes()), samples)
    assert "--depth 8 would round" in fail("encode", f"out.{suffix}", "--lossless", "--depth", 8)


def test_the_resolution_survives_from_file_to_file():
    PHOTO.save("in.tif", dpi=(300, 150))
    succeed("encode", "in.tif", "--lossless")
    assert "dpi:      300, 150\n" in succeed("info", "in.hwebp").stdout
    succeed("decode", "in.hwebp", "out.png")
    assert Image.open("out.png").info["dpi"] == pytest.approx((300, 150), abs=0.1)
