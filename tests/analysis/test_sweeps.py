"""Long runs of compare: the cache, interruption, worker processes and Dask."""

import sys

import pytest
from distributed import LocalCluster

from hybridwebp.analysis.compare import builds, codecs, report, sweep
from hybridwebp.analysis.shared import parallel
from tests.support.command_line import assert_one_line, run
from tests.support.pictures import photo
from tests.support.reports import load

ENGINE = """
from hybridwebp.engine import model_basis
def learn(neighbours):
    return model_basis("{}")
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(report, "plan_plots", lambda _: [])  # Slower than all the rest.
    photo(64, 48).save("a.png")
    return tmp_path


def compare(*options, picture="a.png", cache="cache", cores=1):
    return run("compare", picture, "--codecs", "webp", "--cache", cache, *options, cores=cores)


def reused(*options, **where):
    result = compare(*options, **where)
    assert result.exit_code == 0, result.output
    return int(result.stdout.split()[3])


def untimed(folder):
    results = load(folder / "report/results.json")
    matches = [match for visual in results["visuals"] for match in visual["matches"].values()]
    for measurement in results["points"] + [match["measurement"] for match in matches]:
        del measurement["encode_seconds"], measurement["decode_seconds"]
    return results


def test_the_cache_goes_by_content_settings_and_build(folder, monkeypatch):
    assert (reused(), reused()) == (0, 8)
    photo(64, 48).save("renamed.bmp")
    assert reused(picture="renamed.bmp") == 8
    assert reused("--K", "1") == 4
    monkeypatch.setattr(builds, "codec_digest", lambda: "rebuilt")
    assert reused() == 4
    for entry in (folder / "cache").iterdir():
        entry.write_bytes(entry.read_bytes()[:30])
    assert reused() == 0
    photo(64, 48, "coffee").save("a.png")
    assert reused() == 0


@pytest.mark.parametrize("name", ["_native.abi3.so", "models/1.bin", "engine/learner.py"])
def test_each_part_of_the_codec_is_in_its_build(folder, name):
    part = folder / name
    part.parent.mkdir(exist_ok=True)
    digests = set()
    for content in (b"one", b"two"):
        part.write_bytes(content)
        digests.add(builds.codec_digest(folder))
    assert len(digests) == 2


def test_a_changed_engine_misses_the_cache_and_redrawing_never_runs_it(folder):
    engine = "--engine", "mine.py:learn"
    (folder / "mine.py").write_text(ENGINE.format("adst"))
    assert (reused(*engine), reused(*engine)) == (0, 8)
    before = untimed(folder)["points"]
    (folder / "mine.py").write_text(ENGINE.format("dct"))
    assert reused(*engine) == 4
    assert untimed(folder)["points"] != before
    (folder / "its_helper.py").write_text("")
    assert reused(*engine) == 4
    (folder / "mine.py").write_text("open('ran', 'w')")
    assert run("compare", "--redraw", "report/results.json").exit_code == 0
    assert not (folder / "ran").exists()


def test_a_failing_engine_is_reported_and_the_rest_go_on(folder):
    (folder / "mine.py").write_text("def learn(neighbours): 1 / 0")
    result = compare("--engine", "mine.py:learn", "--engine", "native")
    assert_one_line(result, "a.png", "ZeroDivisionError")
    assert len(untimed(folder)["points"]) == 8
    assert len(list((folder / "report/compressai").iterdir())) == 2


def test_an_interrupted_run_resumes(folder, monkeypatch):
    perform, done = sweep.perform, []

    def interrupt(task):
        done.append(task)
        if len(done) == 6:
            raise KeyboardInterrupt
        return perform(task)

    monkeypatch.setattr(sweep, "perform", interrupt)
    assert compare().exit_code == 130
    assert not (folder / "report").exists()
    assert reused() == 5


def test_worker_processes_and_dask_give_the_same_results(folder, monkeypatch):
    options = "--K", "0,16", "--ssimulacra2"
    assert reused(*options, cores=2) == 0
    local = untimed(folder)
    assert "ssimulacra2" in local["points"][0]["scores"]
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
    with cluster:
        scheduler = "--scheduler", cluster.scheduler_address
        monkeypatch.setattr(codecs.Peer, "encode", lambda *_: pytest.fail("coded locally"))
        assert reused(*options, *scheduler, cache="another") == 0
        assert untimed(folder) == local
        monkeypatch.setattr(builds, "codec_digest", lambda: "rebuilt")
        assert_one_line(compare(*scheduler), "Dask worker", "rebuilt")
    monkeypatch.setattr(parallel, "CONNECT_SECONDS", 0.2)
    assert_one_line(compare(*scheduler), "cannot reach")


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert_one_line(compare("--scheduler", "anywhere"), "dask[distributed]")
    monkeypatch.setattr(codecs, "package_version", lambda _: "not installed")
    assert "jxl" not in [peer.name for peer in codecs.choose_peers(None)]
    assert_one_line(compare("--codecs", "jxl"), "pillow-jxl-plugin")
