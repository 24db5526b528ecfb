"""The section "Coefficients" of docs/jpeg-format.md."""

from collections import defaultdict
from itertools import product
from math import prod
from types import SimpleNamespace

import numpy as np

from .arithmetic import clamp, require, sat, wrap

F = np.float32
ZIGZAG = sorted(np.ndindex(8, 8), key=lambda at: (sum(at), at[1 - sum(at) % 2]))
SHAPES = (4, 84, 8, 2), (2, 16, 8, 2), (64, 2, 16), (64, 7, 32), (64, 40)
NETWORK_BYTES = 2 * sum(map(prod, SHAPES))
C = F(
    [
        (1, -1.175876, 0.541196, 0.275899, -1, 1.387040, -1.306563, 0.785695),
        (1, -1.387040, 1.306563, -1.175876, 1, -0.785695, 0.541196, -0.275899),
    ]
)
H = F(
    [
        (0.4531, 0.2039, -0.0345, 0.0095),
        (-0.1591, 0.3879, 0.2371, -0.0406),
        (0.1063, -0.1728, 0.3549, 0.2039),
        (-0.0901, 0.1362, -0.1734, 0.3599),
    ]
)
L, HALF, QUARTER, EIGHTH, ONE, TINY = F([0.693147, 0.5, 0.25, 0.125, 1, 0.000001])
EDGES = np.arange(-2047, 2049)
EMPTY = np.zeros((8, 8), F)
NO_LINES = np.zeros((3, 2, 8), F)
MISSING = SimpleNamespace(
    there=F(0),
    values=EMPTY,
    sizes=EMPTY,
    far=EMPTY,
    down=NO_LINES,
    right=NO_LINES,
    product=F([0, 0]),
    square=F([0, 0]),
)


