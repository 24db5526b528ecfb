"""Stored JPEG files in the commands, the other functions and the plugin."""

import io
import json
from pathlib import Path

import numpy as np
import pytest
from distributed import LocalCluster
from PIL import ExifTags, Image

import hybridwebp
from tests.support import jpegs, pictures
from tests.support.command_line import fail, run, succeed
from tests.support.picture_files import DISPLAY_P3, opened


def turned_photo():
    exif = Image.Exif()
    exif.update({ExifTags.Base.Orientation: 6, ExifTags.Base.Make: "Acme"})
    exif.get_ifd(ExifTags.IFD.Exif)[ExifTags.Base.ExifImageWidth] = 75
    return jpegs.jpeg(exif=exif, icc_profile=DISPLAY_P3, dpi=(300, 150), comment="A note")


PHOTO = turned_photo()
MOTION_PHOTO = PHOTO + b"\0\0\0\x18ftypmp42" + bytes(3000)


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("photo.jpg").write_bytes(MOTION_PHOTO)


def test_the_very_file_comes_back_under_its_name():
    summary = succeed("encode", "photo.jpg", "--lossless").stderr
    assert summary.startswith("photo.hwebp: 53x75, ")
    assert summary.endswith("lossless, the whole JPEG file\n")
    assert "byte for byte" in succeed("verify", "photo.jpg", "photo.hwebp").stderr
    succeed("decode", "photo.hwebp")  # The same bytes are there already.
    Path("photo.jpg").unlink()
    succeed("decode", "photo.hwebp")
    succeed("decode", "photo.hwebp", "named.JPEG")
    piped = succeed("decode", "-", stdin=Path("photo.hwebp").read_bytes()).stdout_bytes
    assert (
        Path("photo.jpg").read_bytes() == Path("named.JPEG").read_bytes() == piped == MOTION_PHOTO
    )


def test_a_folder_gives_each_file_its_own_kind():
    pictures.photo().save("drawing.png")
    Path("cut.jpg").write_bytes(jpegs.unmodelled()["cut"])
    assert "stored as bytes" in succeed("encode", ".", "-o", "small", "--lossless").stderr
    assert "3 exact" in succeed("verify", ".", "small").stderr
    succeed("decode", "small", "-o", "back")
    assert sorted(path.name for path in Path("back").iterdir()) == [
        "cut.jpg",
        "drawing.png",
        "photo.jpg",
    ]
    assert "only its JPEG file can be had" in fail("decode", "small/cut.hwebp", "cut.png")


@pytest.mark.parametrize("other", [MOTION_PHOTO[:-1] + b"\1", PHOTO, b"no JPEG"])
def test_verify_minds_every_byte(other):
    succeed("encode", "photo.jpg", "--lossless")
    Path("photo.jpg").write_bytes(other)
    assert "other bytes" in fail("verify", "photo.jpg", "photo.hwebp")


@pytest.mark.parametrize(
    "flags", ["--crop=0,0,9,9", "--resize=20x0", "--fit=20x20", "--metadata=icc", "--depth=16"]
)
def test_a_change_codes_the_pixels(flags):
    Path("photo.jpg").write_bytes(PHOTO)
    succeed("encode", "photo.jpg", "--lossless", flags)
    assert json.loads(succeed("info", "--json", "photo.hwebp").stdout)["holds"] == "pixels"


@pytest.mark.parametrize(
    "arguments", [["out.png"], ["out.jpg", "--fit=99x99"], ["out.jpg", "-q50"]]
)
def test_other_outputs_get_the_upright_pixels(arguments):
    succeed("encode", "photo.jpg", "--lossless")
    succeed("decode", "photo.hwebp", *arguments)
    with Image.open(arguments[0]) as back:
        assert (back.size, back.info["icc_profile"]) == ((53, 75), DISPLAY_P3)


@pytest.mark.parametrize(
    "jpeg",
    [PHOTO, *(jpegs.modelled()[kind] for kind in ("grey", "progressive", "no-end"))],
    ids=range(4),
)
def test_pixels_and_labels_are_those_of_coding_the_pixels(jpeg):
    hybridwebp.register_pillow()
    stored = hybridwebp.encode(io.BytesIO(jpeg), lossless=True)
    as_pixels = hybridwebp.encode(io.BytesIO(jpeg), lossless=True, frame=0)
    expected, facts = hybridwebp.decode(as_pixels), hybridwebp.info(as_pixels)
    assert hybridwebp.decode(stored) == expected
    assert np.array_equal(hybridwebp.decode_array(stored), hybridwebp.decode_array(as_pixels))
    for key in ("width", "height", "mode", "depth", "dpi", "metadata", "lossless"):
        assert hybridwebp.info(stored)[key] == facts[key]
    with opened(stored) as image:
        assert (image.size, image.mode, image.info) == (expected.size, expected.mode, expected.info)
        assert image.tobytes() == expected.tobytes()


def test_cmyk_and_12_bits_give_their_pixels_too():
    hybridwebp.register_pillow()
    cmyk, deep = (
        hybridwebp.encode(io.BytesIO(jpeg), lossless=True)
        for jpeg in (jpegs.modelled()["cmyk"], jpegs.unmodelled()["12-bits"])
    )
    assert pictures.psnr(pictures.photo(75, 53), opened(cmyk)) > 28
    assert (hybridwebp.info(deep)["depth"], hybridwebp.decode_array(deep).dtype) == (16, "uint16")
    assert pictures.psnr(pictures.photo(40, 24), opened(deep)) > 28


def test_an_image_from_pillow_is_coded_as_pixels():
    assert hybridwebp.info(hybridwebp.encode(opened(PHOTO), lossless=True))["holds"] == "pixels"


def test_encode_and_verify_run_on_dask(monkeypatch):
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", Image.MAX_IMAGE_PIXELS)  # Workers raise it.
    Path("in/trip").mkdir(parents=True)
    Path("photo.jpg").rename("in/trip/photo.jpg")
    pictures.photo().save("in/drawing.png")
    Path("in/bad.png").write_text("no picture")
    with LocalCluster(
        processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as dask:
        scheduler = "--scheduler", dask.scheduler_address
        result = run("encode", "in", "-o", "small/", "--lossless", *scheduler)
        assert result.exit_code == 1
        assert all(words in result.stderr for words in ("bad.png: not a", "2 files,", "1 failed"))
        Path("in/bad.png").unlink()
        resumed = succeed("encode", "in", "-o", "small/", "--no-overwrite", *scheduler)
        assert "2 skipped" in resumed.stderr
        assert "2 exact" in succeed("verify", "in", "small", *scheduler).stderr
        assert "workers can reach" in fail("encode", "-", *scheduler)
    assert hybridwebp.decode_jpeg(Path("small/trip/photo.hwebp").read_bytes()) == MOTION_PHOTO
