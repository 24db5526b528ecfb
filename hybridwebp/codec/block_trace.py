"""What format 2's lossy decoder did to luma, block by block, for the tools that study it."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from hybridwebp.codec.decoder import run_job, start_job
from hybridwebp.codec.engine_choice import EngineArgument
from hybridwebp.engine.exact import Floats
from hybridwebp.engine.neighbours import Pixels
from hybridwebp.errors import OptionError
from hybridwebp.format.header import Header
from hybridwebp.format.options import ModelFile
from hybridwebp.native.binding import constant
from hybridwebp.native.parsing import ParsedFile
from hybridwebp.native.tracing import CELL_FIELDS, TracedFrame

TRAINED_MODES = constant("kFlat")  # Numbers below this are trained modes.
UNTRAINED_MODES = {
    name: constant(f"k{name}")
    for name in ("Learned", "Flat", "TrueMotion", "Vertical", "Horizontal", "Solid", "Copy")
}
SUPERBLOCK = constant("HW_SUPERBLOCK")
LEVEL = 32  # A sample's units in one 8-bit level.


@dataclass(frozen=True, eq=False)
class Block:
    """A block that is not in the learned mode has no matches, and a `rotation` of zeros."""

    x: int
    y: int
    basis: Floats  # The first 16 vectors, as (16, height, width).
    places: NDArray[np.intc]  # The x and y of each match.
    distances: Floats  # Of each match's boundary from the block's, in 8-bit levels.
    rotation: Floats  # The basis, in the coordinates of the model's.


@dataclass(frozen=True, eq=False)
class BlockTrace:
    """Arrays over whole 4x4 cells. All but `luma` have one entry for each."""

    BLACK_AND_WHITE: ClassVar = 0, 255

    header: Header
    luma: Pixels  # Before the loop filter.
    widths: NDArray[np.uint8]  # Of the block that the cell is part of.
    heights: NDArray[np.uint8]
    modes: NDArray[np.uint8]
    coded: NDArray[np.bool_]  # Whether the block has a residual.
    spatial: NDArray[np.bool_]  # Whether that is coded without a transform.
    rotated: NDArray[np.bool_]  # Whether that uses the learner's vectors, or the engine's.
    block: Block | None  # The one that was asked for.


def _block_of(frame: TracedFrame) -> Block:
    block = frame.block
    basis, distances, rotation = (
        np.frombuffer(frame.block_array(name), np.float32)
        for name in ("basis", "distances", "rotation")
    )
    return Block(
        block.x,
        block.y,
        basis.reshape(16, -1)[:, : block.width * block.height].reshape(16, -1, block.width),
        np.frombuffer(frame.block_array("places"), np.intc).reshape(-1, 2)[: block.matches],
        distances[: block.matches] / np.float32(LEVEL),
        rotation.reshape(16, 16),
    )


def trace_blocks(
    data: bytes,
    engine: EngineArgument = "native",
    max_pixels: int | None = None,
    at: tuple[int, int] | None = None,
    model_file: ModelFile | None = None,
) -> BlockTrace:
    """`at` is a pixel of the picture, whose block is then described in full."""
    file = ParsedFile(data)
    header = file.header
    if header.version == 1 or header.is_lossless:
        raise OptionError("it is not a lossy file of format 2")
    job = start_job(file, engine, 1, max_pixels, model_file)
    frame = run_job(job, lambda: TracedFrame(job, at))
    rows, columns = -(-header.height // 4), -(-header.width // 4)
    luma = np.frombuffer(frame.luma, np.uint8).reshape(frame.rows, frame.columns)
    cells = np.frombuffer(frame.cells, [(name, np.uint8) for name in CELL_FIELDS])
    cells = cells.reshape(frame.rows // 4, -1)[:rows, :columns]
    return BlockTrace(
        header,
        luma[: 4 * rows, : 4 * columns],
        widths=cells["width"],
        heights=cells["height"],
        modes=cells["mode"],
        coded=cells["coded"] > 0,
        spatial=cells["spatial"] > 0,
        rotated=cells["rotated"] > 0,
        block=_block_of(frame) if at else None,
    )
