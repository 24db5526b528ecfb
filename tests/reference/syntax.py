"""Modes, vectors and residual values, with their contexts."""

from bisect import bisect_right
from dataclasses import dataclass

import numpy as np

from .bits import Bits, Context
from .model import CHROMA, COPY, FLAT, LEARNED, SIDES, TRAINED_MODES, is_exact

BAND_STARTS = (0, 1, 2, 3, 4, 6, 8, 11, 15, 21, 30, 43, 64, 100, 160)
NEIGHBOUR_CLASSES = (0, 1, 1, 2, 2, 3, 4, 5)
SPATIAL_SET, V_SET = 5, 4


@dataclass
class Block:
    kind: int
    mode: int
    link: int = 0
    vector: tuple | None = None
    spatial: bool = False
    energy: int = 0


def slot(group, mode):
    return 1 + 38 * group + mode


def slopes(boundary, step):
    N = boundary.N
    return [
        1024 * int(np.abs(np.diff([boundary.corner, *side[:N]])).sum()) // (N * step)
        for side in (boundary.left, boundary.top)
    ]


def block_context(kind, a, b, slopes, E):
    left, top = ((v >= 4) + (v >= 12) + (v >= 36) for v in slopes)
    return Context(kind, a, b, 4 * top + left, min(((E + 3) >> 2).bit_length(), 7))


def mean_class(mean):
    m = mean + 16
    t = m.bit_length() - 1
    return min(2 * t + ((m >> (t - 1)) & 1) - 8, 13)


class Syntax(Bits):
    """Adds to the set `reached` the name of each coding tool that it reads."""

    def __init__(self, chunk, model, learns, reached):
        super().__init__(chunk, model)
        self.learns, self.reached = learns, reached
        self.recent_vectors = [(-16, 0), (0, -16), (-32, 0), (0, -32)]

    def block(self, context):
        kind = context.kind
        luma = kind != CHROMA
        if luma and self.learns and self.node(context, 32):
            block = Block(kind, LEARNED)
        elif not self.node(context, 33):
            block = Block(kind, self.tree(context, 1, TRAINED_MODES[kind]))
        elif self.node(context, 34):
            block = Block(kind, COPY, vector=self.vector(context) if luma else None)
        else:
            block = Block(kind, FLAT + self.tree(context, 35, 4))
        if not luma and block.mode != COPY and self.learns:
            block.link = self.tree(context, 41, 4)
            self.reached.add(("link", block.link))
        self.reached.add(("mode", kind, block.mode if block.mode >= FLAT else "trained"))
        return block

    def vector(self, context):
        recent = self.recent_vectors
        r = 0
        while r < 4 and self.node(context, 44 + r):
            r += 1
        self.reached.add(("vector", "recent" if r < 4 else "new"))
        if r < 4:
            vector = recent[r]
        else:
            vector = (self.signed(self.golomb(14, 14)), self.signed(self.golomb(15, 14)))
        recent.remove(vector) if vector in recent else recent.pop()
        recent.insert(0, vector)
        return vector

    def residual(self, block, context, slopes, is_v=False):
        """Returns the values, or None if there are none. Sets `spatial` and `energy`."""
        context = context._replace(a=slot(block.link > 0, block.mode))
        if not self.node(context, 39 if is_v else 38):
            return None
        block.spatial = is_exact(block.mode) and bool(self.node(context, 40))
        level_set = SPATIAL_SET if block.spatial else V_SET if is_v else block.kind
        self.reached.add(("set", level_set))
        N = SIDES[block.kind]
        levels = self.levels[level_set, :, NEIGHBOUR_CLASSES[context.e]]
        values = self.values(levels, N * N, min(sum(slopes) * N // 4, 4032), block.spatial)
        block.energy = min(-(-64 * int(np.abs(values).sum()) // (N * N)), 255)
        return values

    def values(self, levels, count, mean, spatial):
        values = np.zeros(count, np.int64)
        state = level = 0
        for i in range(count):
            odd = state >> 1
            bins = levels[bisect_right(BAND_STARTS, i) - 1, mean_class(mean), odd]
            if level > 0 and self.adaptive(bins, 7):
                break
            level = 0
            while level < 7 and self.adaptive(bins, level):
                level += 1
            if level == 7:
                self.reached.add(("escape",))
                level += self.golomb(mean_class(mean), 12)
            magnitude = 2 * level - odd if level > 0 else 0
            values[i] = self.signed(magnitude)
            shift = 1 if spatial else 1 + (i >= 2) + (i >= 12) + (i >= 64)
            mean += (64 * min(magnitude, 63) - mean) >> shift
            state = 2 * ((state ^ level) & 1) + odd
        return values
