"""Runs over folders, and `verify`."""

import json
import os
import pickle
import shutil
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import hybridwebp
from hybridwebp.cli import decode, encode, verify
from hybridwebp.cli.plan import Task
from hybridwebp.codec.encoder import Encoder
from tests.support import pictures
from tests.support.command_line import fail, run, succeed
from tests.support.picture_files import DISPLAY_P3, png, png_numbers

PHOTO = pictures.photo(96, 64)
EXIF = Image.Exif()
EXIF.update({0x010F: "Acme", 0x0112: 6})


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("photos/trip").mkdir(parents=True)
    PHOTO.save("photos/a.png", icc_profile=DISPLAY_P3, dpi=(300, 300))
    PHOTO.save("photos/trip/b.jpg", exif=EXIF)


def last_line(result):
    return result.stderr.splitlines()[-1]


def test_the_last_line_accounts_for_everything():
    for name in ("a.MOV", "trip/c.mov", "c.CR2", ".hidden.png"):
        Path("photos", name).write_text("else")
    os.mkfifo("photos/pipe.png")
    Path("elsewhere").mkdir()
    PHOTO.save("elsewhere/c.png")
    for name, place in {"linked": "../elsewhere", "again": "trip", "up": ".."}.items():
        Path("photos", name).symlink_to(place)
    line = last_line(succeed("encode", "photos", "-o", "small"))
    outputs = sorted(Path("small").rglob("*.hwebp"))
    assert [path.as_posix()[6:] for path in outputs] == [
        "a.hwebp",
        "linked/c.hwebp",
        "trip/b.hwebp",
    ]
    sources = ("photos/a.png", "elsewhere/c.png", "photos/trip/b.jpg")
    before, after = (sum(Path(path).stat().st_size for path in each) for each in (sources, outputs))
    assert line.startswith(
        f"3 files, {before} bytes to {after}; 0 skipped, 0 failed; left out EXIF"
    )
    kinds = (".mov (2)", ".cr2 (1)", "hidden (1)", "pipe or device (1)", "link to a folder (2)")
    assert all(kind in line for kind in kinds)
    outputs[0].unlink()
    resumed = last_line(succeed("encode", "photos", "-o", "small", "--no-overwrite", "-q", 9))
    assert (resumed[:7], "2 skipped, 0 failed" in resumed) == ("1 file,", True)
    described = succeed("info", "--json", "small").stdout.splitlines()
    assert [json.loads(each)["quality"] for each in described] == [9, 75, 75]


def test_an_unreadable_folder_does_not_stop_the_rest(monkeypatch):
    def scandir(folder, real=os.scandir):
        if Path(folder).name == "trip":
            raise PermissionError(13, "Permission denied", str(folder))
        return real(folder)

    monkeypatch.setattr(os, "scandir", scandir)
    for line in ("encode photos -o small", "verify photos small"):
        result = run(*line.split())
        assert (result.exit_code, "photos/trip: Permission denied" in result.stderr) == (1, True)
        assert last_line(result).startswith("1 file,")
        assert last_line(result).endswith("1 failed")


@pytest.mark.parametrize(
    ("box", "size"),
    [("48x48", (48, 32)), ("500x16", (24, 16)), ("0x32", (48, 32)), ("999x999", (96, 64))],
)
def test_fitting_shrinks_and_never_enlarges(box, size):
    fit = tuple(map(int, box.split("x")))
    succeed("encode", "photos/a.png", "fit.hwebp", "--fit", box)
    assert hybridwebp.decode(Path("fit.hwebp").read_bytes()).size == size
    Path("whole.hwebp").write_bytes(data := hybridwebp.encode(PHOTO, lossless=True))
    succeed("decode", "whole.hwebp", "--fit", box)
    expected = hybridwebp.decode(hybridwebp.encode(PHOTO, lossless=True, fit=fit)).tobytes()
    assert (
        Image.open("whole.png").tobytes() == hybridwebp.decode(data, fit=fit).tobytes() == expected
    )


@pytest.mark.parametrize("suffix", ["jpg", "avif", "webp"])
def test_decode_takes_a_quality(suffix):
    succeed("encode", "photos/a.png", "a.hwebp")
    sizes = [
        len(succeed("decode", "a.hwebp", "-", "--format", suffix, *quality).stdout_bytes)
        for quality in (["-q", 10], ["-q", 70], [])
    ]
    assert sizes == sorted(set(sizes))


def test_the_work_on_one_file_can_be_sent_to_another_machine():
    def sent(work):
        return pickle.loads(pickle.dumps(work))

    source, encoded = Path("photos/a.png"), Path("a.hwebp")
    work = partial(encode.encode_file, Encoder.of(lossless=True), None, None)
    encoded.write_bytes(sent(work)(Task(source, encoded), 1).data)
    check = partial(verify.check, "native", None)
    assert sent(check)(1, verify.Pair(source, encoded)).kind == "exact"
    decoder = decode.Decoder("native", None, None, "ppm", None, None)
    assert sent(decoder)(Task(encoded, None), 1).data.startswith(b"P6")


