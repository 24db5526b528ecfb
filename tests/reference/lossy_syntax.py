"""The sections "Reading bits" and "Syntax" of docs/lossy.md."""

from bisect import bisect_right
from collections import defaultdict
from copy import copy
from dataclasses import dataclass, field
from types import SimpleNamespace

import numpy as np

from .arithmetic import require
from .learner import f32
from .lossy_model import (
    COPY,
    FAMILIES,
    FLAT,
    LEARNED,
    MOVED,
    SOLID,
    SQUASH,
    family_of,
    log,
    plain_order,
)
from .lossy_motion import Motion
from .range_code import RangeCode

BAND_STARTS = (1, 2, 3, 4, 6, 8, 11, 15, 21, 29, 42, 64, 100, 170, 320)
STILL = Motion(((0, 0), (0, 0)), 0)
MEAN_SHIFTS = 3 * (1,) + 5 * (2,) + 4 * (3,) + 4 * (4,) + 3 * (2,)


@dataclass
class Block:
    """An area, and what is read about it if it turns out to be a block."""

    counts: list  # Each family's G.
    group: int
    X: int
    Y: int
    w: int
    h: int
    level: int
    half: int | None = None
    logits: list = field(default_factory=list)
    mode: int = 0
    pair: tuple = (0, 0)
    link: int = 0
    spatial: int = 0
    hybrid: bool = False
    moving: bool = False  # Its logits are a moving picture's.
    steered: int = 0
    motion: Motion = STILL
    values: list = field(default_factory=lambda: [[], []])

    def __post_init__(self):
        self.tall = self.h > self.w
        self.family = family_of(self.w, self.h)
        self.G = self.counts[self.family]

    @property
    def exact(self):
        return FLAT <= self.mode <= COPY

    @property
    def transposed(self):
        return self.tall or self.G <= self.mode < FLAT

    def graph(self, model):
        n = self.G if self.mode == LEARNED else self.mode % self.G
        return None if self.exact or self.mode == MOVED else model.graphs[self.family][n]

    def order(self, model):
        if self.spatial:
            return [(x, y) for y in range(self.h) for x in range(self.w)]
        graph = self.graph(model)
        places = graph.order if graph else plain_order(*FAMILIES[self.family])
        return [(v, u) for u, v in places] if self.transposed else places

    def energy(self, plane):
        s = sum(map(abs, self.values[plane]))
        sixteenths = s and 16 * (log(s) + 10 - log(self.w * self.h)) + (16 * s >> log(s) & 15)
        return s and min(max(sixteenths, 1), 255)


class Stream(RangeCode):
    def bit(self, p):
        return self.read((0, 2 * p, 2**16), 16)

    def literal(self, n):
        return sum(self.bit(16384) << place for place in reversed(range(n)))

    def signed(self, m):
        return -m if m and self.bit(16384) else m

    def adaptive(self, states, index, n):
        s = int(states[index])
        b = self.bit(s)
        states[index] = s - (s >> n) if b else s + ((32767 - s) >> n)
        return b

    def unary(self, states, last, limit):
        return next((i for i in range(limit) if not self.adaptive(states, min(i, last), 4)), limit)

    def golomb(self, states, n, limit):
        i = next((i for i in range(limit) if not self.adaptive(states, i, n)), limit)
        return 2**i - 1 + self.literal(i)


def split_length(data):
    """The bytes that a length at the start of `data` covers, and those after them."""
    size = next((n + 1 for n, byte in enumerate(data[:5]) if byte < 128), None)
    require(size, "a length's last byte")
    end = size + sum((byte & 127) << 7 * n for n, byte in enumerate(data[:size]))
    require(end <= len(data), "a length")
    return data[size:end], data[end:]


def read_changes(stream, planes):
    for changes in planes:
        for i in range(12 * stream.literal(1)):
            changes.flat[i] = stream.signed(stream.golomb([16384] * 5, 15, 5))


