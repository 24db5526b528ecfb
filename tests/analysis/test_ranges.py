"""compare beyond its defaults: other ranges, and slower or otherwise tuned codecs."""

import io
import re
from pathlib import Path

import imagecodecs
import lepton_jpeg_python
import numpy as np
import pytest
from PIL import Image

import hybridwebp
from hybridwebp.analysis.compare import codecs, report, sweep
from hybridwebp.analysis.shared.metrics import ssimulacra2
from tests.support.animations import animated, apng, by_pillow, moving
from tests.support.command_line import assert_one_line, run, succeed
from tests.support.pictures import noise, photo, psnr
from tests.support.reports import load, rows

SMALL = photo(64, 48)


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(report, "draw", lambda plot: {f"{plot.stem}.svg": b""})  # It is slow.
    SMALL.save("small.png")


def compare(*options):
    return succeed("compare", "--cache", "cache", *options).stdout


def points_of(codec, image="small.png"):
    points = rows(Path("report/points.csv"))
    return [point for point in points if (point["image"], point["codec"]) == (image, codec)]


def saved_size(picture, kind, **settings):
    file = io.BytesIO()
    picture.save(file, kind, **settings)
    return len(file.getvalue())


def assert_redraws_the_same():
    succeed("compare", "--redraw", "report/results.json", "-o", "again")
    assert Path("again/index.html").read_bytes() == Path("report/index.html").read_bytes()


def test_the_high_range_is_anchored_on_jpeg_xl_and_has_avif_in_full_colour():
    printed = compare("small.png", "--range", "high")
    assert "against jxl" in printed
    assert "SSIMULACRA2: the metric needs 225 pixels each way, or its package disagrees" in printed
    avif, own = points_of("avif")[-1], points_of("hybridwebp")[-1]
    settings = {"quality": 99, "speed": 6, "subsampling": "4:4:4", "max_threads": 1}
    assert int(avif["bytes"]) == saved_size(SMALL, "AVIF", **settings)
    assert (own["quality"], own["ssimulacra2"]) == ("100", "")
    (visual,) = load(Path("report/results.json"))["visuals"]
    assert visual["matches"]["jxl"]["measurement"]["bytes"] == int(points_of("jxl")[0]["bytes"])
    assert_redraws_the_same()


def test_the_high_range_scores_ssimulacra2_unasked(monkeypatch):
    monkeypatch.setattr(sweep, "VISUAL_PICTURES", 0)
    pixels = np.asarray(photo(225, 225))
    Image.fromarray(pixels).save("large.png")
    compare("large.png", "--range", "high", "--codecs", "jxl", "-m", 0)
    data = imagecodecs.jpegxl_encode(pixels, 79, effort=7, numthreads=1)
    point = points_of("jxl", "large.png")[0]
    assert int(point["bytes"]) == len(data)
    assert float(point["ssimulacra2"]) == ssimulacra2(pixels, imagecodecs.jpegxl_decode(data))
    rates = {row["metric"]: row["bd_rate_percent"] for row in rows(Path("report/bd_rates.csv"))}
    assert -100 < float(rates["ssimulacra2"]) < 100


def test_slow_avif_runs_when_it_is_asked_for():
    compare("small.png", "--codecs", "avif-slow")
    expected = saved_size(SMALL, "AVIF", quality=35, speed=2, max_threads=1)
    assert int(points_of("avif-slow")[0]["bytes"]) == expected


def test_tune_and_chroma_are_set_in_the_default_profile():
    compare("small.png", "--codecs", "webp", "--set", "tune=psnr", "--set", "chroma=420,444")
    variants = load(Path("report/results.json"))["codecs"][1:]
    for chroma, variant in zip(("420", "444"), variants, strict=True):
        settings = {"profile": "graph", "tune": "psnr", "chroma": chroma}
        assert settings.items() <= variant["settings"].items()
        expected = hybridwebp.encode(SMALL, quality=90, tune="psnr", chroma=chroma)
        assert int(points_of(variant["name"])[-1]["bytes"]) == len(expected)


def test_lossless_sizes_are_of_real_files_and_replace_a_lossy_report():
    compare("small.png", "--codecs", "webp")
    printed = compare("small.png", "--range", "lossless")
    sizes = {
        "png": saved_size(SMALL, "PNG", optimize=True),
        "webp": saved_size(SMALL, "WEBP", lossless=True),
        "jxl": len(imagecodecs.jpegxl_encode(np.asarray(SMALL), lossless=True, effort=7)),
        "hybridwebp": len(hybridwebp.encode(SMALL, lossless=True)),
    }
    points = rows(Path("report/points.csv"))
    assert [(point["codec"], int(point["bytes"])) for point in points] == list(sizes.items())
    assert {point["psnr_rgb"] for point in points} == {"inf"}
    page = Path("report/index.html").read_text("utf-8")
    for rival in ("png", "webp", "jxl"):
        change = f"{100 * sizes['hybridwebp'] / sizes[rival] - 100:+.2f}%"
        assert all(change in text for text in (printed, page))
    assert all(f">{size:,}<" in page for size in sizes.values())
    files = {path.name for path in Path("report").rglob("*.*")}
    plots = {"time-encode-png.svg", "time-decode-png.svg"}
    assert files == {"index.html", "results.json", "points.csv", *plots}
    assert_redraws_the_same()


