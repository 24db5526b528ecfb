"""Runs csrc/research/trace.c on a lossy file of format 2."""

from typing import Any

from hybridwebp.native._native import ffi, lib
from hybridwebp.native.binding import Decoding

CELL_FIELDS = [name for name, _ in ffi.typeof("HwTracedCell").fields]  # A byte each.


class TracedFrame:
    """HwTracedFrame. `luma` and `cells` are buffers over `rows` by `columns` pixels."""

    def __init__(self, job: Decoding, at: tuple[int, int] | None) -> None:
        sides = job.header.height, job.header.width
        self.rows, self.columns = (side + -side % lib.HW_SUPERBLOCK for side in sides)
        luma = ffi.new("uint8_t[]", self.rows * self.columns)
        cells = ffi.new("HwTracedCell[]", len(luma) // 16)
        self._pointer = ffi.new("HwTracedFrame*", [luma, cells, *(at or (-1, -1))])
        job.study(lib.HwTraceFrame, job.file.pointer, self._pointer)
        self.luma, self.cells = ffi.buffer(luma), ffi.buffer(cells)

    @property
    def block(self) -> Any:
        """HwTracedBlock, valid for as long as this frame lives."""
        return self._pointer.block

    def block_array(self, name: str) -> bytes:
        return bytes(ffi.buffer(getattr(self.block, name)))
