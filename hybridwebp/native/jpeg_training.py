"""What the JPEG model's training needs of the C code."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybridwebp.errors import PictureError
from hybridwebp.native._native import ffi, lib
from hybridwebp.native.jpeg import split

ZIGZAG = np.array(list(lib.kHwZigzag))


class Component(NamedTuple):
    """HwComponent. Its blocks go by row, column and place in zigzag order."""

    across: int
    down: int
    steps: NDArray[np.uint16]
    blocks: NDArray[np.int16]


def _component(part: Any) -> Component:
    shape = part.rows, part.columns, len(ZIGZAG)
    blocks = np.frombuffer(ffi.buffer(part.blocks[0 : part.rows * part.columns]), np.int16)
    steps = np.array(list(part.steps), np.uint16)
    return Component(part.across, part.down, steps, blocks.reshape(shape).copy())


def components_of(jpeg: bytes) -> list[Component]:
    with ffi.gc(ffi.new("HwJpegParts*"), lib.HwFreeJpegParts) as parts:
        if not split(jpeg, parts):
            raise PictureError("only whole JPEGs of 8 bits with Huffman codes can be trained on")
        return [_component(part) for part in parts.frame.components[0 : parts.frame.count]]


class Lesson:
    """HwLesson. `weights` are those of the networks, and may change between steps."""

    def __init__(
        self, weights: NDArray[np.int16], parts: list[Component], index: int, learns: bool
    ) -> None:
        self._blocks = [np.ascontiguousarray(part.blocks) for part in parts]
        self._frame = frame = ffi.new("HwJpegFrame*")
        frame.count, frame.mcu_rows = len(parts), len(parts[0].blocks) // parts[0].down
        for each, part, blocks in zip(frame.components, parts, self._blocks, strict=False):
            each.across, each.down, each.steps = part.across, part.down, part.steps.tolist()
            each.rows, each.columns = each.own_rows, each.own_columns = blocks.shape[:2]
            each.blocks = ffi.from_buffer("HwCoefficients[]", blocks)
        self._networks = ffi.from_buffer("HwJpegNetwork[]", weights)
        if not (lesson := lib.HwNewLesson(self._networks, frame, index, learns)):
            raise MemoryError
        self._lesson = ffi.gc(lesson, lib.HwFreeLesson)


class Slopes:
    """Sums over the steps taken: of their bits, and of the slopes along each weight."""

    def __init__(self, count: int) -> None:
        self.along = np.zeros(count, np.float32)
        self._along, self._bits = ffi.from_buffer("float[]", self.along), ffi.new("double*")

    @property
    def bits(self) -> float:
        return float(self._bits[0])

    def step(self, lesson: Lesson) -> bool:
        """Codes eight more blocks. Returns whether the lesson has any left."""
        return bool(lib.HwTeach(lesson._lesson, self._bits, self._along))
