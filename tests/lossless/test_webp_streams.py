"""The streams that our search writes are WebP's, by the word of Pillow's own libwebp."""

import io
import struct

import numpy as np
import pytest
from PIL import Image

from tests.lossless.samples import SCRAMBLES, coder_of, encode, payload_of

# Each is larger than an icon, whose stream may be libwebp's own.
SHAPES = [(3, 5600), (2, 9000), (7, 2500), (131, 130), (9000, 2)]
ONE_TILE_WITHOUT_REPEATS = 0b1111_0000


def as_webp(stream, width, height):
    data = struct.pack("<BI", 0x2F, width - 1 | height - 1 << 14) + stream
    chunk = b"VP8L" + struct.pack("<I", len(data)) + data + bytes(len(data) % 2)
    return b"RIFF" + struct.pack("<I", 4 + len(chunk)) + b"WEBP" + chunk


@pytest.mark.parametrize("method", range(7))
def test_pillow_reads_our_streams(method):
    random, read = np.random.default_rng(method), 0
    for number, make in enumerate(SCRAMBLES.values()):
        width, height = SHAPES[(number + method) % len(SHAPES)]
        samples = make(random, width, height)
        data = encode(samples, method=method, K=16)
        if coder_of(data) == "webp" and payload_of(data)[0] == ONE_TILE_WITHOUT_REPEATS:
            file = io.BytesIO(as_webp(payload_of(data)[1:], width, height))
            np.testing.assert_array_equal(Image.open(file).convert("RGB"), samples)
            read += 1
    assert read >= 4
