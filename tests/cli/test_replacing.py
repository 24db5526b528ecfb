"""Which files may be replaced, and what an output inherits."""

import os
import stat
from pathlib import Path

import pytest

import hybridwebp
from tests.support import pictures
from tests.support.command_line import files, run, succeed

PHOTO = pictures.photo(48, 32)
OTHER = PHOTO.rotate(180)


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("hybridwebp.analysis.inspection.run.draw_maps", lambda *_: b"a drawing")
    Path("p").mkdir()
    PHOTO.save("p/a.png")
    Path("p/a.MOV").write_text("a video")
    Path("p/a.hwebp").write_bytes(hybridwebp.encode(OTHER, lossless=True))
    Path("lossy.hwebp").write_bytes(hybridwebp.encode(OTHER))
    Path("cut.hwebp").write_bytes(hybridwebp.encode(OTHER)[:-1])
    OTHER.save("lossy.jpg", quality=10)
    Path("link").symlink_to("p")
    Path("alias.png").symlink_to("p/a.png")


@pytest.mark.parametrize(
    "line",
    [
        "encode p/a.png p/a.MOV",
        "encode p/a.png -o p/a.MOV",
        "encode p/a.png p/a.hwebp",
        "encode p/a.png cut.hwebp",
        "encode p/a.png -o lossy.jpg",
        "encode p",
        "encode p -o p",
        "encode lossy.jpg",
        "encode lossy.jpg -o .",
        "decode p/a.hwebp",
        "decode p/a.hwebp p/a.png",
        "decode p/a.hwebp link/a.png",
        "decode p/a.hwebp alias.png",
        "decode p/a.hwebp -o p/a.MOV --format png",
        "decode p/a.hwebp -o p",
        "decode p/ -o p/",
        "inspect lossy.hwebp -o lossy.png",
        "inspect lossy.hwebp",
    ],
)
def test_a_file_that_may_matter_goes_only_on_request(line):
    for name in ("lossy.png", "lossy.blocks.png") * line.startswith("inspect"):
        PHOTO.save(name)
    before, result = files(), run(*line.split())
    assert (result.exit_code, files()) == (1, before)
    assert "--overwrite replaces it" in result.stderr
    if not line.startswith("inspect"):
        assert "skipped" in succeed(*line.split(), "--no-overwrite").stderr
        assert files() == before
    succeed(*line.split(), "--overwrite")
    assert files() != before


@pytest.mark.parametrize(
    "line",
    [
        "encode p/a.png lossy.hwebp",
        "encode p/a.png empty",
        "encode p/a.png empty.png",
        "decode lossy.hwebp p/a.png",
    ],
)
def test_a_file_that_is_named_is_replaced(line):
    Path("empty").touch()
    Path("empty.png").touch()
    before = (target := Path(line.split()[-1])).read_bytes()
    succeed(*line.split())
    assert target.read_bytes() != before


@pytest.mark.parametrize(
    "line", ["encode p/a.png new.hwebp --lossless", "encode p -o out", "decode lossy.hwebp"]
)
def test_the_same_bytes_are_no_error(line):
    succeed(*line.split())
    before = files()
    succeed(*line.split())
    assert files() == before


def mode(name):
    return stat.S_IMODE(Path(name).stat().st_mode)


@pytest.mark.parametrize(("own", "inherited"), [(0o600, 0o600), (0o440, 0o640), (0o777, 0o644)])
def test_an_output_has_its_sources_time_and_no_more_readers(own, inherited, request):
    usual = os.umask(0o022)
    request.addfinalizer(lambda: os.umask(usual))
    os.utime("p/a.png", ns=(5, 10**18 + 123))
    Path("p/a.png").chmod(own)
    Path("p").chmod(0o700)
    Path("lossy.hwebp").chmod(0o644)
    succeed("encode", "p", "-o", "out")
    succeed("encode", "p/a.png", "lossy.hwebp")
    succeed("decode", "out/a.hwebp")
    for name in ("out/a.hwebp", "lossy.hwebp", "out/a.png"):
        assert (mode(name), Path(name).stat().st_mtime_ns) == (inherited, 10**18 + 123)
    assert mode("out") == 0o700


@pytest.mark.parametrize("line", ["compare --codecs webp --cache cache", "energy"])
def test_a_report_has_no_more_readers_than_its_pictures_and_spares_other_files(line, monkeypatch):
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda *_, **__: None)  # It is slow.
    Path("p/a.png").chmod(0o600)
    before = files()
    succeed(*line.split(), "p/a.png", "-o", "report")
    assert {mode(name) for name in files().keys() - before.keys()} == {0o600}
    plot = Path("mine", next(Path("report").glob("plots/*.png")).relative_to("report"))
    plot.parent.mkdir(parents=True)
    plot.write_text("not a report's")
    assert "not part of a report" in run(*line.split(), "p/a.png", "-o", "mine").stderr
    assert plot.read_text() == "not a report's"
