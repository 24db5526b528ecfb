"""Animations and pages on the command line."""

import json
from pathlib import Path

import numpy as np
import pytest

import hybridwebp
from tests.support import pictures
from tests.support.animations import animated, by_pillow, durations, moving, shown
from tests.support.command_line import fail, files, run, succeed
from tests.support.picture_files import opened

FRAMES = moving()


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    Path("in/a.gif").write_bytes(animated(FRAMES, "GIF", duration=[30, 40, 50], loop=1))
    assert "40x30, 3 frames" in succeed("encode", "in/a.gif", "a.hwebp", "--lossless").stderr


def test_an_animation_comes_back_as_apng():
    assert "3 frames" in succeed("decode", "a.hwebp").stderr
    back = by_pillow(data := Path("a.png").read_bytes())
    assert np.array_equal(shown(back), shown(FRAMES))
    assert (durations(back), opened(data).info["loop"]) == ([30, 40, 50], 2)
    succeed("decode", "a.hwebp")  # The same bytes are no clash.
    assert succeed("decode", "a.hwebp", "-").stdout_bytes == data
    succeed("decode", "a.hwebp", "small.webp", "--fit", "20x20")
    assert [each.size for each in by_pillow(Path("small.webp").read_bytes())] == [(20, 15)] * 3


@pytest.mark.parametrize("name", ["one.ppm", "one.gif", "one.png"])
def test_one_frame_is_a_still(name):
    succeed("decode", "a.hwebp", name, "--frame", 2)
    assert np.array_equal(shown(by_pillow(Path(name).read_bytes())), shown(FRAMES[2:]))


def test_info_gives_the_timing():
    facts = json.loads(succeed("info", "--json", "a.hwebp").stdout)
    assert (facts["frames"], facts["duration"], facts["loop"]) == (3, 120, 2)
    assert "duration: 120 ms" in succeed("info", "a.hwebp").stdout


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("decode a.hwebp out.jpg", "a.hwebp: jpg cannot hold an animation (3 frames): choose one"),
        ("decode a.hwebp --frame 3", "a.hwebp: there is no frame 3"),
        ("encode in/a.gif --profile paper", "a.gif: --profile paper cannot hold an animation"),
        ("encode in/a.gif - --frame all", "--frame all needs names"),
    ],
)
def test_a_refusal_is_one_line_and_leaves_nothing(command, cause):
    before = files()
    assert cause in fail(*command.split())
    assert files() == before


def test_the_tools_for_stills_say_so():
    filmed = [pictures.photo(48, 48, name) for name in ("astronaut", "coffee")]
    Path("b.hwebp").write_bytes(hybridwebp.encode(filmed))
    assert "b.hwebp: it is an animation" in fail("inspect", "b.hwebp")
    assert "a.gif: it is an animation" in run("energy", "in/a.gif", "-o", "out").stderr


@pytest.mark.parametrize(
    ("frames", "settings", "cause"),
    [
        (FRAMES[:2], {"durations": 30}, "it has 2 frames, not 3"),
        (FRAMES, {"loop": 0}, "another number of times"),
        (FRAMES, {"durations": 40}, "other durations"),
        ([*FRAMES[:2], FRAMES[1]], {"lossless": True}, "pixels differ"),
        ([*FRAMES[:2], FRAMES[2].rotate(180)], {"chroma": "420"}, "another picture"),
    ],
)
def test_verify_sees_every_frame_and_the_timing(frames, settings, cause):
    assert "exact" in succeed("verify", "in/a.gif", "a.hwebp").stderr
    settings = {"durations": [30, 40, 50], "loop": 2} | settings
    Path("b.hwebp").write_bytes(hybridwebp.encode(frames, **settings))
    assert cause in fail("verify", "in/a.gif", "b.hwebp")


def test_each_page_gets_a_file_and_an_animation_stays_whole():
    pages = [pictures.flat(3 + index, 4) for index in range(11)]
    Path("in/scan.tif").write_bytes(animated(pages, "TIFF"))
    Path("in/one.tif").write_bytes(animated(pages[:1], "TIFF"))
    assert "--frame all" in fail("encode", "in/scan.tif")
    succeed("encode", "in", "-o", "out", "--frame", "all", "--lossless")
    facts = {path.stem: hybridwebp.info(path.read_bytes()) for path in Path("out").iterdir()}
    widths = {f"scan-{index:02}": 3 + index for index in range(11)} | {"a": 40, "one": 3}
    assert {name: each["width"] for name, each in facts.items()} == widths
    assert facts["a"]["frames"] == 3
    assert "scan-00.hwebp to scan-10.hwebp: exact" in succeed("verify", "in", "out").stderr
    Path("out/scan-04.hwebp").replace("out/scan-05.hwebp")
    assert "scan-04.hwebp is missing" in run("verify", "in", "out").stderr
