"""The boolean decoder of RFC 6386 section 7, and the reads that the page builds on it."""

from typing import NamedTuple

from .arithmetic import require, wrap


class Context(NamedTuple):
    kind: int
    a: int
    b: int
    s: int
    e: int


class BooleanDecoder:
    def __init__(self, chunk):
        require(chunk and chunk[0] != 255, "a chunk's first byte")
        self.unread = iter(chunk[1:])
        self.value, self.range, self.spare_bits = chunk[0], 255, 0

    def bit(self, p):
        if self.spare_bits < 0:
            byte = next(self.unread, None)
            require(byte is not None, "a decision needs bits beyond the chunk's end")
            self.value = self.value << 8 | byte
            self.spare_bits += 8
        split = 1 + ((self.range - 1) * p >> 8)
        b = self.value >> self.spare_bits >= split
        if b:
            self.value -= split << self.spare_bits
        self.range = self.range - split if b else split
        doublings = 8 - self.range.bit_length()
        self.range <<= doublings
        self.spare_bits -= doublings
        return int(b)

    def literal(self, n):
        return sum(self.bit(128) << place for place in reversed(range(n)))

    def signed(self, m):
        return -m if m and self.bit(128) else m

    def tree(self, context, first, count):
        a = 1
        while a < count:
            a = 2 * a + self.node(context, first + a - 1)
        return a - count


class Bits(BooleanDecoder):
    def __init__(self, chunk, model):
        super().__init__(chunk)
        self.squash = model.squash.tolist()
        self.logits = model.logits.copy()
        self.levels = model.levels.copy()
        self.golomb_bins = model.golomb.tolist()

    def adaptive(self, bins, index):
        s = int(bins[index])
        b = self.bit(s >> 7)
        bins[index] = s - (s >> 6) if b else s + ((32767 - s) >> 6)
        return b

    def golomb(self, code, limit):
        n = 0
        while n < limit and self.adaptive(self.golomb_bins[code], n):
            n += 1
        return 2**n - 1 + self.literal(n)

    def node(self, context, n):
        logits = self.logits[context.kind, :, n]
        rows = (context.a, 115 + context.b, 230 + context.s, 246 + context.e)
        t = sum(int(logits[row]) for row in rows)
        p = self.squash[min(max((t >> 6) + 96, 0), 191)]
        b = self.bit(p)
        for row in rows:
            logits[row] = wrap(int(logits[row]) + ((3 * (256 * (1 - b) - p) + 16) >> 5))
        return b
