"""A tile that is coded by its patterns, written from docs/patterns.md."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import product
from types import SimpleNamespace

import numpy as np

RATIOS = np.cumprod(np.float32([1035 * 2**-26, *[8572295 * 2**-23] * 1023]))
CHANCES = (np.float32(2**20) * RATIOS / (1 + RATIOS)).astype(int).tolist()
OFFER, COMPLETION, SPLIT = (17000, 7, 32), (22000, 3, 40), (26000, 12, 20)
LONG_RUNS = {3: 4, 4: 8, 5: 12, 6: 16, 7: 32, 8: 48}


def clamp(value, low, high):
    return min(max(value, low), high)


def mixed(first, *others):
    for other in others:
        first = (first + other + 1) * 0x9E3779B1 % 2**32
        first ^= first >> 15
    return first


def bucket(v):
    n = abs(v).bit_length()
    size = min(abs(v) if n < 3 else 2 * n - 4 + (abs(v) >> n - 2), 15)
    return -size if v < 0 else size


def level(colour, c):
    return colour >> 8 * c & 255


def joined(levels):
    return sum(each % 256 << 8 * c for c, each in enumerate(levels))


@dataclass
class Memory:
    check: int = 0
    colours: list = field(default_factory=lambda: [0, 0])
    outcomes: int = 0
    streak: int = 0

    @property
    def record(self):
        return LONG_RUNS.get(self.streak.bit_length(), self.outcomes)

    def remember(self, colour):
        known = self.colours if self.outcomes else []
        outcome = 1 + known.index(colour) if colour in known else 3
        if outcome != 1:
            self.colours = [colour, known[0] if known else colour]
        self.outcomes = (4 * self.outcomes + outcome) % 64
        self.streak = min(self.streak + 1, 255) if outcome == 1 else 0


class Tallies:
    """Reads from `code`, which its user sets."""

    def __init__(self):
        self.tallies = defaultdict(lambda: (15 << 28, 0))

    def decide(self, chance):
        return self.code.read((0, 2**20 - chance, 2**20), 20)

    def tally(self, *key):
        q, n = self.tallies[key]
        b, n = self.decide(q >> 12 | 1), min(n + 1, 510)
        shift = n.bit_length()
        self.tallies[key] = q + ((2**32 - 1 - q) >> shift if b else -(q >> shift)), n
        return b


class Tile(Tallies):
    CHECKS = 256  # Of a place.

    def __init__(self, width, height, channels, code):
        super().__init__()
        z = clamp(21 - (width * height).bit_length(), 0, 2)
        self.memory_shift, self.place_shift = 17 + z, 14 + z
        self.tree_spacing = 256 >> z
        self.code, self.channels, self.up = code, channels, max(width, 3)
        self.colours, self.i = {}, 0
        self.votes = defaultdict(lambda: (0, 0))
        for is_later, bit, side in product((False, True), range(8), range(-15, 16)):
            self.votes["slope", is_later, 2 << bit, side] = 8192 * side, 0
        self.memories, self.places = defaultdict(Memory), defaultdict(lambda: (0, 0))
        self.completions = defaultdict(lambda: [0, 0])

    def P(self, dx, dy, distance=0):
        return self.colours.get(self.i + dx + dy * self.up - distance, 0)

    def vote(self, rate, keys):
        chance = CHANCES[clamp((sum(self.votes[key][0] for key in keys) >> 11) + 512, 0, 1023)]
        b = self.decide(chance)
        e = (b * 2**20 - chance) >> 4
        for key in keys * (abs(e) >= 128):
            w, n = self.votes[key]
            w += e * (rate[0] // (rate[1] + n) + rate[2]) >> 12
            self.votes[key] = (w + 2**23) % 2**24 - 2**23, min(n + (abs(e) > 24000), 255)
        return b

    def likeness(self, distance):
        places = [(-1, 0), (0, -1)] * 2 + [(-1, -1), (1, -1), (-2, 0), (-3, 0), (0, -2), (2, -1)]
        return sum(self.P(*place) == self.P(*place, distance) for place in places)

    def follow_neighbours(self, p, above):
        p.like, other = self.likeness(p.distance), self.likeness(above.distance)
        if above.distance != p.distance and other + (above.run > p.run) > p.like:
            p.like, p.distance, p.run = other, above.distance, above.run

    def try_match(self, p, distance):
        if self.likeness(distance) > p.like:
            p.like, p.distance, p.run = self.likeness(distance), distance, 0

    def find_match(self, p, above, four):
        P = self.P
        row = mixed(P(-1, 0), P(-2, 0), P(-3, 0) + 31 * P(-4, 0))
        wide = mixed(four, row, P(0, -2) + 3 * P(1, -2) + 31 * P(-2, -1) + 1021 * P(2, -1))
        self.follow_neighbours(p, above)
        for key, limit in ((wide, 10), (row, 8)):
            place, check = self.places[key >> self.place_shift]
            if p.like < limit and place not in (0, self.i) and check == key % self.CHECKS:
                self.try_match(p, self.i - place)
        for key in (wide, row):
            self.places[key >> self.place_shift] = self.i, key % self.CHECKS

    def offer(self, p, memories):
        W, N, corner = self.P(-1, 0), self.P(0, -1), self.P(-1, -1)
        gradient = joined(level(W, c) + level(N, c) - level(corner, c) for c in range(4))
        kept = [(m, 0) for m in memories] + [(m, 1) for m in memories[:2]]
        offers = [self.P(0, 0, p.distance), *(m.colours[i] if m.record else None for m, i in kept)]
        offers += [W, N, gradient, self.P(1, -1)]
        for first, offer in enumerate(offers[:10]):
            if offer is None or offer in p.refused or (first == 0 and p.like < 4):
                continue
            backs, n = tuple(each == offer for each in offers), min(len(p.refused), 3)
            keys = [
                ("match", p.like, p.run.bit_length(), backs[0], n > 0),
                ("shape", p.shape, backs[7:], offer == corner, n > 0),
                ("history", p.history, first),
                ("backers", backs[:7], n),
                *(
                    ("memory", k, m.record, *(each == offer for each in m.colours), n)
                    for k, m in enumerate(memories)
                ),
            ]
            if self.vote(OFFER, keys):
                return offer
            p.refused.append(offer)
        return None

    def suggested(self, levels, colour):
        c = len(levels)
        guided = self.channels >= 3 and c in (1, 2)
        return level(colour, c) + (levels[-1] - level(colour, c - 1) if guided else 0)

    def complete(self, p, levels):
        c, W, hue = len(levels), self.P(-1, 0), list(levels)
        while len(hue) < self.channels:
            hue.append(self.suggested(hue, W))
        for j, offer in enumerate([*self.completions[mixed(c, joined(levels)) >> 18], joined(hue)]):
            if offer % 256**c != joined(levels) or offer in p.refused:
                continue
            gaps = (level(offer, c) - self.suggested(levels, each) for each in (W, self.P(0, -1)))
            keys = [
                ("completion", c, j, p.history),
                ("hue", c, *map(bucket, gaps)),
                ("colour", mixed(c, offer) >> 20),
            ]
            if self.vote(COMPLETION, keys):
                return offer
            p.refused.append(offer)
        return None

    def informed(self, p, levels, slope, busy):
        """A frame knows better."""
        return slope, busy

    def read_level(self, p, levels, miss):
        def S(*place):
            return self.suggested(levels, self.P(*place))

        c, W, N, NW, NE = len(levels), S(-1, 0), S(0, -1), S(-1, -1), S(1, -1)
        median = 2 * clamp(W + N - NW, min(W, N), max(W, N))
        slope = (7 * W + 6 * N - 4 * NW + 2 * NE - S(-2, 0) - 2 * S(0, -2)) >> 2
        matched = 2 * S(0, 0, p.distance) + W + N - S(-1, 0, p.distance) - S(0, -1, p.distance)
        far = (abs(W - S(-2, 0)) + abs(N - S(0, -2))) // 2
        slope, busy = self.informed(p, levels, slope, abs(W - NW) + abs(N - NW) + abs(N - NE) + far)
        sharp = 6144 // (4 + busy + 2 * abs(miss))
        trees = N, 256 + W
        if c:
            prefix = mixed(c, joined(levels)) >> 25
            trees = 512 + (levels[-1] ^ 85 * (c - 1)), 768 + prefix
        node = 1
        for reach in (256, 128, 64, 32, 16, 8, 4, 2):
            split = (2 * node + 1) * reach - 513
            sides = [
                bucket(clamp(each - split, -reach, reach) * sharp >> 8)
                for each in (median, slope, matched)
            ]
            keys = [
                ("median", c > 0, reach, sides[0]),
                ("slope", c > 0, reach, sides[1]),
                ("matched", c > 0, p.like, sides[2]),
                ("neighbours", c > 0, bucket(2 * W - split), bucket(2 * N - split)),
                ("channel", c, node),
                *(("tree", tree * self.tree_spacing + node) for tree in trees),
            ]
            node = 2 * node + self.vote(SPLIT, keys)
        return node - 256, 2 * (node - 256) - slope

    def spell(self, p):
        levels, miss, colour = [], 0, None
        while colour is None and len(levels) < self.channels:
            new, miss = self.read_level(p, levels, miss)
            levels.append(new)
            colour = self.complete(p, levels) if len(levels) < self.channels else None
        p.found, colour = (3, joined(levels)) if colour is None else (2, colour)
        for c in range(1, self.channels):
            latest = self.completions[mixed(c, colour % 256**c) >> 18]
            latest[:] = latest if latest[0] == colour else [colour, latest[0]]
        return colour

    def keys_of_memories(self, W, N, NW, NE):
        return mixed(1, W, N, NW, NE), mixed(1, W, N), mixed(1, W), mixed(2, N)

    def read_unsettled(self, p, above, ahead):
        P = self.P
        W, N, NW, NE = P(-1, 0), P(0, -1), P(-1, -1), P(1, -1)
        p.shape = W == N, W == NW, N == NW, N == NE, P(-2, 0) == W, P(0, -2) == N
        p.history = p.found, above.found, ahead.found
        hashes = self.keys_of_memories(W, N, NW, NE)
        entries = [each >> self.memory_shift for each in hashes]
        for entry, each in zip(entries, hashes, strict=True):
            if self.memories[entry].check != each % 2**16:
                self.memories[entry] = Memory(each % 2**16)
        memories = [self.memories[entry] for entry in entries]
        self.find_match(p, above, hashes[0])
        colour = self.offer(p, memories)
        p.found = int(bool(p.refused))
        colour = self.spell(p) if colour is None else colour
        for memory in memories:
            memory.remember(colour)
        return colour

    def trust(self, match, flat):
        """The runs that a tally needs, and the last terms of its key."""
        return 0 if flat else 64, flat

    def read_pixel(self, left, above, ahead):
        """Returns its trail."""
        p = SimpleNamespace(distance=left.distance, run=left.run, found=left.found, miss=0)
        p.misses = left.miss + above.miss + ahead.miss
        colour = self.P(0, 0, p.distance)
        flat = all(self.P(*place) == colour for place in ((-1, 0), (-1, -1), (0, -1), (1, -1)))
        needed, *terms = self.trust(colour, flat)
        asks = self.P(0, 0, above.distance) == colour and min(p.run, above.run) >= needed
        runs = p.run.bit_length(), above.run.bit_length()
        if asks and self.tally(*runs, p.distance == above.distance, *terms):
            p.found = 0
        else:
            p.refused = [colour] * asks
            colour = self.read_unsettled(p, above, ahead)
        p.run = min(p.run + 1, 255) if colour == self.P(0, 0, p.distance) else 0
        self.colours[self.i] = colour
        self.i += 1
        return p


def in_coding_order(channels):
    return [1, 0, 2, 3][:channels] if channels >= 3 else slice(channels)


def read_patterns(samples, code, in_differences):
    height, width, channels = samples.shape
    tile = Tile(width, height, channels, code)
    trails = [SimpleNamespace(distance=width, run=0, found=0, miss=0)] * (width + 1)
    for _, x in np.ndindex(height, width):
        trails[x] = tile.read_pixel(trails[max(x - 1, 0)], trails[x], trails[x + 1])
    levels = np.array([*tile.colours.values()], "<u4").view(np.uint8).reshape(-1, 4)
    if in_differences:
        up = max(width, 3)
        levels = np.pad(levels, ((up + 1, 0), (0, 0)))
        for i in range(up + 1, len(levels)):
            levels[i] += levels[i - 1] + levels[i - up] - levels[i - up - 1]
    levels = levels[-height * width :].reshape(height, width, 4)
    samples[:] = levels[..., in_coding_order(channels)]
