import numpy as np
import pytest
from scipy.fft import dctn

from hybridwebp.analysis.energy.blocks import source_luma, stock_dc4_blocks
from hybridwebp.analysis.energy.compaction import Compaction, Settings, evaluate
from hybridwebp.analysis.shared.neighbourhood import neighbours_at
from hybridwebp.codec.trace import trace_stock_webp
from hybridwebp.engine import learn_graph
from tests.support.command_line import assert_one_line, run
from tests.support.pictures import flat, photo
from tests.support.reports import load

PICTURE = photo(94, 77)
PIXELS = np.asarray(PICTURE)


def test_the_statistics_of_a_worked_example():
    coefficients = np.zeros((2, 16))
    coefficients[0, 5], coefficients[1, [2, 9]] = 7, (-1, 1)
    result = Compaction.of_coefficients(coefficients)
    assert result.cumulative_energy == [75] + [100] * 15
    assert result.mean_cumulative_energy == 100 - 25 / 16
    assert result.average_standard_deviation == 25 / 16


def test_source_luma_is_what_libwebp_codes():
    decoded = trace_stock_webp(PICTURE, 100, 4).luma[:77, :94]
    error = decoded.astype(int) - source_luma(PIXELS)
    assert abs(error.mean()) < 0.1
    assert abs(error).max() <= 3


@pytest.mark.parametrize("options", [{}, {"solver": "lagrangian"}, {"rho": 8}])
def test_agrees_with_a_block_by_block_computation(options):
    trace, source = trace_stock_webp(PICTURE, 75, 4), source_luma(PIXELS).astype(int)
    padded = np.pad(trace.luma.astype(int), ((1, 0), (1, 0)), constant_values=((127, 0), (129, 0)))
    expected, bases = {"DCT": [], "Hybrid K=4 M=45": []}, {}
    for y, x in 4 * np.argwhere(trace.dc4[: 77 // 4, : 94 // 4]):
        level = (padded[y, x + 1 : x + 5].sum() + padded[y + 1 : y + 5, x].sum() + 4) // 8
        residual = source[y : y + 4, x : x + 4] - level
        if (corner := (int(x & ~15), int(y & ~15))) not in bases:
            bases[corner] = learn_graph(neighbours_at(trace, *corner).covariance, **options).basis
        expected["DCT"].append(dctn(residual, norm="ortho").ravel())
        expected["Hybrid K=4 M=45"].append(bases[corner] @ residual.ravel())
    result = evaluate(PIXELS, Settings(**options))
    assert result.blocks == len(expected["DCT"]) > 50
    for name, rows in expected.items():
        curve = Compaction.of_coefficients(np.array(rows)).cumulative_energy
        assert result.transforms[name].cumulative_energy == pytest.approx(curve, abs=0.05)


def test_each_reading_of_the_local_mean():
    decoded = trace_stock_webp(PICTURE, 75, 4).luma
    block, above = source_luma(PIXELS)[20:24, 36:40].ravel(), decoded[16:20, 36:40].mean()
    plain = stock_dc4_blocks(PIXELS, 75, 4, "none")
    residual = plain.residuals[5, 9]
    for reading, expected in {
        "level": block - above,
        "literal": residual - above,
        "residual": residual - plain.mimicked[4, 9].mean(),
        "own": block - block.mean(),
    }.items():
        assert stock_dc4_blocks(PIXELS, 75, 4, reading).residuals[5, 9] == pytest.approx(expected)


def test_the_command_prints_and_writes_and_goes_on_past_bad_pictures(tmp_path):
    PICTURE.save(tmp_path / "a$b$.png")
    flat(colour=(128, 128, 128)).save(tmp_path / "flat.png")
    (tmp_path / "broken.png").write_text("no")
    options = "--K", "7,16", "--samples", "4,10", "--local-mean", "-o", tmp_path / "out"
    result = run("energy", tmp_path, *options)
    document = load(tmp_path / "out/energy.json")
    expected = evaluate(PIXELS, Settings(K=(7,), samples=(4, 10), local_mean="level")).transforms
    written = document["pictures"]["a$b$.png"]["transforms"]
    assert result.exit_code == 1
    assert list(document["skipped"]) == ["broken.png", "flat.png"]
    assert len(result.stderr.splitlines()) == 2
    assert list(written) == list(expected)
    for name, figures in expected.items():
        assert written[name]["cumulative_energy"] == figures.cumulative_energy
        assert f"{figures.average_standard_deviation:.2f}" in result.stdout
    assert len(list((tmp_path / "out/plots").iterdir())) == 4


@pytest.mark.parametrize("option", [("--K", "17"), ("--samples", "0"), ("--rho", "nan")])
def test_bad_options_get_one_line(tmp_path, option):
    assert_one_line(run("energy", "a.png", "-o", tmp_path / "out", *option), option[0][2:])


@pytest.mark.parametrize(
    "command", [["energy"], ["compare", "--codecs", "webp", "--cache", "cache"]]
)
def test_a_guess_of_the_input_path_is_passed_on(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("hybridwebp.analysis.compare.report.plan_plots", lambda _: [])
    PICTURE.convert("F").save("levels.tif")
    result = run(*command, "levels.tif")
    assert result.exit_code == 0
    assert "Warning: levels.tif: the range of the samples is ambiguous" in result.stderr
