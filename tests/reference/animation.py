"""An animation's timing and its reels, written from docs/animation.md."""

import struct
from itertools import groupby
from types import SimpleNamespace

import numpy as np

from . import lossless
from .arithmetic import require
from .container import Bytes, checksum
from .patterns import Tallies, Tile, bucket, clamp, in_coding_order, joined, level, mixed
from .range_code import RangeCode

F = np.float32
TAPS = (-1, 0), (-1, -1), (1, -1), (-2, 0), (0, -2)
TAPS_BEFORE = (0, 0), (-1, 0), (0, -1), (1, 0), (0, 1)


def levels_of(colour):
    return F([level(colour, c) for c in range(4)])


class Scene(Tile):
    CHECKS = 32

    def __init__(self, before):
        height, self.width, channels = before.shape
        super().__init__(self.width, 2**20, channels, None)  # That makes z 0.
        self.memory_shift, self.weights = 16, np.zeros((10, 4), F)
        self.area, self.slot = self.width * height, 0
        self.slots = clamp(2**22 // self.area, 2, 32)
        pixels = before[..., in_coding_order(channels)].reshape(-1, channels)
        self.colours = dict(enumerate([*map(joined, pixels.tolist())] * self.slots))

    def B(self, dx=0, dy=0):
        return self.P(dx, dy, self.back)

    def trust(self, match, flat):
        return (0 if match == self.B() else 8) if flat else 128, flat, match == self.B()

    def keys_of_memories(self, *neighbours):
        h = super().keys_of_memories(*neighbours)
        return h[0], mixed(h[1], self.B() + 7), mixed(3, self.B())

    def follow_neighbours(self, p, above):
        super().follow_neighbours(p, above)
        self.try_match(p, self.back)

    def gap(self, colour):
        return int(sum(abs(levels_of(colour) - self.guess), F(0)))

    def informed(self, p, levels, slope, busy):
        c, G = len(levels), (self.guess * F(2) + F(0.5)).astype(int).tolist()
        guided = self.channels >= 3 and c in (1, 2)
        return G[c] + (2 * levels[-1] - G[c - 1] if guided else 0), (2 * busy + p.misses) // 4

    def offer(self, p, memories):
        P, B = self.P, self.B
        firsts, seconds = ([m.colours[i] if m.record else None for m in memories] for i in (0, 1))
        offers = [P(0, 0, p.distance), *firsts, B(), *seconds]
        offers += [P(-1, 0), P(0, -1), P(1, -1), B(1, 0), B(0, 1), P(-1, -1)]
        still = tuple(P(*at) == B(*at) for at in (*TAPS, (0, -1)))
        for offer in offers[:13]:
            if offer is None or offer in p.refused:
                continue
            backs, n = tuple(each == offer for each in offers), min(len(p.refused), 3)
            gap = "gap", bucket(self.gap(offer) // 2), bucket(p.misses // 4), min(n, 2)
            keys = [
                ("match", p.like, p.run.bit_length(), backs[0], backs[4], n > 0),
                ("shape", p.shape, backs[8:11], backs[13], n > 0),
                ("still", still, backs[11:13], backs[4], n > 0),
                ("backers", backs[:8], n),
                ("pair", mixed(3 * offer, offers[0]) >> 16),
                ("pair", mixed(5 * offer, B()) >> 16),
                gap if n or p.like < 8 else "unguessed",
                *(
                    ("memory", k, m.record, backs[1 + k], backs[5 + k], n > 0)
                    for k, m in enumerate(memories)
                ),
            ]
            if self.vote((16000, 7, 28), keys):
                return offer
            p.refused.append(offer)
        return None

    def read_unsettled(self, p, above, ahead):
        centre = (levels_of(self.P(-1, 0)) + levels_of(self.P(0, -1))) * F(0.5)
        colours = [self.P(*at) for at in TAPS] + [self.B(*at) for at in TAPS_BEFORE]
        taps = np.array([levels_of(colour) - centre for colour in colours])
        self.guess = sum(taps * self.weights, centre).clip(0, 255)
        colour = super().read_unsettled(p, above, ahead)
        if p.refused or p.like < 8:
            p.miss = self.gap(colour)
            step = (levels_of(colour) - self.guess) * F(0.0625) / sum(taps * taps, F(255))
            self.weights += step * taps
        return colour

    def read_frame(self, code, changed, frame):
        last, self.code = self.slot * self.area, code
        self.slot = (self.slot + 1) % self.slots
        start = self.slot * self.area
        self.back = start - last
        self.colours |= {start + i: self.colours[last + i] for i in range(self.area)}
        trails = [SimpleNamespace(distance=self.back, run=0, found=0, miss=0)] * (self.width + 1)
        for y, x in np.argwhere(changed).tolist():
            self.i = start + y * self.width + x
            left = trails[x - 1 if x and changed[y, x - 1] else x]
            trails[x] = self.read_pixel(left, trails[x], trails[x + 1])
            frame[y, x] = levels_of(self.P(-1, 0))[in_coding_order(self.channels)]


def stretches(flags):
    """Yields a slice of pixels for each stretch of true flags of blocks."""
    for flag, group in groupby(enumerate(flags), lambda each: each[1]):
        places = [place for place, _ in group]
        if flag:
            yield slice(8 * places[0], 8 * places[-1] + 8)


class Reel(Tallies):
    def __init__(self, width, height, channels, depth, K, method):
        super().__init__()
        self.frame = np.zeros((height, width, channels), f"u{depth // 8}")
        self.changes = np.ones((-(-height // 8), -(-width // 8)), bool)
        self.depth, self.K, self.method = depth, K, method
        self.is_first, self.scene = True, None

    def read_changes(self):
        now = np.pad(np.zeros_like(self.changes), 1)
        for y, lasts in enumerate(self.changes, 1):
            if not self.tally("row", now[y - 1].any(), lasts.any()):
                for x, last in enumerate(lasts, 1):
                    now[y, x] = not self.tally(
                        "block", now[y, x - 1], *now[y - 1, x - 1 : x + 2], last
                    )
        self.changes = now[1:-1, 1:-1]

    def read_areas(self, data, changed):
        for rows in stretches(self.changes.any(1)):
            columns = np.flatnonzero(changed[rows].any(0))
            box = rows, slice(columns[0], columns[-1] + 1)
            height, width, channels = (area := self.frame[box]).shape
            before = None if self.is_first or self.K == 16 else area
            settings = self.depth, self.K, self.method, before
            samples, _ = lossless.decode(data.piece(), width, height, channels, *settings)
            area[changed[box]] = samples[changed[box]]

    def read(self, payload):
        """Moves `frame` on, and returns its checksum."""
        if not payload and not self.is_first:
            return 0
        data, (height, width, _) = Bytes(payload), self.frame.shape
        size, coder = divmod(data.count(), 2)
        self.code = RangeCode(data.take(size))
        if not self.is_first:
            self.read_changes()
        changed = self.changes.repeat(8, 0).repeat(8, 1)[:height, :width]
        if coder:
            self.scene = None
            self.read_areas(data, changed)
        else:
            require(self.depth == 8 and self.K != 16 and changed.size <= 2**26, "patterns suit it")
            self.scene = self.scene or Scene(self.frame)
            self.scene.read_frame(RangeCode(data.rest), changed, self.frame)
        self.is_first = False
        return checksum(
            (8 * y << 48)
            + (run.start << 32)
            + lossless.checksum_of(self.frame[8 * y : 8 * y + 8, run])
            for y, row in enumerate(self.changes)
            for run in stretches(row)
        )


def parse(data):
    """The header's fields and the timing, with each frame's checksum and bytes under T and A."""
    flags, width, height, effort = struct.unpack_from("<BHHB", data, 13)
    file = SimpleNamespace(
        flags=flags, width=width, height=height, K=effort % 32, method=effort >> 5
    )
    rest = Bytes(data[23 if flags & 32 else 30 if data[25] == 255 else 26 :])
    require(rest.take(1) == b"F", "the timing comes first")
    timing, chunks = Bytes(rest.piece()), {}
    count, file.loop = timing.count(), timing.count()
    file.durations = [timing.count() for _ in range(count)]
    while (tag := rest.take(1)) != b"T":
        chunks[tag] = Bytes(rest.piece())
    for name, chunk in ("T", rest), ("A", chunks.get(b"A")):
        pieces = [Bytes(chunk.piece()) for _ in range(count)] if chunk else []
        setattr(
            file, name, [(int.from_bytes(each.take(4), "little"), each.rest) for each in pieces]
        )
        require(not (chunk and chunk.rest) and not timing.rest, "nothing is left over")
    return file


def reel_of(file):
    """For a lossless file's T, or a lossy one's A."""
    channels = (1 if file.flags & 1 else 3) + bool(file.flags & 2) if file.flags & 32 else 1
    return Reel(
        file.width, file.height, channels, 16 if file.flags & 64 else 8, file.K, file.method
    )
