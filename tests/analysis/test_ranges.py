"""compare beyond its defaults: other ranges, and slower or otherwise tuned codecs."""

import io
from pathlib import Path

import imagecodecs
import numpy as np
import pytest
from PIL import Image

from hybridwebp.analysis.compare import report, sweep
from hybridwebp.analysis.shared.metrics import ssimulacra2
from tests.support.command_line import succeed
from tests.support.pictures import photo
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
    page = Path("report/index.html").read_bytes()
    assert compare_again() == page


def compare_again():
    succeed("compare", "--redraw", "report/results.json", "-o", "again")
    return Path("again/index.html").read_bytes()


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
