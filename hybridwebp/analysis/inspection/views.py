"""What a profile's adapter tells the drawings."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from hybridwebp.codec.block_trace import BlockTrace
from hybridwebp.codec.engine_choice import Engine
from hybridwebp.codec.trace import Trace
from hybridwebp.engine import LearnedGraph

Indices = NDArray[np.integer]
AnyTrace = Trace | BlockTrace


@dataclass(frozen=True, eq=False)
class Labels:
    """A label for each 4x4 cell of a trace."""

    names: tuple[str, ...]
    cells: Indices  # Into `names`.


@dataclass(frozen=True, eq=False)
class MacroblockGraph:
    graph: LearnedGraph  # Over the pixels of a square block, in row order.
    origins: tuple[str, ...]  # For each basis vector, a word on where it came from.
    note: str


class Adapter(Protocol):
    """For format 1."""

    def modes(self, trace: Trace) -> Labels: ...

    def transforms(self, trace: Trace) -> Labels: ...

    def graph_at(self, trace: Trace, engine: Engine, x: int, y: int) -> MacroblockGraph:
        """For the macroblock whose top left pixel is x, y."""