@pytest.mark.parametrize("output", ["small", "photos/small", "photos"])
def test_verify_passes_what_encode_wrote(output):
    succeed("encode", "photos", "-o", output, "--lossless")
    assert "2 exact, 0 failed" in last_line(succeed("verify", "photos", output))
    succeed("encode", "photos/trip/b.jpg", f"{output}/trip/b.hwebp", "--overwrite")
    said = succeed("verify", "photos", output).stderr
    assert "trip/b.hwebp: lossy, quality 75" in said
    assert ("lacks EXIF" in said, "1 exact, 1 lossy" in said) == (True, True)


@pytest.mark.parametrize(
    "flags",
    ["-q 0", "-q 100", "--profile paper --sharp-yuv", "--metadata none", "--alpha-quality 0"],
)
def test_verify_knows_a_lossy_file_by_its_picture(flags):
    source = Image.merge("RGBA", (*PHOTO.split(), PHOTO.getchannel("R")))
    source.save("a.png", icc_profile=DISPLAY_P3)
    succeed("encode", "a.png", *flags.split())
    assert "lossy" in succeed("verify", "a.png", "a.hwebp").stderr
    source.transform(source.size, Image.Transform.AFFINE, (1, 0, 9, 0, 1, 0)).save("next.png")
    assert "differs" in fail("verify", "next.png", "a.hwebp")


def test_verify_sees_a_small_edit_in_a_lossy_file():
    (photo := pictures.photo(320, 320)).save("a.png")
    photo.paste("grey", (100, 100, 112, 112))
    Path("a.hwebp").write_bytes(hybridwebp.encode(photo, quality=40))
    assert "a part of it" in fail("verify", "a.png", "a.hwebp")


def test_verify_sees_the_last_bit_and_what_is_hidden():
    samples = np.random.default_rng(0).integers(1, 2**16, (6, 9, 4), np.uint16)
    samples[0, 0, 3] = 0
    Path("a.hwebp").write_bytes(hybridwebp.encode(samples, lossless=True))
    for place, cause in {(5, 8, 0): "1 pixel differs", (0, 0, 1): "wholly transparent"}.items():
        (edited := samples.copy())[place] ^= 1
        Path("a.png").write_bytes(png(edited, 16))
        assert cause in fail("verify", "a.png", "a.hwebp")


def test_verify_sees_what_a_lossless_file_lacks():
    succeed("encode", "photos/trip/b.jpg", "b.hwebp", "--lossless", "--metadata", "icc")
    assert "it lacks EXIF" in fail("verify", "photos/trip/b.jpg", "b.hwebp")
    Path("b.jpg").write_bytes(Path("photos/trip/b.jpg").read_bytes() + b"\0\0\0\x10ftypmp42")
    succeed("encode", "b.jpg", "--lossless", "--metadata", "all", "--frame", 0, "--overwrite")
    assert "it lacks a video" in fail("verify", "b.jpg", "b.hwebp")
    Path("a.hwebp").write_bytes(hybridwebp.encode(PHOTO, lossless=True))
    assert "colour space differs; its resolution" in fail("verify", "photos/a.png", "a.hwebp")
    succeed("encode", "photos/a.png", "fit.hwebp", "--fit", "48x48")
    assert "it is 48x32, not 96x64" in fail("verify", "photos/a.png", "fit.hwebp")


def test_a_lossless_file_that_stood_in_for_a_lossy_one_counts_as_lossy():
    drawing = np.asarray(pictures.noise().quantize(2).convert("RGB"))
    Path("a.png").write_bytes(png(drawing, gAMA=png_numbers(1), tEXt=b"Title\0Graphs"))
    assert "lossless" in succeed("encode", "a.png", "-q", 95).stderr
    assert "lossy, though" in succeed("verify", "a.png", "a.hwebp").stderr


@pytest.mark.parametrize("name", ["new.png", "a.jpg", "a.MOV", ".hidden.png", ".album/c.png"])
def test_every_source_needs_a_counterpart_of_its_own(name):
    succeed("encode", "photos", "-o", "small")
    Path("photos/.DS_Store").write_text("a system's own")
    for folder in ("photos", "small"):
        Path(folder, name).parent.mkdir(exist_ok=True)
    PHOTO.save(Path("photos", name), "PNG", icc_profile=DISPLAY_P3)
    result = run("verify", "photos", "small", "--quiet")
    assert (result.exit_code, f"Error: photos/{name}: " in result.stderr) == (1, True)
    Path("small", name).symlink_to(Path("photos", name).resolve())
    assert run("verify", "photos", "small").exit_code == 1
    Path("small", name).unlink()
    for each in {name, "a.png"}:
        shutil.copy(Path("photos", each), Path("small", each))
    assert "copied" in last_line(succeed("verify", "photos", "small"))
