import io
import json
import os
import re
import shutil
import subprocess
from html import unescape
from pathlib import Path
from xml.etree import ElementTree

import bjontegaard
import numpy as np
import pytest
from PIL import Image

import hybridwebp
from hybridwebp.analysis.compare import sweep
from hybridwebp.analysis.compare.codecs import JpegXl, PillowCodec, Variant
from hybridwebp.analysis.compare.headline import print_headline
from hybridwebp.analysis.compare.plots import draw, plan_plots
from hybridwebp.analysis.compare.results import read_results
from hybridwebp.analysis.compare.summary import Summary
from hybridwebp.analysis.compare.variants import choose_variants
from tests.support.command_line import assert_one_line, run
from tests.support.pictures import flat, photo, psnr
from tests.support.reports import load, rows

ODD_NAME = '=1+$\\frac{$<b id="odd">&\'\u202f.png'
PICTURES = {ODD_NAME: photo(192, 176), "cat.png": photo(176, 176, "chelsea")}


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A folder with a default comparison of two pictures and a broken one."""
    home = tmp_path_factory.mktemp("compare")
    (home / "in").mkdir()
    for name, picture in PICTURES.items():
        picture.save(home / "in" / name)
    (home / "in/broken.png").write_bytes(b"\x89PNG not really")
    result = run("compare", home / "in", "-o", home / "report", "--cache", home / "cache")
    (home / "printed").write_text(result.stdout)
    assert_one_line(result, "broken.png")
    return home


@pytest.fixture
def no_coding(monkeypatch):
    for owner in (PillowCodec, JpegXl, Variant):
        monkeypatch.setattr(owner, "encode", lambda *_: pytest.fail("something was coded"))


def test_points_are_real_files_really_decoded(home):
    points = {
        (row["codec"], row["quality"]): row
        for row in rows(home / "report/points.csv")
        if row["image"] == "cat.png"
    }
    assert {codec for codec, _ in points} == {
        "webp",
        "jpeg",
        "avif",
        "avif-psnr",
        "jxl",
        "hybridwebp",
    }
    picture, webp = PICTURES["cat.png"], io.BytesIO()
    picture.save(webp, "WEBP", quality=75, method=6)
    ours = hybridwebp.encode(picture, quality=75)
    files = {
        "webp": (webp.getvalue(), Image.open(webp)),
        "hybridwebp": (ours, hybridwebp.decode(ours)),
    }
    for codec, (data, decoded) in files.items():
        point = points[codec, "75"]
        assert int(point["bytes"]) == len(data)
        assert float(point["bpp"]) == pytest.approx(8 * len(data) / 176**2)
        assert float(point["psnr_rgb"]) == pytest.approx(psnr(picture, decoded))


def test_the_headline_is_the_mean_of_each_pictures_bd_rate(home):
    points = load(home / "report/results.json")["points"]

    def columns(image, codec):
        own = [point for point in points if (point["image"], point["codec"]) == (image, codec)]
        return [point["bytes"] for point in own], [point["scores"]["psnr_rgb"] for point in own]

    mean = np.mean(
        [
            bjontegaard.bd_rate(
                *columns(image, "webp"), *columns(image, "jpeg"), "pchip", min_overlap=0
            )
            for image in PICTURES
        ]
    )
    summary = Summary(read_results(home / "report/results.json"))
    assert summary.changes["jpeg"]["psnr_rgb"].mean == pytest.approx(mean)
    assert re.search(rf"jpeg +{re.escape(f'{mean:+.2f}%')}", (home / "printed").read_text("utf-8"))
    assert f">{mean:+.2f}%<" in (home / "report/index.html").read_text("utf-8")


def altered(home, codec, psnr_rgb, shrink=1):
    """The summary, had that codec's files of the cat scored and shrunk like this."""
    results = read_results(home / "report/results.json")
    for point in results.points:
        if (point.image, point.codec) == ("cat.png", codec):
            point.bpp, point.scores["psnr_rgb"] = point.bpp / shrink, psnr_rgb
    return Summary(results)


def test_every_mean_leaves_out_a_picture_that_one_codec_has_no_figure_for(home):
    for row in altered(home, "jpeg", 10).changes.values():
        changes = row["psnr_rgb"]
        assert (changes.mean, changes.coverage) == (changes.scored[ODD_NAME], "1 of 2")
        assert row["psnr_luma"].coverage == ""


def test_an_exact_file_that_is_the_smallest_wins(home, capsys):
    summary = altered(home, "hybridwebp", None, shrink=2)
    column = {codec: row["psnr_rgb"] for codec, row in summary.changes.items()}
    assert min(column, key=lambda codec: column[codec].scored["cat.png"]) == "hybridwebp"
    print_headline([summary], Path())
    printed = capsys.readouterr().out
    assert re.search(rf"hybridwebp +<{column['hybridwebp'].mean:.2f}%", printed)
    assert "cat.png, RGB PSNR: an upper bound, since a file is exact (hybridwebp)" in printed


