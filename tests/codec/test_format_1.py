"""The frozen decoder of format 1's graph profile, beyond its conformance files."""

from pathlib import Path

import numpy as np
import pytest

import hybridwebp
from hybridwebp import DecodeError
from hybridwebp.analysis.inspection.graph import LEARNED
from hybridwebp.codec.trace import trace_file
from hybridwebp.engine import callbacks
from tests.support import container

DATA = (Path(__file__).parents[1] / "reference" / "format_1" / "learned-tiles.hwebp").read_bytes()


def test_any_bytes_are_safe_to_decode():
    file, random = container.read(DATA), np.random.default_rng(0)
    patterns = [bytes([value]) * 9000 for value in (0, 85, 254, 255)] + [b"\xfe" + b"\xff" * 9000]
    for tile in patterns + [random.bytes(size) for size in random.integers(0, 20000, 40)]:
        with pytest.raises(DecodeError, match="damaged"):
            hybridwebp.decode(container.write(container.Container(file.header, [tile] * 3)))


def test_inspect_is_given_the_graph_that_the_codec_learned(monkeypatch):
    seen, engine = {}, callbacks.python_engine

    def spy(header):
        def learn(request):
            seen.setdefault((request.x, request.y), []).append(request.covariance)
            return engine(header)(request)

        return learn

    monkeypatch.setattr(callbacks, "python_engine", spy)
    trace = trace_file(DATA, "python")
    small = (trace.sizes == 4) | (trace.modes != LEARNED)
    places = [(x, y) for x, y in seen if small[y // 4 :, x // 4 :][:4, :4].all()]
    assert any(y >= 80 for _, y in places)
    for x, y in places:
        shown = np.frombuffer(trace.job.learned_graph(trace.frame, x, y), np.float32)[:256]
        assert [(shown * np.float32(2**16)).tobytes()] == seen[x, y]
