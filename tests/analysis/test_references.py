"""compare --reference."""

import json
from pathlib import Path
from xml.etree import ElementTree

import bjontegaard
import pytest

from hybridwebp.analysis.compare import report, sweep
from hybridwebp.analysis.compare.references import read_references
from tests.support.command_line import assert_one_line, run, succeed
from tests.support.pictures import photo
from tests.support.reports import load, rows

LONG = {"bpp": [0.1, 0.3, 0.7, 1.4, 2.6, 4.5, 8], "psnr-rgb": [22, 26, 30, 34, 38, 42, 46]}


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    photo(64, 48).save("a.png")
    photo(64, 48, "coffee").save("b.png")


@pytest.fixture
def _no_plots(monkeypatch):
    monkeypatch.setattr(report, "plan_plots", lambda _: [])


def write(document, name="curve.json"):
    Path(name).write_text(json.dumps(document))
    return Path(name)


def compare(*options):
    return run("compare", "a.png", "b.png", "--codecs", "webp", "--cache", "cache", *options)


def rates():
    table = rows(Path("report/reference_rates.csv"))
    return {(row["codec"], row["against"]): row for row in table if row["metric"] == "psnr_rgb"}


def test_a_reference_is_drawn_and_compared_by_the_mean_curves(monkeypatch):
    plan_plots = report.plan_plots
    monkeypatch.setattr(report, "plan_plots", lambda summary: [next(plan_plots(summary))])
    name = "_<b>VVC</b>"
    printed = compare("--reference", write({"name": name, "results": LONG})).stdout
    webp, own = (load(path)["results"] for path in sorted(Path("report/compressai").iterdir()))
    page = Path("report/index.html").read_text("utf-8")
    for pair, (anchor, test) in {
        (name, "webp"): (webp, LONG),
        ("hybridwebp", name): (LONG, own),
    }.items():
        curves = anchor["bpp"], anchor["psnr-rgb"], test["bpp"], test["psnr-rgb"]
        expected = bjontegaard.bd_rate(*curves, "pchip", False, min_overlap=0)
        assert float(rates()[pair]["mean_curve_bd_rate_percent"]) == pytest.approx(expected)
        assert all(f"{expected:+.2f}%" in text for text in (printed, page))
    assert all("from the mean curves" in text for text in (printed, page))
    assert name not in page
    plot = ElementTree.parse("report/plots/mean-psnr_rgb.svg").getroot()
    assert f"{name} (reference)" in plot.itertext()


@pytest.mark.usefixtures("_no_plots")
def test_redrawing_keeps_a_reference_or_takes_another_and_a_new_run_drops_it():
    compare("--reference", write(LONG))
    Path("curve.json").unlink()
    succeed("compare", "--redraw", "report/results.json")
    assert rates().keys() == {("curve", "webp"), ("hybridwebp", "curve")}
    far = write({"bpp": [9, 10, 11, 12], "psnr": [60, 62, 64, 66]}, "far.json")
    printed = succeed("compare", "--redraw", "report/results.json", "--reference", far).stdout
    assert "the reference starts above the middle of the codec's range" in printed
    assert rates()["far", "webp"]["mean_curve_bd_rate_percent"] == "n/a"
    compare()
    assert not Path("report/reference_rates.csv").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_older_keys_other_encodings_and_shared_names_are_taken(encoding):
    lists = {"bpp": [2, "1"], "psnr": [40, 30], "ms-ssim": [0.99, 0.9], "decoding_time": [None]}
    for name in ("one", "two"):
        Path(name).write_text(json.dumps({"name": "VTM é", "results": lists}), encoding)
    first, second = read_references([Path("one"), Path("two"), Path("one")], ["psnr_rgb"])
    assert (first.name, second.name) == ("VTM é", "VTM é (two)")
    assert first.curve("psnr_rgb") == [(1, 30), (2, 40)]
    assert first.curve("ms_ssim") == [(1, pytest.approx(10)), (2, pytest.approx(20))]


@pytest.mark.parametrize(
    ("document", "words"),
    [
        ([], "object"),
        ({"results": {"psnr": [30]}}, '"bpp"'),
        ({"bpp": [1], "lpips": [0.1]}, '"psnr-rgb"'),
        ({"bpp": [1, 2], "psnr": [30]}, "2 sizes"),
        ({"bpp": [0], "psnr": [30]}, "positive"),
        ({"bpp": [], "psnr": []}, "positive"),
        ({"bpp": [1], "psnr": [float("nan")]}, "finite"),
        ({"bpp": [1], "psnr": ["nan"]}, "range"),
        ({"bpp": [1], "psnr": ["30,5"]}, '"psnr"'),
        ({"bpp": [1], "ms-ssim-rgb": [17.5]}, "decibels"),
    ],
)
def test_a_bad_reference_gets_one_line_before_anything_is_coded(monkeypatch, document, words):
    monkeypatch.setattr(sweep, "perform", lambda _: pytest.fail("something was coded"))
    assert_one_line(compare("--reference", write(document)), "curve.json", words)
    assert not Path("report").exists()
