"""The walk over one tile's macroblocks and blocks."""

from dataclasses import replace
from functools import cache, partial

import numpy as np

from .arithmetic import clamp
from .bits import Context
from .filter import cell_places
from .learning import edge_weights, learned_prediction, learned_rotation
from .links import follow, guide_of, link_weights, surprise_of
from .model import CHROMA, COPY, LEARNED, SIDES
from .prediction import Boundary, chroma_copy, from_boundary, luma_copy
from .syntax import Syntax, block_context, slopes, slot
from .transform import residual_of

STEP_FACTORS = (32, 38, 45, 54, 64, 76, 91, 108)


class Plane:
    def __init__(self, width, height, base_step):
        self.samples = np.zeros((height, width), np.int64)
        self.places = np.zeros((height // 4, width // 4), np.int64)
        self.steps = self.places.copy()
        self.base_step = self.step = base_step
        self.blocks_by_cell = {}

    def block_at(self, x, y):
        """The block that holds a sample, or None unless it is decoded."""
        return self.blocks_by_cell.get((x // 4, y // 4))

    def boundary(self, x, y, N):
        return Boundary(self.samples, x, y, N, self.block_at)

    def store(self, x, y, block, eighths):
        N = SIDES[block.kind]
        self.samples[y : y + N, x : x + N] = clamp((eighths + 4) >> 3, 0, 255)
        cells = np.s_[y // 4 : (y + N) // 4, x // 4 : (x + N) // 4]
        self.places[cells], self.steps[cells] = cell_places(block), self.step
        for row, column in np.ndindex(N // 4, N // 4):
            self.blocks_by_cell[x // 4 + column, y // 4 + row] = block


def luma_slot(block):
    return slot(block.kind, block.mode) if block else 0


def energy_of(*blocks):
    return sum(block.energy for block in blocks if block)


class Tile:
    def __init__(self, chunk, model, K, grey, columns, rows, reached):
        self.model, self.K = model, K
        self.read = Syntax(chunk, model, K < 16, reached)
        self.luma = Plane(16 * columns, 16 * rows, self.read.literal(14))
        self.planes = [self.luma]
        if not grey:
            base_step = self.read.literal(14)
            self.planes += [Plane(8 * columns, 8 * rows, base_step) for _ in "UV"]
        self.step_levels = {}
        for row, column in np.ndindex(rows, columns):
            self.macroblock(column, row)

    def macroblock(self, column, row):
        factor = STEP_FACTORS[self.step_level(column, row)]
        for plane in self.planes:
            plane.step = min(max(plane.base_step * factor >> 6, 8), 16383)
        self.W = edge_weights(self.model, self.luma.samples, column, row, self.luma.step)
        self.rotation = cache(partial(learned_rotation, self.model, self.W, K=self.K))
        self.luma_block(2, 16 * column, 16 * row)
        if len(self.planes) > 1:
            self.chroma_blocks(8 * column, 8 * row)

    def step_level(self, column, row):
        levels = self.step_levels
        a, b, s = (
            levels.get((column + dx, row + dy), -1) + 1 for dx, dy in ((0, -1), (-1, 0), (1, -1))
        )
        context = Context(CHROMA, a, b, s, levels.get((column - 1, row - 1), 0))
        level = levels[column, row] = self.read.tree(context, 48, 8)
        self.read.reached.add(("step level", level))
        return level

    def luma_block(self, kind, x, y):
        luma, N = self.luma, SIDES[kind]
        boundary = luma.boundary(x, y, N)
        above, left = luma.block_at(x + N // 2, y - 1), luma.block_at(x - 1, y + N // 2)
        E = energy_of(above, left) * (1 if above and left else 2)
        block_slopes = slopes(boundary, luma.step)
        context = block_context(kind, luma_slot(above), luma_slot(left), block_slopes, E)
        if kind > 0 and self.read.node(context, 0):
            for row, column in np.ndindex(2, 2):
                self.luma_block(kind - 1, x + column * N // 2, y + row * N // 2)
            return
        block = self.read.block(context)
        if block.mode == LEARNED:
            prediction = learned_prediction(self.W, luma.samples, x, y, boundary)
        elif block.mode == COPY:
            prediction = luma_copy(luma.samples, x, y, N, block.vector)
        else:
            prediction = from_boundary(self.model, kind, block.mode, boundary)
        values = self.read.residual(block, context, block_slopes)
        self.reconstruct(luma, x, y, block, prediction, values)

    def chroma_blocks(self, x, y):
        _, U, V = self.planes
        context, block_slopes = self.chroma_context(U, x, y)
        u_block = self.read.block(context)
        v_block = replace(u_block)
        guide_surprise, (wu, wv, wuv) = self.link(u_block, x, y)

        prediction = follow(self.chroma_prediction(U, x, y, u_block), guide_surprise, wu)
        values = self.read.residual(u_block, context, block_slopes)
        self.reconstruct(U, x, y, u_block, prediction, values)
        u_surprise = surprise_of(U.samples[y : y + 8, x : x + 8], prediction)

        prediction = follow(self.chroma_prediction(V, x, y, v_block), guide_surprise, wv)
        values = self.read.residual(v_block, *self.chroma_context(V, x, y, u_block), is_v=True)
        self.reconstruct(V, x, y, v_block, follow(prediction, u_surprise, wuv), values)

    def chroma_context(self, plane, x, y, u_block=None):
        above, left = plane.block_at(x, y - 1), plane.block_at(x - 1, y)
        E = energy_of(above, left)
        if u_block:
            E = (E + 1) // 2 + u_block.energy
        a = luma_slot(self.luma.block_at(2 * x + 8, 2 * y + 8))
        b = slot(left.link > 0, left.mode) if left else 0
        block_slopes = slopes(plane.boundary(x, y, 8), plane.step)
        return block_context(CHROMA, a, b, block_slopes, E), block_slopes

    def chroma_prediction(self, plane, x, y, block):
        boundary = plane.boundary(x, y, 8)
        if block.mode == COPY:
            return chroma_copy(plane.samples, x, y, boundary.dc, self.luma.block_at)
        return from_boundary(self.model, CHROMA, block.mode, boundary)

    def link(self, block, x, y):
        """The guide's surprise and the three weights, which are all 0 without a link."""
        if not block.link:
            return 0, (0, 0, 0)
        _, U, V = self.planes
        guide = guide_of(self.luma.samples)
        boundary = Boundary(guide, x, y, 8, U.block_at)
        prediction = from_boundary(self.model, CHROMA, block.mode, boundary)
        weights = link_weights(block.link, (guide, U.samples, V.samples), x, y)
        return surprise_of(guide[y : y + 8, x : x + 8], prediction), weights

    def reconstruct(self, plane, x, y, block, prediction, values):
        residual = 0
        if values is not None:
            residual = residual_of(self.model, block, values, plane.step, self.rotation)
        plane.store(x, y, block, prediction + residual)
