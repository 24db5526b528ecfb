import os
import signal
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import hybridwebp
from hybridwebp import EngineError, OptionError
from hybridwebp.engine import learn_graph, model_basis
from hybridwebp.native.encoding import Encoding
from tests.support import container, pictures

EXAMPLE = f"{Path(__file__).parents[2] / 'examples' / 'klt_engine.py'}:shrunk_klt"
PHOTO = pictures.photo(64, 48)


def encode(image=PHOTO, **settings):
    return hybridwebp.encode(image, profile="paper", **settings)


@pytest.mark.parametrize(
    "settings",
    [
        *({"K": K} for K in (0, 1, 7, 15, 16)),
        *({"method": method} for method in range(7)),
        *({"samples": samples} for samples in (1, 4, 17, 48)),
        {"model": "dct", "quality": 20},
        {"solver": "lagrangian"},
        {"rho": 0.3},
        {"solver": "lagrangian", "rho": 4, "K": 9, "samples": 5},
    ],
    ids=str,
)
def test_both_engines_write_and_read_the_same(settings):
    data = encode(**settings)
    assert encode(engine="python", **settings) == data
    assert hybridwebp.decode(data, engine="python").tobytes() == hybridwebp.decode(data).tobytes()
    assert {key: hybridwebp.info(data)[key] for key in settings} == pytest.approx(settings)


@pytest.mark.parametrize("method", [0, 4, 6])
def test_an_own_engine_can_restate_the_codec_with_one_call_per_macroblock(method):
    places = []

    def hybrid(neighbours):
        places.append((neighbours.x, neighbours.y))
        assert not neighbours.window[17:, 17:].any()
        return learn_graph(neighbours.covariance, K=neighbours.K).basis

    data = encode(engine=hybrid, method=method)
    assert container.read(data).tiles == container.read(encode(method=method)).tiles
    places.clear()
    hybridwebp.decode(data, engine=hybrid)
    assert len(places) == len(set(places)) > 0


def test_the_example_engine_round_trips_and_is_required():
    data = encode(engine=EXAMPLE)
    assert pictures.psnr(PHOTO, hybridwebp.decode(data, engine=EXAMPLE)) > 30
    assert hybridwebp.info(data)["engine"] == EXAMPLE
    with pytest.raises(EngineError, match=r"needs the engine .*shrunk_klt"):
        hybridwebp.decode(data)
    with pytest.raises(EngineError, match="does not match the encoder's checksum"):
        hybridwebp.decode(data, engine=lambda _: model_basis("dct"))
    with pytest.raises(EngineError, match="omit --engine"):
        hybridwebp.decode(encode(), engine=EXAMPLE)


def test_a_file_never_imports_the_engine_that_it_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my_engine.py").write_text("import numpy\ndef pixels(_): return numpy.eye(16)\n")
    data = encode(engine="my_engine:pixels")
    del sys.modules["my_engine"]
    with pytest.raises(EngineError, match="my_engine:pixels"):
        hybridwebp.decode(data)
    assert "my_engine" not in sys.modules


@pytest.mark.parametrize(
    ("basis", "cause"),
    [
        (None, "shape"),
        (np.eye(4), "shape"),
        ([[1], [1, 2]], "not a 16x16 array"),
        (np.full((16, 16), np.nan), "finite"),
        (np.eye(16) * 1j, "real"),
        (np.ones((16, 16)), "not orthonormal"),
        (np.eye(16) * 1e200, "not orthonormal"),
    ],
)
def test_a_bad_basis_stops_the_work(basis, cause):
    with pytest.raises(EngineError, match=cause):
        encode(engine=lambda _: basis)


@pytest.mark.parametrize(
    ("raised", "seen"), [(ZeroDivisionError, EngineError), (KeyboardInterrupt, KeyboardInterrupt)]
)
def test_an_exception_stops_the_engine_at_once(raised, seen):
    calls = []

    def failing(neighbours):
        calls.append(neighbours)
        raise raised("oops")

    with pytest.raises(seen, match="oops"):
        encode(engine=failing)
    with pytest.raises(seen, match="oops"):
        hybridwebp.decode(encode(engine=EXAMPLE), engine=failing)
    assert len(calls) == 2


def test_ctrl_c_cancels_the_native_engine(monkeypatch):
    outcomes, finished = [], threading.Event()
    native_encode, cancel = Encoding.encode, Encoding.cancel
    cancelled = threading.Event()

    def interrupted(job, *arguments):
        os.kill(os.getpid(), signal.SIGINT)
        cancelled.wait(30)
        try:
            outcomes.append(native_encode(job, *arguments))
        except hybridwebp.HybridWebPError as error:
            outcomes.append(str(error))
        finished.set()

    monkeypatch.setattr(Encoding, "encode", interrupted)
    monkeypatch.setattr(Encoding, "cancel", lambda job: (cancel(job), cancelled.set()))
    with pytest.raises(KeyboardInterrupt):
        encode(solver="lagrangian", rho=1)
    finished.wait(30)
    assert outcomes == ["cancelled"]


@pytest.mark.parametrize(
    ("engine", "error"),
    [("fast", OptionError), ("no_such_module:f", EngineError), ("math:pi", EngineError)],
)
def test_an_unknown_engine_is_named(engine, error):
    with pytest.raises(error, match=engine):
        encode(engine=engine)


@pytest.mark.parametrize(
    "setting",
    [
        {"K": 17},
        {"K": 1.5},
        {"K": True},
        {"quality": float("nan")},
        {"quality": "75"},
        {"method": -1},
        {"model": "klt"},
        {"samples": 49},
        {"solver": "fast"},
        {"rho": -1},
        {"threads": 0},
    ],
    ids=str,
)
def test_a_bad_setting_is_named(setting):
    with pytest.raises(OptionError, match=next(iter(setting))):
        encode(**setting)