def steps_of(base_step, coarsening):
    levels = np.arange(16) + coarsening
    return f32(base_step * np.array([64, 76, 91, 108])[levels % 4] * 2.0 ** (levels // 4 - 12))


def read_parameters(stream, frame):
    coarsening = stream.literal(5) - 16 if frame.is_clip else 0
    if frame.references:
        p = copy(frame.last.parameters)
        p.has_levels, p.changes = stream.literal(1), 0 * p.changes
        read_changes(stream, p.changes[: 2 * frame.groups - 1].reshape(-1, 12))
    else:
        p = read_first_parameters(stream, frame)
    p.coarsening, p.steps = coarsening, [steps_of(each, coarsening) for each in p.base_steps]
    return p


def read_first_parameters(stream, frame):
    p = SimpleNamespace(strands=1 + stream.literal(5), rate=4 + stream.literal(3))
    p.has_matches, p.turns_chroma = stream.literal(1), stream.literal(1)
    p.has_levels, p.strength = stream.literal(1), stream.literal(4)
    p.spared = stream.literal(1) if frame.model.tools & 1 else 0
    p.is_filtered, p.base_steps, p.knots = [], [], []
    p.changes = np.zeros((3, 3, 2, 6), np.int64)
    for group in range(frame.groups):
        p.is_filtered.append(stream.literal(1))
        for plane in range(group, 2 * group + 1):
            p.base_steps.append(1 + stream.literal(16))
            read_changes(stream, p.changes[plane])
        p.knots.append(f32([1, *((1 + stream.literal(7)) / 32 for _ in range(4))]))
    p.grain = [stream.literal(n) for n in (4, *9 * [8])] if frame.flags & 128 else None
    return p


class Strand(Stream):
    def __init__(self, data, model, rate):
        super().__init__(data)
        self.model, self.rate, self.drawn = model, rate, 0
        self.biases = defaultdict(int)
        self.drawns = [128 * 224] * 3
        self.moves = np.full((2, 8), 128 * 144)
        self.ranks, self.components = np.full((3, 8), 128 * 64), np.full((2, 16), 128 * 64)
        self.steerings = np.full((3, 2, 3, 16), 128 * 128)
        self.heads, self.tails, self.escapes = map(
            np.copy, (model.heads, model.tails, model.escapes)
        )
        self.lists = [
            [(8160 * (i % 2), 0) for i in range(8)],
            [(0, 0)] * 8,
            [pair for n in (8, 16, 32, 64) for pair in ((-n, 0), (0, -n))],
        ]

    def continued(self, data):
        """With the states that it has now."""
        RangeCode.__init__(self, data)
        return self

    def node(self, block, n):
        key = 2 if block.moving else self.drawn, block.group, block.family, n
        z = self.biases[key]
        p = int(SQUASH[min(max(((block.logits[n] + (z >> 5)) >> 2) + 128, 0), 255)])
        b = self.bit(p)
        z += ((32768 - 32768 * b - p) * (16 if self.drawn else 4) + 1024) >> 11
        self.biases[key] = min(max(z, -32768), 32767)
        return b

    def tree(self, block, first, count):
        a = 1
        while a < count:
            a = 2 * a + self.node(block, first + a - 1)
        return a - count

    def adapt(self, c, s):
        i = np.arange(8)
        c += (((i + 32760 * (i > s) - c) >> (self.rate - 1)) + 1) >> 1
        return s

    def symbol(self, c):
        return self.adapt(c, self.read((2 * c).tolist(), 16))

    def head(self, c):
        """The symbol, and whether it is negative."""
        half = self.read(sorted([*(2 * c).tolist(), *(c[1:-1] + c[2:]).tolist()]), 16)
        return self.adapt(c, (half + 1) // 2), half % 2 == 0

    def move(self, j, e):
        n = self.unary(self.moves[j], 6, 15)
        return min(max(e - n if n and self.adaptive(self.moves[j], 7, 4) else e + n, 0), 15)

    def part_shape(self, area):
        w, h = area.w, area.h
        if w == h == 4 or not self.node(area, 0):
            return w, h
        shorter, longer = ((w // 2, h), (w, h // 2))[:: 1 if area.tall else -1]
        may_halve = family_of(*shorter) in range(len(area.counts))
        if w == h and (not may_halve or self.node(area, 1)):
            return w // 2, h // 2
        return shorter if may_halve and self.node(area, 2) else longer

    def pair(self, number):
        pairs, rank = self.lists[number], self.unary(self.ranks[number], 7, 8)
        if rank < 8:
            pair = pairs[rank]
        elif number == 0:
            pair = self.literal(13), 0
        elif number == 1:
            pair = tuple(self.signed(self.literal(13)) for _ in range(2))
        else:
            pair = tuple(self.signed(self.golomb(states, 4, 14)) for states in self.components)
        del pairs[pairs.index(pair) if pair in pairs else 7]
        pairs.insert(0, pair)
        return pair

    def read_mode(self, b, K, has_matches):
        may_learn = not b.group and has_matches and max(b.w, b.h) <= 16 and b.X > 0 and b.h < b.Y
        if self.drawn and self.node(b, 18):
            if self.node(b, 19):
                b.mode, b.pair = COPY, b.pair if b.group else self.pair(2)
            elif self.node(b, 20):
                b.mode, b.pair = SOLID, self.pair(b.group)
            else:
                s = self.tree(b, 21, 4)
                b.mode = 32 + (s ^ (b.tall and s >= 2))
        elif may_learn and self.node(b, 3):
            b.mode = LEARNED
        else:
            b.mode = self.tree(b, 32, 2 * b.G if b.w == b.h else b.G)
        if b.group and K < 16 and b.mode != COPY:
            s = self.tree(b, 4, 4)
            b.link = s ^ (b.tall and s >= 2)

    def read_block(self, b, K, parameters):
        if b.mode != MOVED:
            self.read_mode(b, K, parameters.has_matches)
        trained_chroma = b.group and b.mode < FLAT and parameters.turns_chroma
        b.hybrid = K < 15 and (b.mode == LEARNED or trained_chroma)
        for plane in range(1 + b.group):
            f = (
                1 + bool(b.values[0])
                if plane
                else int(not b.group and (b.mode == COPY or b.steered))
            )
            k = 2 if b.exact else int(b.mode == LEARNED or b.link > 0)
            if self.node(b, 9 + 3 * k + f):
                if b.exact and f < 2:
                    b.spatial = self.node(b, 24)
                b.values[plane] = list(self.values(b, plane, K))

    def values(self, b, plane, K):
        A = b.w * b.h
        size = 4 + (A > 64) if b.group else (A > 32) + (A > 64) + (A > 256)
        value_set = 7 if b.spatial else 6 if b.mode == LEARNED else size
        t = min(max(b.logits[7 + plane], -192), 448) + 192
        mean = guess = ((64 + t % 64) << t // 64) >> 3
        state, M = 0, defaultdict(int)
        for i, (u, v) in enumerate(b.order(self.model)):
            j, band, odd = 32 * v + u, bisect_right(BAND_STARTS, i), state >> 2
            if b.hybrid and K <= i < min(K + 3, 16):
                band = 16 + i - K
            near = 8 * sum(M[j - back] for back in (1, 1, 32, 32, 33, 31, -31, 2, 64))
            near *= not b.graph(self.model) or i >= min(A, 64)
            blend = self.model.blends[value_set][band]
            e = ((blend[0] * mean + blend[1] * near + blend[2] * guess) >> 6) + 8
            size_class = min(2 * log(e) + (e >> (log(e) - 1)) - 8, 23)
            s, negative = self.head(self.heads[value_set, band, odd, min(size_class, 15)])
            n = (s + 1) // 2
            if n == 3:
                n += self.symbol(self.tails[value_set, int(band > 0), size_class])
            if n == 9:
                n += self.golomb(self.escapes[size_class], self.rate, 12)
            value = n and (2 * n - odd) * (-1 if negative else 1)
            yield value
            M[j] = min(abs(value), 255)
            mean += (64 * M[j] - mean) >> MEAN_SHIFTS[band]
            state = ((state ^ 2 * state) & 4) + 2 * ((state ^ n) & 1) + odd
            if s in (2, 4, 6):
                return
