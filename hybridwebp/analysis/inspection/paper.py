"""Reads a trace of the paper profile."""

import numpy as np

from hybridwebp.analysis.inspection.views import Labels, MacroblockGraph
from hybridwebp.analysis.shared.neighbourhood import neighbours_at
from hybridwebp.codec.engine_choice import Engine
from hybridwebp.codec.trace import VP8_MODES, Trace
from hybridwebp.engine import LearnedGraph, learn_graph
from hybridwebp.engine.callbacks import own_engine
from hybridwebp.engine.learner import ordered_variances
from hybridwebp.format.header import Flag, Header
from hybridwebp.native.binding import Request
from hybridwebp.text import counted


def _hooked_transform(header: Header) -> str:
    if header.flags & Flag.OWN_ENGINE:
        return "Own engine"
    return {0: "KLT", 16: f"Fixed {header.paper().model.upper()}"}.get(
        header.K, f"Hybrid K={header.K}"
    )


class PaperAdapter:
    def modes(self, trace: Trace) -> Labels:
        names = tuple(f"{mode}{size}" for size in (4, 16) for mode in VP8_MODES[size])
        return Labels(names, trace.modes + len(VP8_MODES[4]) * (trace.sizes == 16))

    def transforms(self, trace: Trace) -> Labels:
        names = _hooked_transform(trace.header), "DCT", "DCT and WHT", "No residual"
        cells = np.select([~trace.coded, trace.dc4, trace.sizes == 4], [3, 0, 1], 2)
        return Labels(names, cells)

    def graph_at(self, trace: Trace, engine: Engine, x: int, y: int) -> MacroblockGraph:
        header, options, seen = trace.header, trace.header.paper(), neighbours_at(trace, x, y)
        learned = seen.covariance.any()
        users = (trace.dc4 & trace.coded)[y // 4 : y // 4 + 4, x // 4 : x // 4 + 4].sum()
        note = f"{counted(len(seen.residuals), 'neighbouring block')} to learn from"
        note += ", all flat" if len(seen.residuals) and not learned else ""
        note += f"; the basis codes {users} of the 16 blocks"
        if engine.function:
            request = Request(x, y, seen.has_left, seen.has_top, seen.window.tobytes(), b"")
            answer = own_engine(engine.function, engine.name, header)(request)
            basis = np.frombuffer(answer, np.float32).reshape(16, 16)
            graph = LearnedGraph(basis, ordered_variances(seen.covariance, basis))
            return MacroblockGraph(graph, ("engine",) * 16, note)
        graph = learn_graph(
            seen.covariance, K=header.K, model=options.model, solver=options.solver, rho=options.rho
        )
        kept = header.K if learned else 16
        origins = (options.model.upper(),) * kept + ("learned",) * (16 - kept)
        return MacroblockGraph(graph, origins, note)
