"""Model files of any shapes, made from model 3's tables as docs/lossy.md lays them out."""

import zlib

import numpy as np

from hybridwebp.codec.graph_models import read_model

SHAPES = (4, 4), (8, 4), (8, 8), (16, 4), (16, 8), (16, 16), (32, 32), (32, 16), (32, 8)
GRAPHS, REFLECTIONS = (16, 32, 16, 16, 32, 16, 8, 8, 8), (15, 24, 32, 24, 24, 24, 16, 16, 16)
MOST_GRAPHS, MOST_REFLECTIONS = (16, 32, 16, 32, 32, 16, 16, 16, 4), (16, 32, *[64] * 7)
HEADER_SIZE = 28
SEAMS, MOTION = 1, 2
MOTION_SIZE = 49 * 8 + 2 * (64 * 32 + 9 * (32 + 64 * 32 + 64) + 36 * 18 + 49 * 12 * 16)


def _parts():
    """The tables, and for each family its graphs' places, predictors and reflections."""
    data, families = read_model("graph-3.bin")[HEADER_SIZE:], []
    for (w, h), graphs, reflections in reversed(
        list(zip(SHAPES, GRAPHS, REFLECTIONS, strict=True))
    ):
        leading, boundary = min(w * h, 64), 2 * (2 + w + h + min(h, 16))
        size = (graphs + 1) * leading * (2 + boundary + reflections)
        rows = np.frombuffer(data[-size:], np.uint8).reshape(graphs + 1, -1, leading)
        data, families = data[:-size], [np.split(rows, [2, 2 + boundary], axis=1), *families]
    return np.frombuffer(data, np.uint8), families


TABLES, FAMILIES = _parts()


def hashed(model):
    return bytes(model[:4]) + zlib.crc32(model[8:]).to_bytes(4, "little") + bytes(model[8:])


def model(graphs=GRAPHS, reflections=REFLECTIONS, tools=SEAMS | MOTION, weights=np.asarray):
    """`weights` may replace any array that holds no places."""
    tables = weights(TABLES if tools & MOTION else TABLES[:-MOTION_SIZE])
    parts = [b"\x89HWM\0\0\0\0", bytes([len(SHAPES), tools, *graphs, *reflections]), tables]
    for (places, predictors, mirrors), count, kept in zip(
        FAMILIES, graphs, reflections, strict=True
    ):
        for n in [*np.arange(count) % (len(places) - 1), -1]:
            stored = np.pad(mirrors[n], ((0, 64), (0, 0)))[:kept]
            parts += [places[n], weights(predictors[n]), weights(stored)]
    return hashed(b"".join(map(bytes, parts)))


def odd_models():
    """Sound files at the format's limits, with tables that no training would give."""
    random = np.random.default_rng(0)

    def filled(*values):
        return lambda like: random.choice(np.uint8(values), like.shape)

    return {
        "fewest": model([2] * 9, [0] * 9),
        "no tools": model(tools=0),
        "most": model(MOST_GRAPHS, MOST_REFLECTIONS),
        "random": model(MOST_GRAPHS, MOST_REFLECTIONS, weights=filled(*range(256))),
        "extremes": model(weights=filled(127, 128)),
        **{f"all {value}": model(weights=filled(value)) for value in (0, 127, 128, 255)},
    }
