"""A stored JPEG file to its bytes, written from docs/jpeg-format.md."""

import zlib
from collections import defaultdict

from . import jpeg_blocks, jpeg_parts
from .arithmetic import divide, require
from .container import Bytes, mixed
from .lossless import ROOT
from .patterns import clamp
from .range_code import RangeCode

MODEL = (ROOT / "hybridwebp" / "codec" / "models" / "jpeg-1.bin").read_bytes()


class ByteModel:
    def __init__(self, size):
        self.rows, self.history = 2 ** clamp(size.bit_length() + 4, 14, 18), 0
        self.states = defaultdict(lambda: (0, 0))

    def half(self, high, decide):
        contexts = (self.history % 256**length for length in (0, 1, 2, 3, 4, 6))
        rows = [
            mixed([256 * each + 8 * high + i, 0]) % self.rows for i, each in enumerate(contexts)
        ]
        node = 1
        while node < 16:
            x = clamp(sum(self.states[row, node][0] for row in rows), -2816, 2816) + 2816
            zero = 2**35 // (2**19 + (256 + x % 256 << x // 256))
            b = decide(zero)
            for row in rows:
                w, n = self.states[row, node]
                w += divide(zero - 2**16 * (b == 0), 100 + 60 * n)
                self.states[row, node] = clamp(w, -4096, 4096), min(n + 1, 16)
            node = 2 * node + b
        return node - 16

    def byte(self, decide):
        high = self.half(0, decide)
        byte = 16 * high + self.half(16 + high, decide)
        self.history = (256 * self.history + byte) % 2**48
        return byte


def read_bytes(code, size):
    model, out = ByteModel(size), []
    primer = (int(bit) for byte in MODEL[-640:] for bit in f"{byte:08b}")
    for _ in range(640):
        model.byte(lambda _: next(primer))
    for i in range(size):
        if i % 2048 == 0:
            is_plain = code.read((0, 2**15, 2**16), 16)
        out.append(
            code.read(range(257), 8)
            if is_plain
            else model.byte(lambda zero: code.read((0, zero, 2**16), 16))
        )
    return bytes(out)


def read_chunk(chunk, K):
    if not chunk.count():
        return chunk.rest
    skeleton_size, scans_size, quirks_size, strips = (chunk.count() for _ in range(4))
    both = Bytes(read_bytes(RangeCode(chunk.piece()), skeleton_size + quirks_size))
    skeleton, quirks = both.take(skeleton_size), []
    if not strips:
        return skeleton
    while both.rest:
        quirks.append(both.count())
    frame = jpeg_parts.read_skeleton(skeleton)
    for s in range(strips):
        streams = [RangeCode(chunk.piece()) for _ in range(8)]
        top, bottom = (min(-(-frame.rows // 8) * i // strips * 8, frame.rows) for i in (s, s + 1))
        for k, own in enumerate(frame.components):
            guides = [frame.components[0], frame.components[k - 1]][:k]
            net, rows = (
                jpeg_blocks.network(MODEL, len(guides)),
                range(top * own.down, bottom * own.down),
            )
            jpeg_blocks.read_component(own, guides, net, rows, streams, K != 16)
    jpeg = jpeg_parts.join(skeleton, frame, quirks)
    require(len(jpeg) == skeleton_size + scans_size, "the size")
    return jpeg


def decode(data):
    require(data[23:24] == b"J", "the first chunk")
    jpeg = read_chunk(Bytes(Bytes(data[24:]).piece()), data[18] % 32)
    require(zlib.crc32(jpeg) == int.from_bytes(data[19:23], "little"), "the checksum")
    return jpeg
