"""Long runs of compare: the cache, interruption, worker processes and Dask."""

import subprocess
import sys
from contextlib import contextmanager

import pytest
from distributed import LocalCluster

from hybridwebp.analysis.compare import builds, codecs, ranges, report, sweep
from hybridwebp.analysis.shared import cluster
from tests.support.command_line import assert_one_line, run
from tests.support.pictures import photo
from tests.support.reports import load

ENGINE = """
from hybridwebp.engine import model_basis
def learn(neighbours):
    return model_basis("{}")
"""
DASK_NODE = """
import asyncio, logging, sys, distributed
role, address, *hidden = sys.argv[1:]
sys.modules.update(dict.fromkeys(hidden))
logging.disable()
async def serve():
    where = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    async with getattr(distributed, role)(*address.split(), **where) as node:
        print(node.address, flush=True)
        await node.finished()
asyncio.run(serve())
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
    engine = "--profile", "paper", "--engine", "mine.py:learn"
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
    (folder / "mine.py").write_text("import numpy\ndef learn(_):\n  numpy.linalg.inv([[0]])")
    result = compare("--engine", "mine.py:learn", "--engine", "native")
    assert_one_line(result, "a.png", "LinAlgError", "(mine.py, line 3)")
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
    options = "--K", "0,16"
    assert reused(*options, cores=2) == 0
    local = untimed(folder)
    dask = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
    with dask:
        scheduler = "--scheduler", dask.scheduler_address
        monkeypatch.setattr(codecs.PillowCodec, "encode", lambda *_: pytest.fail("coded locally"))
        assert reused(*options, *scheduler, cache="another") == 0
        assert untimed(folder) == local
        (folder / "later").mkdir()
        monkeypatch.chdir(folder / "later")  # The workers stay where they were started.
        (folder / "later/mine.py").write_text(ENGINE.format("dct"))
        result = compare(
            *scheduler, "--profile=paper", "--engine", "mine.py:learn", picture="../a.png"
        )
        assert_one_line(result, "a Dask worker", "mine.py", "install the same there")
        monkeypatch.chdir(folder)
        monkeypatch.setattr(builds, "codec_digest", lambda: "rebuilt")
        assert_one_line(compare(*scheduler), "Dask worker", "rebuilt")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    assert_one_line(compare(*scheduler), "cannot reach")


def test_workers_end_with_a_killed_parent():
    program = (
        "import os\n"
        "from hybridwebp.analysis.shared import parallel\n"
        "parallel.usable_cores = lambda: 2\n"
        "with parallel.local_pool() as pool:\n"
        "    print(*pool.run(abs, [-1]), flush=True)\n"
        "    os._exit(0)"
    )
    # The workers hold the pipe, so it ends only when they do.
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=30)
    assert result.stdout.strip() == b"(-1, 1)"


@contextmanager
def cluster_without(module, where):
    """Yields its address. Its scheduler and its worker, in turn, are processes of their own."""
    processes, address = [], ""
    try:
        for role in ("Scheduler", "Worker"):
            hidden = [module] if role == where else []
            command = [sys.executable, "-c", DASK_NODE, role, address, *hidden]
            processes.append(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
            listening = processes[-1].stdout.readline().strip()
            address = address or listening
        yield address
    finally:
        for process in processes:
            process.kill()
            process.communicate()


@pytest.mark.parametrize(
    ("module", "where"),
    [("hybridwebp", "Scheduler"), ("hybridwebp", "Worker"), ("ssimulacra2", "Worker")],
)
def test_a_dask_machine_that_lacks_a_package_is_named(folder, module, where):
    with cluster_without(module, where) as address:
        result = compare("--scheduler", address, "--ssimulacra2")
    line = assert_one_line(result, f"Dask {where.lower()}", f"install {module}", "127.0.0.1")
    assert (address in line) == (where == "Scheduler")
    assert not (folder / "report").exists()


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert_one_line(compare("--scheduler", "anywhere"), "dask[distributed]")
    monkeypatch.setitem(sys.modules, "ssimulacra2", None)
    assert_one_line(compare("--ssimulacra2"), "pip install ssimulacra2")
    assert "pip install ssimulacra2" in compare("--range", "high").stdout
    monkeypatch.setattr(codecs.features, "check", lambda feature: feature != "avif")
    peers = ranges.choose_peers("web", None)
    assert [peer.name for peer in peers if peer.kind == "still"] == ["webp", "jpeg", "jxl"]
    assert_one_line(compare("--codecs", "avif"), "a Pillow built with AVIF")