def test_an_exact_file_shows_in_its_pictures_plot(home):
    plots = plan_plots(altered(home, "hybridwebp", None))
    plot = next(plot for plot in plots if plot.image == "cat.png")
    assert b"hybridwebp, exact" in draw(plot)[f"{plot.stem}.svg"]


def test_size_is_plotted_against_both_times(home):
    results = read_results(home / "report/results.json")
    summary = Summary(results)
    plots = {Path(plot.stem).name: plot for plot in plan_plots(summary) if plot.is_of_time}
    assert len(plots) == 4
    own = [point for point in results.points if point.codec == "hybridwebp"]
    megapixels = 4 * (192 * 176 + 176 * 176) / 1e6
    for step, metric in (("encode", "psnr_rgb"), ("decode", "ms_ssim")):
        curves = plots[f"time-{step}-{metric}"].curves
        time = 1000 * sum(getattr(point, f"{step}_seconds") for point in own) / megapixels
        assert curves["hybridwebp"] == [
            (pytest.approx(time), summary.changes["hybridwebp"][metric].mean)
        ]
        assert curves["webp"][0][1] == 0
    assert "Time to decode, at equal RGB PSNR" in (home / "report/index.html").read_text("utf-8")


def test_the_report_states_settings_versions_and_failures(home):
    results, page = (
        load(home / "report/results.json"),
        (home / "report/index.html").read_text("utf-8"),
    )
    codecs = {codec["name"]: codec for codec in results["codecs"]}
    assert codecs["avif-psnr"]["settings"]["advanced"] == {"tune": "psnr"}
    assert Image.__version__ in codecs["webp"]["build"]
    assert [failure["image"] for failure in results["failures"]] == ["broken.png"]
    assert all(words in page for words in ("method=6", "speed=6", "effort=7", "broken.png"))
    links = set(re.findall(r'(?:src|href)="(?!data:|#)([^"]*)', page))
    files = (path for kind in ("csv", "json") for path in (home / "report").rglob(f"*.{kind}"))
    assert links == {path.relative_to(home / "report").as_posix() for path in files}


def test_compressai_files_hold_parallel_means(home):
    files = [load(path) for path in sorted((home / "report/compressai").iterdir())]
    lists, points = files[0]["results"], load(home / "report/results.json")["points"]
    first = [point for point in points if (point["codec"], point["quality"]) == ("webp", 25)]
    assert (len(files), files[0]["name"]) == (6, "webp")
    assert "method=6" in files[0]["description"]
    assert {len(lists[key]) for key in ("bpp", "psnr-rgb", "ms-ssim-rgb")} == {4}
    assert lists["bpp"][0] == pytest.approx(np.mean([point["bpp"] for point in first]))
    assert lists["ms-ssim-rgb"][0] == pytest.approx(
        np.mean([p["scores"]["ms_ssim"] for p in first])
    )


def test_the_visual_shows_decoded_files_of_matched_size(home):
    visual = read_results(home / "report/results.json").visuals[-1]
    target = visual.matches["webp"].measurement.bytes
    assert len(visual.matches) == 6
    for match in visual.matches.values():
        assert match.measurement.bytes == pytest.approx(target, rel=0.06)
        shown = psnr(PICTURES[visual.image], Image.open(io.BytesIO(match.crop)))
        assert shown == pytest.approx(match.measurement.score("psnr_rgb"))


def test_a_file_name_stays_text(home):
    assert ODD_NAME not in (home / "report/index.html").read_text("utf-8")
    for name in ("points.csv", "bd_rates.csv"):
        assert {row["image"] for row in rows(home / "report" / name)} == {f"'{ODD_NAME}", "cat.png"}
    plot = next((home / "report/plots").glob("01-*psnr_rgb.svg"))
    assert ODD_NAME in ElementTree.parse(plot).getroot().itertext()
    assert Image.open(plot.with_suffix(".png")).format == "PNG"


def test_redrawing_needs_only_the_results(home, tmp_path, no_coding):
    text = (home / "report/results.json").read_text("utf-8")
    (tmp_path / "saved.json").write_text(text, encoding="utf-16")
    assert run("compare", "--redraw", tmp_path / "saved.json").exit_code == 0
    files = [path for path in (home / "report").rglob("*") if path.is_file()]
    assert len(files) == 4 + 6 + 2 * (3 * 3 + 4)
    for path in files:
        assert (tmp_path / path.relative_to(home / "report")).read_bytes() == path.read_bytes()


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda text: text[:900], "line"),
        (lambda text: "[]", "object"),
        (lambda text: text.replace('"width": 192', '"width": 0'), "$.pictures[0].width"),
        (lambda text: text.replace('"name": "jpeg"', '"name": "gif"'), "jpeg"),
        (lambda text: text.replace("compare 1", "compare 2"), "format"),
        (lambda text: text.replace('"format"', '"range": "wide", "format"'), "wide"),
    ],
)
def test_bad_results_get_one_line(home, tmp_path, damage, words):
    (tmp_path / "bad.json").write_text(damage((home / "report/results.json").read_text("utf-8")))
    assert_one_line(run("compare", "--redraw", tmp_path / "bad.json"), "bad.json", words)
    assert [path.name for path in tmp_path.iterdir()] == ["bad.json"]


