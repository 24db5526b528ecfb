"""A lossless file to its samples, written from docs/lossless.md."""

import io
import re
import struct
from functools import cache
from itertools import pairwise, repeat
from pathlib import Path

import numpy as np
from PIL import Image

from .arithmetic import clamp, require
from .container import checksum
from .patterns import read_patterns
from .range_code import RangeCode

ROOT = Path(__file__).parents[2]
F = np.float32
EDGES = (7, 7, 7, 15, 15, 23, 31)
BLOCK_STEPS = (16, 16, 8, 16, 16, 8, 4)
FADES = (0.125, 0.125, 0.25, 0.125, 0.125, 0.375, 0.625)


@cache
def edges_of(guides, name="lossless.md"):
    page = (ROOT / "docs" / name).read_text()
    row = re.search(rf"^\| {guides} \| `c\(.*", page, re.MULTILINE)[0]
    found = re.findall(r"([cde])\((-?\d),(-?\d)\)", row)
    return [("cde".index(channel), int(dx), int(dy)) for channel, dx, dy in found]


@cache
def network(name):
    """Each layer's biases and weights."""
    source = (ROOT / "csrc" / "lossless" / "networks.c").read_text()
    numbers = re.search(rf"k{name}Weights\[\] = {{(.*?)}}", source, re.DOTALL)[1]
    rest = np.array([int(number) for number in numbers.split(",")])
    hidden = re.search(rf"kHw{name}Network = {{{{(\d+), (\d+)}}", source).groups()
    layers = []
    for inputs, units in pairwise((36, *map(int, hidden), 8)):
        groups, rest = np.split(rest, [units * (2 + inputs)])
        rows = groups.reshape(units // 8, -1, 8, 2).swapaxes(1, 2).reshape(units, -1)
        layers.append((rows[:, 0], rows[:, 2:]))
    return layers


class Fields:
    def __init__(self, payload):
        self.payload, self.position = payload, 0

    def bits(self, count):
        self.position += count
        end = (self.position + 7) // 8
        require(end <= len(self.payload), "a field ends inside the payload")
        return int.from_bytes(self.payload[:end], "big") >> -self.position % 8 & (2**count - 1)

    def number(self, k):
        z = 0
        while not self.bits(1):
            z += 1
            require(k + z <= 30, "a number's length")
        return 2 ** (k + z) - 2**k + self.bits(k + z)

    def change(self):
        n = self.number(0)
        return (n + 1) // 2 if n % 2 else -n // 2

    def repeats(self, width, height):
        """Each one's start, end and distance."""
        fields, end = [0] * 4, 0
        for _ in range(self.number(0)):
            gap, length, rows, columns = fields = [each + self.change() for each in fields]
            start, end, distance = end + gap, end + gap + length, rows * width + columns
            require(min(fields) >= 0, "a repeat's fields")
            require(1 <= distance <= start and end <= width * height, "a repeat's place")
            yield start, end, distance

    def streams(self, count):
        sizes = [self.number(9) for _ in range(count - 1)]
        starts = np.cumsum([(self.position + 7) // 8, *sizes]).tolist()
        require(starts[-1] <= len(self.payload), "the streams end inside the payload")
        return [self.payload[a:b] for a, b in pairwise([*starts, None])]

    def levels(self, depth):
        kind, shift = (self.bits(2), self.bits(4)) if depth == 16 else (0, 0)
        require(shift <= 8, "the shift")
        first, top, gaps = self.bits(depth), self.bits(depth), self.bits(1)
        v = np.cumsum([first] + [1 + (self.number(0) if gaps else 0) for _ in range(top)])
        require(v[-1] < 2 ** (depth - shift), "the last level's value")
        m = 65535 >> shift
        repeated = (v << shift) + (v >> (16 - 2 * shift))
        return (v << shift, repeated, (65535 * v + m // 2) // m, 65535 * v // m)[kind]


class Plane(dict):
    """One float for each place that has been decoded, and the rule for those outside the tile."""

    def __init__(self, w, h):
        self.w, self.h = w, h

    def __missing__(self, place):
        x, y = place
        if y < 0:
            return self[x + 2 * y, 0]
        if x < 0:
            return self[x + 1, y - 1] if y else F(0)
        return self.get((min(x, self.w - 1), min(y, self.h - 1)), F(0))


class Around:
    """One channel, as seen from one place."""

    def __init__(self, planes, x, y):
        self.V, self.E, self.S, self.R = (
            lambda dx, dy, plane=plane: plane[x + dx, y + dy] for plane in planes
        )
        self.centre = (self.V(-1, 0) + self.V(0, -1)) * F(0.5)
        self.spread = (self.S(-1, 0) + self.S(1, -1)) * F(0.5)
        self.rate = (self.R(-1, 0) + self.R(1, -1)) * F(0.5)
        self.scale = (
            (self.A(-1, 0) + self.A(0, -1)) * F(0.1875)
            + (self.A(-1, -1) + self.A(1, -1)) * F(0.125)
            + self.spread * F(0.375)
            + F(0.125)
        )

    def A(self, dx, dy):
        return abs(self.E(dx, dy))


def log(a):
    return int.from_bytes(struct.pack(">f", abs(a) + F(0.125))) >> 15


def power(o, m):
    bits = (min(max(o, -256 * m), 256 * m) + 127 * 256) << 15
    return F(*struct.unpack(">f", bits.to_bytes(4)))


def inputs_of(c, guides, P, repeats, top):
    def ratio(a):
        return int(min(max(a * (F(256) / c.scale), -1536), 1536))

    V, E, A = c.V, c.E, c.A
    sizes = (
        *(A(-1, 0), A(0, -1), (A(-1, -1) + A(1, -1)) * F(0.5)),
        *((A(-2, 0) + A(0, -2) + A(-2, -1) + A(1, -2)) * F(0.25), c.spread),
        *(repeats[0] - P, repeats[1] - P, V(-1, 0) - V(-1, -1), V(0, -1) - V(-1, -1)),
        *(V(0, -1) - V(1, -1), V(-1, 0) - V(-2, 0), V(0, -1) - V(0, -2)),
    )
    shifts = (E(-1, 0), E(0, -1), E(-2, 0), E(0, -2), *(r - P for r in repeats), V(1, -1) - P)
    levels = [V(*at) + (guides[-1].V(*at) if guides else 0) for at in ((-1, 0), (0, -1))]
    inputs = [log(a) - log(c.scale) for a in sizes] + [ratio(a) for a in shifts]
    inputs += [log(min(c.scale, F(32))) - 127 * 256, int(c.rate * F(512))]
    inputs += [256 * (levels.count(top) - levels.count(0)), 256 * len(guides)]
    for d in guides:
        together, alone = F(0), F(0.25)
        for at in ((-1, 0), (-1, -1), (0, -1), (1, -1)):
            together, alone = together + d.E(*at) * E(*at), alone + d.E(*at) * d.E(*at)
        ahead = (d.A(1, 0) + d.A(0, 1)) * F(0.5)
        sizes = (d.E(0, 0), ahead, d.V(0, 0) - d.V(-1, 0), d.V(0, 0) - d.V(0, -1))
        inputs += [log(d.scale) - log(c.scale), *(log(a) - log(d.scale) for a in sizes)]
        inputs.append(ratio(d.E(0, 0) * together / alone))
    return np.array(inputs + [0] * (36 - len(inputs)))


def outputs_of(layers, inputs):
    for biases, weights in layers:
        outputs = (256 * biases + weights @ inputs) >> 10
        inputs = clamp(outputs, 0, 32767)
    return outputs.tolist()


def starts_of(o, predicted_level, scale, repeated_levels, top):
    odds = [F(1), *(power(o[k], 24) for k in range(4, 8))]
    mass = np.array(odds) * (F(2**24 - 17 - top) / sum(odds, F(0)))
    levels = np.arange(1, top + 1)

    def bell(k):
        z = levels.astype(F) - F(0.5) - (predicted_level + F(o[k]) * F(2**-10) * scale)
        u = np.minimum(abs(z) * (power(o[2 + k], 12) / scale), F(64))
        v = u * u
        f = np.square(u + F(1) + v * (F(1.5) if k else v * F(8) + F(2.75)))
        tail = mass[k] * F(0.5) / (f if k else f * f)
        return np.where(z < 0, tail, mass[k] - tail)

    spikes = sum((levels > r) * int(m) for r, m in zip(repeated_levels, mass[2:], strict=True))
    return np.concatenate([[0], levels + (bell(0) + bell(1)).astype(int) + spikes, [2**24]])


def learn(L, U):
    C = L + (U[0] + U[1] + U[2]) * F(0.5)
    n = len(C) - 1
    factors, weights = np.zeros_like(C), np.zeros(n, F)
    for j in range(n):
        for k in range(j):
            C[j] -= C[k] * factors[k, j]
        ridge = F(1024 * (2 + j)) + L[j, j] * F(2**-13)
        factors[j] = C[j] * (F(1) / (C[j, j] + ridge if C[j, j] > 0 else ridge))
    for j in reversed(range(n)):
        weights[j] = -16 if np.isnan(factors[j, n]) else min(max(factors[j, n], -16), 16)
        factors[:j, n] -= factors[:j, j] * weights[j]
    return weights


class Channel:
    def __init__(self, w, h, top, guides, K, method, before):
        self.top, self.guides, self.K, self.method = top, guides, K, method
        self.levels, self.planes = np.zeros((h, w), int), [Plane(w, h) for _ in "VESR"]
        self.before = before  # The levels of the frame before, or None.
        self.edges_in_time = [] if before is None else edges_of(len(guides), "animation.md")
        self.edges = edges_of(len(guides))[: min(EDGES[method], 31 - len(self.edges_in_time))]
        self.above = {}

    def value_before(self, x, y):
        h, w = self.levels.shape
        at = min(max(y, 0), h - 1), min(max(x, 0), w - 1)
        return F(self.before[at] - (self.guides[-1].before[at] if self.guides else 0))

    def read_sample(self, x, y, weights, stream):
        """Returns the sample's `q`."""
        channels = self, *self.guides
        c, *guides = views = [Around(channel.planes, x, y) for channel in channels]
        ends = [(i, views[i].V(dx, dy)) for i, dx, dy in self.edges]
        ends += [(i, channels[i].value_before(x + dx, y + dy)) for i, dx, dy in self.edges_in_time]
        nodes = np.array([value - views[i].centre for i, value in ends])
        P = c.centre + F(min(max(sum(nodes * weights, F(0)), -131072), 131072))
        origin = guides[-1].V(0, 0) if guides else F(0)
        repeats = [c.V(-1, 0), c.V(0, -1), c.V(-1, 0) + c.V(0, -1) - c.V(-1, -1)]
        layers = network("Large" if self.method >= 5 else "Small")
        o = outputs_of(layers, inputs_of(c, guides, P, repeats, self.top))
        level = stream.read(starts_of(o, P + origin, c.scale, repeats + origin, self.top), 24)

        V = F(level) - origin
        S = c.spread * F(0.875) + abs(V - P) * F(0.125) + F(2**-20)
        R = c.rate * F(0.9375) + F(repeats[:2].count(V)) * F(0.0625) + F(2**-20)
        self.levels[y, x] = level
        for plane, value in zip(self.planes, (V, V - P, S, R), strict=True):
            plane[x, y] = value
        slope = sum(abs(nodes[:4]), F(0))
        weight = F(32) / (c.scale + (abs(V - P) + slope * F(0.25) + F(1)) * F(0.125))
        return clamp(np.append(nodes, V - c.centre) * weight, -4095, 4095).astype(int)

    def read_strip(self, s, streams):
        (h, w), n, steps = (
            self.levels.shape,
            len(self.edges + self.edges_in_time),
            BLOCK_STEPS[self.method],
        )
        L = nothing = np.zeros((n + 1, n + 1), F)
        fixed = np.pad(F([0, -0.375, 0.125]), (0, n - 3))
        for b, first in enumerate(range(0, w + 14, steps)):
            U = [self.above.get(b + i, nothing) for i in range(3)]
            weights = fixed if self.K == 16 else learn(L, U)
            M = np.ones((n + 1, n + 1), int)
            for t, i in np.ndindex(steps, 8):
                x, y = first + t - 2 * i, 8 * s - len(self.guides) + i
                if 0 <= x < w and 0 <= y < h:
                    q = self.read_sample(x, y, weights, streams[i])
                    M += np.outer(q, q) * (y > 0)
            self.above[b] = M.astype(F)
            L = L * F(FADES[self.method]) + U[0] * F(0.25) + self.above[b]


def read_tile(samples, tables, streams, K, method, before):
    h, w, count = samples.shape
    coded = {}
    for index in (1, 0, 2, 3)[:count] if count >= 3 else range(count):
        if len(tables[index]) > 1:
            is_alpha = count % 2 == 0 and index == count - 1
            guides = [] if is_alpha else list(reversed(coded.values()))
            levels = None
            if before is not None:
                levels = np.searchsorted(tables[index][1:], before[..., index], "right")
            coded[index] = Channel(w, h, len(tables[index]) - 1, guides, K, method, levels)
    for s in range((h + 2 + 7) // 8):
        for channel in coded.values():
            channel.read_strip(s, streams)
    for index, table in enumerate(tables):
        samples[..., index] = table[coded[index].levels if index in coded else 0]


def tiles(samples, columns, rows):
    height, width, _ = samples.shape
    for j, i in np.ndindex(rows, columns):
        yield samples[
            height * j // rows : height * (j + 1) // rows,
            width * i // columns : width * (i + 1) // columns,
        ]


def read_webp(fields, samples, rows):
    """Pillow's own WebP decoder reads the streams."""
    columns = -(-samples.shape[1] // 16383)
    streams = fields.streams(columns * rows)
    for tile, stream in zip(tiles(samples, columns, rows), streams, strict=True):
        height, width, channels = tile.shape
        whole = struct.pack("<BI", 0x2F, width - 1 | height - 1 << 14 | 1 << 28) + stream
        chunk = b"WEBPVP8L" + struct.pack("<I", len(whole)) + whole + bytes(len(whole) % 2)
        with Image.open(io.BytesIO(b"RIFF" + struct.pack("<I", len(chunk)) + chunk)) as image:
            tile[:] = np.asarray(image)[..., ([0], [0, 3], [0, 1, 2], [0, 1, 2, 3])[channels - 1]]


def read_pattern_tiles(fields, samples, rows):
    in_differences = fields.bits(1)
    for tile, stream in zip(tiles(samples, 1, rows), fields.streams(rows), strict=True):
        require(tile[..., 0].size <= 2**24, "a tile's area")
        read_patterns(tile, RangeCode(stream), in_differences)


def read_drawn(fields, samples):
    height, width, channels = samples.shape
    read_tiles = read_webp if fields.bits(1) else read_pattern_tiles
    repeats = list(fields.repeats(width, height))
    rows = 1 + fields.number(0)
    require(rows <= height, "the rows of tiles")
    read_tiles(fields, samples, rows)
    pixels = samples.reshape(-1, channels)
    for start, end, distance in repeats:
        for i in range(start, end):
            pixels[i] = pixels[i - distance]


def read_graphs(fields, samples, K, method, before):
    if samples.shape[2] >= 3 and fields.bits(1):
        grey = None if before is None else np.delete(before, [1, 2], 2)
        read_channels(fields, samples[..., 2:], K, method, grey)
        samples[..., :2] = samples[..., 2:3]
    else:
        read_channels(fields, samples, K, method, before)


def read_channels(fields, samples, K, method, before):
    height, width, channels = samples.shape
    tables = [fields.levels(8 * samples.itemsize) for _ in range(channels)]
    columns = -(-width // 768)
    area = -(-width // columns) * height
    rows = -(-area // 2**18)
    rows += columns * rows % 2 and area >= 2**17
    streams = map(RangeCode, fields.streams(8 * columns * rows))
    earlier = repeat(None) if before is None else tiles(before, columns, rows)
    for tile, was in zip(tiles(samples, columns, rows), earlier, strict=False):
        with np.errstate(over="ignore", invalid="ignore"):
            read_tile(tile, tables, [next(streams) for _ in range(8)], K, method, was)


def checksum_of(samples):
    pixels = samples.reshape(-1, samples.shape[2]).astype(">u2")
    return checksum(int.from_bytes(pixel.tobytes(), "big") for pixel in pixels)


def decode(payload, width, height, channels, depth, K, method, before=None):
    """Returns the samples and their checksum. Graphs may have edges to the samples `before`."""
    fields, samples = Fields(payload), np.zeros((height, width, channels), f"u{depth // 8}")
    if fields.bits(1):
        require(depth == 8, "the depth of a drawn picture")
        read_drawn(fields, samples)
    else:
        read_graphs(fields, samples, K, method, before)
    return samples, checksum_of(samples)
