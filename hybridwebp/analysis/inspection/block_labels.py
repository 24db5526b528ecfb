"""Reads a trace of format 2."""

from dataclasses import dataclass

import numpy as np

from hybridwebp.analysis.inspection.maps import CELL
from hybridwebp.analysis.inspection.views import Labels
from hybridwebp.codec.block_trace import TRAINED_MODES, UNTRAINED_MODES, Block, BlockTrace
from hybridwebp.format.header import Flag

LEARNED = UNTRAINED_MODES["Learned"]


@dataclass(frozen=True, eq=False)
class BlockView:
    block: Block
    origins: tuple[str, ...]  # For each basis vector, a word on where it came from.
    note: str


def modes(trace: BlockTrace) -> Labels:
    learned, *exact = UNTRAINED_MODES
    names = learned, "Trained", *exact
    numbers = np.full(256, names.index("Trained"), np.uint8)
    for name, mode in UNTRAINED_MODES.items():
        numbers[mode] = names.index(name)
    return Labels(names, numbers[trace.modes])


def transforms(trace: BlockTrace) -> Labels:
    header = trace.header
    hybrid = "Own engine" if header.flags & Flag.OWN_ENGINE else f"Hybrid K={header.K}"
    exact = (trace.modes >= TRAINED_MODES) & (trace.modes != LEARNED)
    cells = np.select([~trace.coded, trace.spatial, trace.rotated, exact], [3, 2, 0, 4], 1)
    return Labels((hybrid, "Trained", "Spatial", "No residual", "DCT"), cells)


def _learned_origins(trace: BlockTrace) -> tuple[str, ...]:
    if trace.header.flags & Flag.OWN_ENGINE:
        return ("engine",) * 16
    kept = 16 if trace.header.K == 15 else trace.header.K  # The last vector has no choice.
    return ("model",) * kept + ("learned",) * (16 - kept)


def describe(trace: BlockTrace, block: Block) -> BlockView:
    cell = block.y // CELL, block.x // CELL
    mode = int(trace.modes[cell])
    if mode == LEARNED:
        origins, note = _learned_origins(trace), f"learned mode, from {len(block.places)} matches"
        if trace.coded[cell] and not trace.rotated[cell]:
            note += "; its residual needs none of the learned vectors"
    elif mode < TRAINED_MODES:
        origins, note = ("trained",) * 16, f"not in the learned mode, but in trained mode {mode}"
    else:
        labels = modes(trace)
        origins = ("pixel" if trace.spatial[cell] else "DCT",) * 16
        note = f"not in the learned mode, but in the {labels.names[labels.cells[cell]]} mode"
    if not trace.coded[cell]:
        note += "; it has no residual, so the basis goes unused"
    _, height, width = block.basis.shape
    return BlockView(block, origins, f"{width}x{height} block at {block.x},{block.y}: {note}")
