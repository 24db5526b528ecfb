"""A decoder of version 2's lossy files, from docs/format.md and docs/lossy.md."""

import struct
from collections import Counter
from functools import cached_property

import numpy as np

from . import lossless
from .arithmetic import require
from .container import checksum, mixed
from .lossy_context import GUIDE, logits
from .lossy_model import HORIZONTAL, MOVED, VERTICAL, load_model, released_model
from .lossy_motion import hints, read_motion
from .lossy_output import finished, pixels
from .lossy_prediction import reconstruct
from .lossy_syntax import Block, Strand, Stream, read_parameters, split_length

HEADER = struct.Struct("<13xBHHBI2xB")
GREY, ALPHA, PSNR, FULL_CHROMA, DEEP, GRAIN = 1, 2, 8, 16, 64, 128


class Frame:
    """Decodes a file's planes. `blocks` holds, for each group, the block of each finished cell."""

    is_clip, references, distances = False, (), (0, 0)

    def __init__(self, data, own_model=None):
        chunks, self.alphas = self.read_header(data, own_model), []
        while (tag := chr(chunks[0])) != "T":
            contents, chunks = split_length(chunks[1:])
            self.alphas += [contents] * (tag == "A")
        require(len(self.alphas) == bool(self.flags & ALPHA), "the number of alpha chunks")
        self.decode(chunks[1:])

    def read_header(self, data, own_model):
        """Returns the chunks."""
        self.flags, self.width, self.height, K, self.stated_checksum, model = HEADER.unpack_from(
            data
        )
        self.K, self.method, chunks = K % 32, K // 32, data[HEADER.size :]
        self.model = load_model(own_model) if model == 255 else released_model(model)
        if model == 255:
            require(self.model.hash == int.from_bytes(chunks[:4], "little"), "the model's hash")
            chunks = chunks[4:]
        self.tune = "psnr" if self.flags & PSNR else "perceptual"
        self.depth = 16 if self.flags & DEEP else 8
        self.groups = 1 if self.flags & GREY else 2
        self.h2 = int(not self.flags & (GREY | FULL_CHROMA))
        self.sides = 32, 32 >> self.h2
        self.columns, self.rows = (self.width + 31) // 32, (self.height + 31) // 32
        return chunks

    def decode(self, payload):
        sides = [self.sides[plane > 0] for plane in range(4)]
        self.planes = [np.zeros((n * self.rows, n * self.columns), np.int64) for n in sides]
        self.blocks = {}, {}
        self.finished = Counter(), Counter()  # Samples, by the row of a cell.
        strands = self.strands = self.open_strands(payload)
        for row, column in np.ndindex(self.rows, self.columns):
            self.row, self.column = row, column
            self.superblock(strands[self.row % len(strands)])

    def open_strands(self, payload):
        first, rest = split_length(payload)
        self.parameters = read_parameters(Stream(first), self)
        streams = [rest]
        for _ in range(self.parameters.strands - 1):
            streams[-1:] = split_length(streams[-1])
        if self.references:
            return list(map(Strand.continued, self.last.strands, streams))
        return [Strand(stream, self.model, self.parameters.rate) for stream in streams]

    def samples(self, plane, x, y, w, h):
        return self.planes[plane][y : y + h, x : x + w]

    def block_at(self, group, x, y):
        return self.blocks[group].get((x & -4, y & -4))

    def reach(self, group, y):
        side = self.sides[group]
        up = self.row - y // side
        if up <= 0:
            return self.finished[group][y & -4]
        ahead = self.column + 1 + up if up < self.parameters.strands else self.columns
        return side * min(ahead, self.columns)

    def available(self, group, x, y):
        return y >= 0 and 0 <= x < self.reach(group, y)

    def all_available(self, group, x, y, w, h):
        return x >= 0 and all(self.available(group, x + w - 1, y + i) for i in range(h))

    def superblock(self, strand):
        X, Y, level = 32 * self.column, 32 * self.row, 8
        strand.drawn = strand.adaptive(strand.drawns, strand.drawn if X else 2, 4)
        if self.parameters.has_levels:
            places = (X - 1, Y), (X - 1, Y + 16), (X, Y - 1), (X + 16, Y - 1)
            levels = [b.level for x, y in places if (b := self.block_at(0, x, y))]
            level = strand.move(0, (sum(levels) + len(levels) // 2) // len(levels) if levels else 8)
        self.area(strand, Block(self.model.G, 0, X, Y, 32, 32, level))
        if self.groups == 2:
            n, Y = self.sides[1], self.planes[0]
            self.planes[GUIDE] = halved(Y) if self.h2 else Y
            self.area(strand, Block(self.model.G, 1, n * self.column, n * self.row, n, n, level))

    def area(self, strand, b):
        h2 = b.group and self.h2
        width, height = (self.width + h2) >> h2, (self.height + h2) >> h2
        b.moving = bool(self.references)
        if width <= b.X or height <= b.Y:
            if b.moving:
                hints(self, b)  # For its first candidate.
            b.mode = HORIZONTAL if width <= b.X else VERTICAL
        else:
            b.logits = logits(self, b, strand.drawn)
            if (shape := strand.part_shape(b)) != (b.w, b.h):
                self.parts(strand, b, *shape)
                return
            if b.moving and strand.node(b, 63):
                b.mode = MOVED
                if not b.group:
                    read_motion(strand, b, self.distances)
            elif b.moving:
                b.moving = False
                b.logits = logits(self, b, strand.drawn)
            strand.read_block(b, self.K, self.parameters)
        for plane in range(b.group, 2 * b.group + 1):
            reconstruct(self, b, plane)
        self.blocks[b.group].update(dict.fromkeys(corners(b, 4, 4), b))
        self.finished[b.group].update(dict.fromkeys(range(b.Y, b.Y + b.h, 4), b.w))

    def parts(self, strand, area, w, h):
        places = corners(area, w, h)
        has_levels = self.parameters.has_levels and not area.group and area.w == area.h == 32
        for n, (x, y) in enumerate(places):
            level = strand.move(1, area.level) if has_levels else area.level
            half = n if len(places) == 2 else None
            self.area(strand, Block(self.model.G, area.group, x, y, w, h, level, half))

    def checksum(self):
        def sums(row):
            for plane in self.planes[: 2 * self.groups - 1]:
                words = np.split(plane, self.rows)[row].astype("<i2").view("<u4").reshape(-1, 8)
                yield from (words.cumsum(0, np.uint64).sum(0) % 2**32).tolist()

        return checksum(mixed(sums(row)) for row in range(self.rows))

    @cached_property
    def finished_planes(self):
        return [finished(self, plane) for plane in range(2 * self.groups - 1)]

    def pixels(self):
        require(self.checksum() == self.stated_checksum, "the checksum")
        colour = pixels(self, self.planes[GUIDE])
        return np.dstack([colour, self.alpha(self.depth)]) if self.alphas else colour

    def alpha(self, depth):
        stated, payload = self.alphas[0][:4], self.alphas[0][4:]
        shape = self.width, self.height, 1, depth
        samples, found = lossless.decode(payload, *shape, self.K, self.method)
        require(found == int.from_bytes(stated, "little"), "alpha's checksum")
        return samples


def halved(Y):
    return (Y[::2, ::2] + Y[::2, 1::2] + Y[1::2, ::2] + Y[1::2, 1::2] + 2) >> 2


def corners(area, w, h):
    return [(area.X + x, area.Y + y) for y in range(0, area.h, h) for x in range(0, area.w, w)]
