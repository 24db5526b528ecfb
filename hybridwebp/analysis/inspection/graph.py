"""Reads a trace of format 1's graph profile."""

import numpy as np

from hybridwebp.analysis.inspection.views import Labels, MacroblockGraph
from hybridwebp.codec.engine_choice import Engine
from hybridwebp.codec.trace import Trace
from hybridwebp.engine import LearnedGraph
from hybridwebp.engine.learner import learn_with_variances

TRAINED, LEARNED = 32, 37  # kFlat and kLearned of csrc/legacy/tables.h, which is frozen.
UNTRAINED = ("Flat", "Vertical", "Horizontal", "TrueMotion", "Copy", "Learned")


class GraphAdapter:
    def modes(self, trace: Trace) -> Labels:
        names = (*UNTRAINED, *(f"Trained {mode}" for mode in range(TRAINED)))
        return Labels(names, (trace.modes + len(UNTRAINED)) % len(names))

    def transforms(self, trace: Trace) -> Labels:
        names = f"Hybrid K={trace.header.K}", "Trained", "Spatial", "No residual"
        cases = [~trace.coded, trace.spatial, trace.modes == LEARNED]
        return Labels(names, np.select(cases, [3, 2, 0], 1))

    def graph_at(self, trace: Trace, engine: Engine, x: int, y: int) -> MacroblockGraph:
        K = trace.header.K
        described = trace.job.learned_graph(trace.frame, x, y)
        covariance, model = np.frombuffer(described, np.float32).reshape(2, 16, 16)
        turned = learn_with_variances(covariance, np.eye(16, dtype=np.float32), K)
        users = (trace.modes[y // 4 : y // 4 + 4, x // 4 : x // 4 + 4] == LEARNED).sum()
        return MacroblockGraph(
            LearnedGraph(turned.basis @ model, turned.variances),
            ("model",) * K + ("learned",) * (16 - K),
            f"the learned graph, shown for a 4x4 block, codes {users} of the 16 cells",
        )