def test_curves_without_a_bd_rate_are_marked_and_old_plots_go(home, tmp_path):
    shutil.copytree(home / "report", tmp_path / "report")
    (tmp_path / "report/plots/mine.png").write_bytes(b"mine")
    flat(colour=(128, 128, 128)).save(tmp_path / "grey.png")
    options = "--codecs", "jpeg", "-o", tmp_path / "report", "--cache", tmp_path / "cache"
    result = run("compare", tmp_path / "grey.png", *options)
    assert result.exit_code == 0
    assert "infinite" in result.stdout
    assert "176 pixels" in (tmp_path / "report/index.html").read_text("utf-8")
    assert {row["bd_rate_percent"] for row in rows(tmp_path / "report/bd_rates.csv")} == {"n/a"}
    assert "inf" in {row["psnr_rgb"] for row in rows(tmp_path / "report/points.csv")}
    assert load(tmp_path / "report/results.json")["failures"] == []
    assert not list((tmp_path / "report/plots").glob("*cat*"))
    assert (tmp_path / "report/plots/mine.png").read_bytes() == b"mine"


def test_someone_elses_page_is_not_replaced(home, tmp_path, no_coding):
    (tmp_path / "index.html").write_text("mine")
    assert_one_line(run("compare", home / "in", "-o", tmp_path), "index.html", "-o")
    assert (tmp_path / "index.html").read_text("utf-8") == "mine"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--K", "4,17"], "0 to 16"),
        (["--codecs", "gif"], "gif"),
        (["--set", "colour=red"], "rho"),
        (["--engine", "nowhere:learn"], "cannot load"),
        (["--set", "rho=1", "--profile", "graph"], "--profile paper"),
        (["--codecs", "png"], "--range web"),
        (["--redraw", "results.json"], "--redraw"),
    ],
)
def test_bad_options_get_one_line(home, tmp_path, options, words):
    places = "-o", tmp_path / "report", "--cache", tmp_path / "cache"
    assert_one_line(run("compare", home / "in", *places, *options), words)
    assert not (tmp_path / "report").exists()


def test_variants_are_every_combination_and_take_the_profile_that_they_need():
    variants = choose_variants(
        "web", {"engine": ["native", "mine:learn"], "K": [0, 4], "method": []}
    )
    assert {variant.name: variant.settings["profile"] for variant in variants} == {
        "hybridwebp native K=0": "graph",
        "hybridwebp native K=4": "graph",
        "hybridwebp mine:learn K=0": "graph",
        "hybridwebp mine:learn K=4": "graph",
    }
    assert next(choose_variants("web", {"rho": [2]})).settings["profile"] == "paper"
    (own,) = choose_variants("web", {"profile": ["paper"], "engine": ["mine:learn"]})
    assert (own.name, own.settings["profile"]) == ("hybridwebp paper mine:learn", "paper")


def test_nothing_readable_leaves_no_report(home, tmp_path, monkeypatch):
    monkeypatch.setattr(sweep, "perform", lambda _: pytest.fail("something was coded"))
    places = "-o", tmp_path / "report", "--cache", tmp_path / "cache"
    assert_one_line(run("compare", tmp_path / "absent.png", *places), "absent.png")
    assert not (tmp_path / "report").exists()


@pytest.mark.parametrize("width", [375, 1280])
def test_the_page_works_in_chromium(home, tmp_path, width):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium and not os.environ.get("CI"):
        pytest.skip("no chromium")
    assert chromium, "CI needs chromium"
    driver = Path(__file__).with_name("report_driver.js").read_text("utf-8")
    page = (home / "report/index.html").read_text("utf-8")
    (tmp_path / "page.html").write_text(
        page.replace("</head>", f"<script>{driver}</script></head>")
    )
    # A window cannot be as narrow as a phone, but a frame can.
    (tmp_path / "frame.html").write_text(
        "<script>onmessage = (event) => (document.title = JSON.stringify(event.data))</script>"
        f'<iframe src="page.html" width="{width}" height="800"></iframe>'
    )
    flags = (
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
        "--disable-component-update --disable-sync --virtual-time-budget=20000 --dump-dom"
    )
    command = [chromium, *flags.split(), f"--user-data-dir={tmp_path / 'profile'}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")
    command.append((tmp_path / "frame.html").as_uri())
    dom = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    assert json.loads(unescape(re.search("<title>(.*)</title>", dom)[1])) == {
        "errors": [],
        "overflows": False,
        "brokenImages": 0,
        "injected": False,
        "firstPair": ["webp", "hybridwebp"],
        "chosen": "jpeg",
        "sidesDiffer": True,
        "sidesAlign": True,
        "zoomedWidth": 8 * 176,
        "panned": 30,
        "split": 20,
    }