def test_an_animation_is_scored_over_all_its_frames_beside_the_stills():
    frames = [SMALL, SMALL, SMALL.rotate(9)]  # WebP merges the first two.
    Path("clip.png").write_bytes(apng(*((each, (0, 0), 0, 0, (1, 20)) for each in frames)))
    printed = compare("small.png", "clip.png", "--codecs", "avif,jpeg", "-m", 0)
    assert all(f"against webp on 1 {noun};" in printed for noun in ("picture", "animation"))
    assert (len(points_of("avif", "clip.png")), points_of("jpeg", "clip.png")) == (4, [])
    webp = animated(frames, "WEBP", lossless=False, quality=90, method=6, duration=50)
    first, last = (frame.convert("RGB") for frame in by_pillow(webp))
    point = points_of("webp", "clip.png")[-1]
    assert float(point["psnr_rgb"]) == pytest.approx(psnr([first, first, last], frames))
    assert float(point["bpp"]) == pytest.approx(8 * len(webp) / (3 * 64 * 48))
    own = hybridwebp.encode(frames, durations=50, quality=90, method=0)
    assert int(points_of("hybridwebp method=0", "clip.png")[-1]["bytes"]) == len(own)
    assert {row["image"] for row in rows(Path("report/bd_rates.csv"))} == {"small.png", "clip.png"}
    assert_redraws_the_same()


def test_the_lossless_range_takes_a_jpeg_as_a_file_and_an_animation_whole():
    SMALL.save(jpeg := Path("photo.jpg"))
    Path("clip.webp").write_bytes(animated(moving(mode="RGBA"), "WEBP"))
    printed = compare("photo.jpg", "clip.webp", "--range", "lossless")
    sizes = {
        "jpeg": len(data := jpeg.read_bytes()),
        "jxl": len(imagecodecs.jpegxl_encode_jpeg(data)),
        "lepton": len(lepton_jpeg_python.compress_bytes(data)),
        "hybridwebp": len(hybridwebp.encode(jpeg, lossless=True)),
    }
    points = rows(Path("report/points.csv"))
    assert {each["codec"]: int(each["bytes"]) for each in points[:4]} == sizes
    assert [each["codec"] for each in points[4:]] == ["png", "webp", "hybridwebp"]
    page = Path("report/index.html").read_text("utf-8")
    change = f"{100 * sizes['hybridwebp'] / sizes['lepton'] - 100:+.2f}%"
    assert all(change in text for text in (printed, page))
    ids = re.findall(r' id="(.+?)"', page)
    assert len(ids) == len({*ids})
    assert {*re.findall(r'href="#(.+?)"', page)} <= {*ids}
    assert_redraws_the_same()


def test_lepton_runs_only_if_it_is_installed(monkeypatch):
    monkeypatch.setattr(codecs, "find_spec", lambda _: None)
    SMALL.save("photo.jpg")
    assert "lepton" not in compare("photo.jpg", "--range", "lossless")
    assert_one_line(
        run("compare", "photo.jpg", "--range=lossless", "--codecs=lepton"), "pip install"
    )


def test_every_mode_and_shape_comes_back_exact_from_every_lossless_codec():
    clear = noise(9, 7, channels=4)
    clear.putalpha(clear.getchannel("A").point(lambda level: level & 128))
    Path("in").mkdir()
    for mode in ("L", "LA", "RGB", "RGBA"):
        for size in ((9, 7), (1, 1), (3, 5), (5, 3)):
            clear.convert(mode).crop((0, 0, *size)).save(f"in/{mode}{size}.png")
    assert "64 files measured" in compare("in", "--range", "lossless")


def test_a_change_under_a_transparent_pixel_is_a_failure(monkeypatch):
    decode = codecs.Variant.decode

    def careless(self, data):
        image = decode(self, data)
        image.putpixel((1, 1), (9, 9, 8, 0))
        return image

    monkeypatch.setattr(codecs.Variant, "decode", careless)
    Image.new("RGBA", (4, 4), (9, 9, 9, 0)).save("clear.png")
    result = run("compare", "clear.png", "--range", "lossless", "--cache", "cache")
    assert_one_line(result, "clear.png: hybridwebp: not lossless: it changed 1 sample")
    assert points_of("hybridwebp", "clear.png") == []


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--range lossless --codecs avif", "png, webp, jxl"),
        ("--range lossless --ssimulacra2", "nothing to score"),
        ("--range lossless --reference vtm.json", "--reference"),
        ("--range lossless --profile paper", "paper"),
        ("--set tune=loud", "psnr"),
        ("--set chroma=444 --profile paper", "chroma"),
    ],
)
def test_settings_that_do_not_go_together_get_one_line(options, words):
    assert_one_line(run("compare", "small.png", "--cache", "cache", *options.split()), words)
    assert not Path("report").exists()