def network(model, g):
    numbers = np.frombuffer(model, "<i2", NETWORK_BYTES // 2, g * NETWORK_BYTES).astype(int)
    parts = np.split(numbers, np.cumsum([*map(prod, SHAPES)])[:-1])
    first, second, updates, outputs, edges = map(np.reshape, parts, SHAPES)
    first, second = (each.swapaxes(1, 2).reshape(8 * len(each), -1) for each in (first, second))
    return SimpleNamespace(
        first=first, second=second, updates=updates, outputs=outputs, edges=edges
    )


def total(terms):
    """From left to right, which NumPy's own sum is not."""
    return sum(terms, F(0))


def squash(a):
    return int((abs(F(a)) + QUARTER).view(np.int32)) - 125 * 2**23 >> 15


def signed(a):
    return -squash(a) if a < 0 else squash(a)


def power(a):
    return np.int32(int(a * F(2**23)) + 127 * 2**23).view(F)


def scale(a, b):
    return a * b + 2**14 >> 15


def profile(A):
    return np.array([(squash(total(A[i])), squash(total(A[:, i]))) for i in range(8)])


def weighted(weights, inputs):
    return (weights[:, : len(inputs)] @ inputs).astype(np.int32).astype(int)


def halved(a):
    """Along the first axis."""
    other, out = a[4:] * F([1, -1, 1, -1])[:, None], np.empty_like(a)
    d = a[:4] - other
    out[::2] = (a[:4] + other) * F([0.5, 0.4904, 0.4619, 0.4157])[:, None]
    out[1::2] = [(d[0] * h[0] + d[1] * h[1]) + (d[2] * h[2] + d[3] * h[3]) for h in H]
    return out


def guide_at(own, guide, x, y):
    across, down = guide.across / own.across, guide.down / own.down
    if not {across, down} <= {1, 2}:
        return EMPTY
    across, down = int(across), int(down)
    blocks = guide.blocks[y * down :, x * across :][:down, :across].astype(F) * guide.q
    a = blocks[..., : 8 // down, : 8 // across].swapaxes(1, 2).reshape(8, 8)
    a = halved(a.T).T if across == 2 else a
    return halved(a) if down == 2 else a


class Block:
    """Its grids have 11 rows and columns, so that -2 and -1 index the last two."""

    there = ONE

    def __init__(self, own, guides, net, x, y, neighbours):
        self.q, self.net, self.g, self.coefficients = own.q, net, len(guides), own.blocks[y, x]
        self.neighbours = N, W, NW, NE = neighbours
        self.G, self.S = G, _ = np.zeros((1 + self.g, 11, 11), F), np.zeros((11, 11), F)
        self.sizes = self.S[:8, :8]
        for i, guide in enumerate(guides):
            G[1 + i, :8, :8] = guide_at(own, guide, x, y)
        down, right = N.down[: len(G)], W.right[: len(G)]
        self.level = (down[:, 1, 0] + right[:, 1, 0]) / max(N.there + W.there, ONE)
        G[:, -2:, :8], G[:, :8, -2:] = down, right.swapaxes(1, 2)
        G[:, -2:, 0] -= self.level[:, None] * N.there
        G[:, 0, -2:] -= self.level[:, None] * W.there
        G[1:, 0, 0] -= self.level[1:]
        self.product = (N.product + W.product) * QUARTER + TINY
        self.square = (N.square + W.square) * QUARTER + HALF
        count = N.there + W.there + HALF * (NW.there + NE.there) + F(2**-10)
        self.near = (N.sizes + W.sizes + HALF * (NW.sizes + NE.sizes)) * (ONE / count)
        inputs = list(self.inputs(x >= own.own_columns or y >= own.own_rows))
        units = np.maximum(sat(weighted(net.first, inputs) >> 12), 0)
        self.states = sat(weighted(net.second, units) >> 12)
        self.rest, self.may_end = total(self.near.flat), False
        self.last = self.seen = self.foreseen = self.zeros = F(0)

    def coarse(self, p):
        return squash(self.q[ZIGZAG[p]]) - 1280

    def inputs(self, is_outside):
        (N, W, NW, NE), G, q = self.neighbours, self.G, self.q
        bright = clamp(self.level, -1024, 1024).astype(int)
        for (grid, steps), i in product([(G[0], q), (G[0].T, q.T)], range(8)):
            a = grid[-1, i] * (h := HALF / steps[0, i])
            b = a - grid[-2, i] * h
            yield from (squash(a), squash(b), signed(a), signed(b))
        for i, X in product(range(4), (NW, NE)):
            yield signed(
                (X.down[0, 1, i] - (F(0) if i else self.level[0] * X.there)) * (HALF / q[0, i])
            )
        yield from np.hstack(
            [profile(N.sizes), profile(W.sizes), profile(NE.far) + profile(W.far) >> 1]
        ).flat
        yield from (1024 * each for each in (1, is_outside, N is MISSING, W is MISSING))
        yield from (bright[0], *map(self.coarse, (0, 1, 2, 4, 12, 24, 51)))
        for i in range(self.g):
            yield from profile(abs(G[1 + i, :8, :8]) * ((QUARTER, ONE)[i] / q[1, 1])).flat
            yield from (signed(F(4) * self.product[i] / self.square[i]), bright[1 + i])

    def follow_graph(self, p):
        (r, c), (N, W, _, _), G = ZIGZAG[p], self.neighbours, self.G
        e, h = self.net.edges[p].astype(F) * F(2**-12), ONE / self.q[r, c]
        up = total(G[:, i, c] * e[2 + i] for i in range(-2, r))
        left = total(G[:, r, i] * e[11 + i] for i in range(-2, c))
        slants = [
            *product((-2, -1), (c - 1, c + 1)),
            *((r + i, j) for j in (-2, -1) for i in (-1, 1)),
        ]
        slants += [
            (r + i, c + j)
            for i, j in ((-1, -1), (-1, 1), (1, -1), (-2, -1), (-2, 1), (-1, -2), (1, -2))
        ]
        slanting = total(G[0][at] * e[22 + i] for i, at in enumerate(slants))
        self.straight = (up[0] + left[0]) * h
        self.lead = ((G[:, r, c] - (up + left))[1:] if self.g else F([slanting])) * h
        self.strength = (self.product / self.square)[: len(self.lead)]
        return [
            up[0] * h + N.values[r, c] * e[18],
            left[0] * h + W.values[r, c] * e[19],
            total(self.lead * self.strength * e[20 : 20 + len(self.lead)]),
        ]

    def hints(self, p, part):
        (r, c), (N, W, _, NE), S = ZIGZAG[p], self.neighbours, self.S
        near, later = self.near[r, c], np.append(self.near, EMPTY)[8 * r + c :]
        afar = HALF * (NE.far[r, c] + W.far[r, c])
        farther = (S[r, c - 2] + S[r - 2, c]) + (S[r - 1, c - 1] + self.last)
        local = QUARTER * (S[r, c - 1] + S[r - 1, c]) + EIGHTH * farther
        return [
            1024,
            *map(squash, (HALF * local + QUARTER * (near + afar), near, local)),
            *map(squash, (total(part), QUARTER * self.lead[0])),
            squash(self.seen + QUARTER) - squash(self.foreseen + QUARTER),
            *map(squash, (QUARTER * self.rest, afar, self.lead[1] if self.g == 2 else part[1])),
            512 * self.may_end,
            self.coarse(p),
            *map(squash, (later[1] + later[8], QUARTER * self.zeros, F(4) * self.strength[0])),
            squash(N.sizes[r, c]) - squash(W.sizes[r, c]),
        ]

    def read(self, p, stream, learns):
        """Returns whether there was a coefficient, the features and the slopes."""
        part = self.follow_graph(p)
        self.rest -= self.near[ZIGZAG[p]]
        features = np.array([*np.maximum(self.states, 0), *self.hints(p, part)])
        o = weighted(self.net.outputs[p], features).astype(F) * F(2**-22)
        b = clamp(o[:3], F([-7, -5, -14]), F([11, 7, 14]))
        width, shape = power(b[0]), power(b[1])
        end = int(F(16769024) / (ONE + power(-b[2]))) if self.may_end else 0
        sharp, mass = EIGHTH / width, F(2**24 - 4096 - end)
        base = F(0) if p else self.level[0] / self.q[0, 0]
        mean = F(clamp((base + width * o[6]) + total(part * (ONE + o[3:6])), -2047, 2047))
        d = EDGES.astype(F) - HALF - mean
        u = abs(d) * sharp
        f = ONE / np.minimum((ONE + u) + shape * (u * u), F(256))
        tail = np.square(np.square(f * f)) * (HALF * mass)
        start = end + EDGES + 2047 + np.where(d < 0, tail, mass - tail).astype(int)
        symbol = stream.read(np.append([0, end], start), 24) - 2
        require(symbol != -1, "a symbol fits")

        slope, excess = np.zeros(7, F), (o[:3] - b) * EIGHTH
        if self.may_end:
            slope[2] = F(end - 2**24 * (symbol < 0)) * (L / F(2**24)) + excess[2]
        if symbol >= 0:
            d, u, t, start = (each[symbol : symbol + 2] for each in (d, u, tail * f, start))
            density = t * (ONE + F(2) * (shape * u)) * sharp
            bend = np.copysign(t * (shape * u) * u, -d)
            unit = F(8) / F(start[1] - start[0])
            changes = np.diff([density * d, bend, density])[:, 0] * unit
            slope[:2], slope[3:] = changes[:2] * L + excess[:2], changes[2] * F([*part, width])
            self.keep(p, F(symbol - 2047), mean, base, width, learns)
        return symbol >= 0, features, slope

    def keep(self, p, v, mean, base, width, learns):
        at, error = ZIGZAG[p], v - mean
        self.coefficients[at] = v
        self.last = self.S[at] = HALF * (abs(v) + abs(error)) if p else abs(error)
        true = v - clamp(QUARTER * error, -EIGHTH, EIGHTH) - base
        self.G[0][at] = true * self.q[at]
        if learns:
            a = self.lead * (ONE / ((width + HALF) * (width + HALF)))
            self.product[: len(a)] += a * (true - self.straight)
            self.square[: len(a)] += a * self.lead
        self.seen = self.seen * F(0.875) + self.last
        self.foreseen = self.foreseen * F(0.875) + self.near[at]
        self.may_end = bool(p == 0 or v)
        self.zeros = F(0) if self.may_end else self.zeros + ONE
        news = squash(self.last), signed(clamp(v - base, -2048, 2048))
        changes = scale(8 * np.array(news)[:, None], self.net.updates[p])
        self.states = sat(self.states + wrap(changes.sum(0)))

    def leave(self):
        _, W, _, NE = self.neighbours
        self.values = self.coefficients.astype(F)
        self.values[0, 0] = self.G[0, 0, 0] / self.q[0, 0]
        self.far = (NE.far + W.far + HALF * self.sizes + TINY) * (ONE / (NE.there + W.there + HALF))
        self.down, self.right = (
            total(G[:, None, k, :8] * C[:, k, None] for k in range(8))
            for G in (self.G, self.G.swapaxes(1, 2))
        )
        for lines in self.down, self.right:
            lines[..., 0] += self.level[:, None]


def read_component(own, guides, net, rows, streams, learns):
    """`rows` is the strip's range of rows of blocks."""
    columns, times = own.blocks.shape[1], defaultdict(list)
    for (y, row), x in product(enumerate(rows), range(columns)):
        times[y // 8 * max(columns + 1, 16) + 2 * (y % 8) + x].append((y % 8, x, row))
    done, visits = defaultdict(lambda: MISSING), [0] * 64
    for _, places in sorted(times.items()):
        lanes = {}
        for lane, x, y in places:
            around = done[x, y - 1], done[x - 1, y], done[x - 1, y - 1], done[x + 1, y - 1]
            lanes[lane] = done[x, y] = Block(own, guides, net, x, y, around)
        for p in range(64):
            if not lanes:
                break
            n, visits[p], moves = visits[p], visits[p] + 1, 0
            paces = (F(-192) - F(40960) / F(64 + n)) * F([5, 10, 24, 4, 4, 4, 1])
            for lane, stream in enumerate(streams):
                if lane not in lanes:
                    stream.read((0, 2**24), 24)
                    continue
                goes_on, features, slope = lanes[lane].read(p, stream, learns)
                moves += scale(features, clamp(slope * paces, -12000, 12000).astype(int)[:, None])
                if not goes_on or p == 63:
                    lanes.pop(lane).leave()
            if learns and (n < 256 or n % (2 if n < 1024 else 4) == 0):
                net.outputs[p] = sat(net.outputs[p] + scale(wrap(moves), 4096))
