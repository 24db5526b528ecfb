"""The model file of docs/lossy.md, and the page's arithmetic."""

import math
import zlib
from functools import cache, cached_property
from types import SimpleNamespace

import numpy as np

from .arithmetic import require
from .learner import f32, total
from .model import MODELS

FAMILIES = (4, 4), (8, 4), (8, 8), (16, 4), (16, 8), (16, 16), (32, 32), (32, 16), (32, 8)
MODEL_2 = 7, 0, *(16, 32, 16, 16, 32, 16, 8, 0, 0), *(15, 24, 32, 24, 24, 24, 16, 0, 0)
FLAT, TRUE_MOTION, VERTICAL, HORIZONTAL, SOLID, COPY, LEARNED, MOVED = range(32, 40)


def log(n):
    return n.bit_length() - 1


def nearest(f):
    return np.rint(f).astype(np.int64)


def fix(f, n):
    return (f * f32(2**n) + f32(65536.5)).astype(np.int64) - 65536


def scale(a, b):
    return (a * b + 2**14) >> 15


def rough(f):
    return (int(f32(f).view(np.int32)) >> 18) - 4064


def lane_sum(terms, lanes):
    s = np.zeros(8, f32)
    np.add.at(s, lanes % 8, terms)
    return ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]))


@cache
def family_of(w, h):
    shape = max(w, h), min(w, h)
    return next((n for n, facts in enumerate(FAMILIES) if facts == shape), None)


@cache
def boundary_places(w, h):
    o = min(w, h, 16)
    return [
        *[(-2, -2), (-1, -2), (-2, -1), (-1, -1)],
        *[(x, y) for y in (-1, -2) for x in range(w)],
        *[(x, y) for x in (-1, -2) for y in range(h)],
        *[(w + i, -1) for i in range(o)],
        *[(-1, h + i) for i in range(o)],
    ]


@cache
def template_in_patch(w, h):
    """The rows and the columns."""
    x, y = np.array(boundary_places(w, h)[: 4 + 2 * (w + h)]).T
    return y + 2, x + 2


@cache
def plain_order(w, h):
    places = [(u, v) for v in range(h) for u in range(w)]
    return sorted(places, key=lambda place: place[0] * (32 // w) + place[1] * (32 // h))


@cache
def dct(n):
    k, x = np.ogrid[:n, :n]
    c = f32(np.rint(2**23 * np.cos(np.pi * (2 * x + 1) * k / (2 * n))))
    return c * (np.sqrt(f32(np.where(k, 2, 1)) / f32(n)) * f32(2**-23))


RATIOS = np.cumprod(f32([91 * 2**-18, *[545 / 512] * 255]))
SQUASH = (f32(32768) * RATIOS / (1 + RATIOS)).astype(np.int64)


def shares(six_tables):
    """The last axis has the starts."""
    starts, left = [0 * six_tables[0]], 32760
    for t in six_tables:
        d = left * SQUASH[t] >> 15
        starts, left = [*starts, starts[-1] + 1 + d], left - d
    return np.stack([*starts, starts[0] + 32767], axis=-1)


class Graph:
    def __init__(self, w, h, reflections, take):
        self.w, self.h, self.N = w, h, min(w * h, 64)
        self.places = [tuple(place) for place in take(self.N, 2).tolist()]
        self.P = take(self.N, len(boundary_places(w, h)))
        self.m = take(reflections, self.N)

    @cached_property
    def order(self):
        own = set(self.places)
        return self.places + [place for place in plain_order(self.w, self.h) if place not in own]

    @cached_property
    def rotation(self):
        F = np.eye(self.N, dtype=f32)
        for k, mirror in enumerate(self.m):
            m = f32(mirror[k:, None])
            if q := (mirror[k:] ** 2).sum():
                F[k:] -= (f32(2) * m / f32(q)) * total(m * F[k:], axis=0)
        return fix(F, 13)

    @cached_property
    def mimics(self):
        w, h, R = self.w, self.h, self.rotation[:16]
        T = np.zeros((16, h + 2, w + 2), f32)
        for i, (u, v) in enumerate(self.places):
            T[:, 2:, 2:] += f32(R[:, i, None, None]) * f32(2**-13) * dct(h)[v, :, None] * dct(w)[u]
        rows, columns = template_in_patch(w, h)
        T[:, rows, columns] = f32(R @ self.P[:, : len(rows)]) * f32(-(2**-18))
        share = total(T.reshape(16, -1))[:, None] / f32(w + h)
        T[:, 1, 2:] -= share
        T[:, 2:, 1] -= share
        return fix(np.clip(T, -7, 7), 12)


@cache
def released_model(number):
    return load_model((MODELS / f"graph-{number}.bin").read_bytes())


def load_model(data):
    start = 28 * data.startswith(b"\x89HWM")
    F, tools, *counts = data[8:start] or MODEL_2
    require(7 <= F <= 9 and tools < 4, "the model's families and tools")
    rest = np.frombuffer(data[start:], np.int8).astype(np.int64)

    def take(*shape):
        nonlocal rest
        table, rest = np.split(rest, [math.prod(shape)])
        return table.reshape(shape)

    def networks(count, take=take):
        return [(take(64, 32), take(F, 32), take(F, 64, 32), take(F, 64)) for _ in range(count)]

    def filters(take=take):
        return [(take(36, 18), take(49, 12, 16)) for _ in range(2)]

    model = SimpleNamespace(
        tools=tools,
        hash=zlib.crc32(data[8:] if start else data),
        G=counts[:F],
        embeddings=take(512, 8),
    )
    model.networks = networks(4)
    model.blends = (take(8, 19, 3) % 256).tolist()
    model.heads, model.tails = (
        shares(np.moveaxis(take(*shape) % 256, -2, 0))
        for shape in ((8, 19, 2, 6, 16), (8, 2, 6, 24))
    )
    model.escapes = SQUASH[take(16, 24).T % 256]
    model.filters = filters()
    more = take if tools & 2 else lambda *shape: np.zeros(shape, np.int64)
    model.moving = SimpleNamespace(
        embeddings=more(49, 8), networks=networks(2, more), filters=filters(more)
    )
    model.graphs = [
        [Graph(w, h, r, take) for _ in range(G + 1)]
        for (w, h), G, r in zip(FAMILIES, model.G, counts[9:], strict=False)
    ]
    assert not rest.size
    return model
