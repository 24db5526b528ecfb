"""Seeded arrays of many kinds, and the shortest ways to code them."""

from dataclasses import replace

import numpy as np

import hybridwebp
from tests.reference import lossless
from tests.support import container
from tests.support.pictures import photo

KINDS = ("photo", "noise", "extremes", "ramps", "sparse", "flat", "mixed")


def _plane(kind, random, shape, top):
    if kind == "mixed":
        kind = random.choice(KINDS[:-1])
    y, x = np.indices(shape)
    if kind == "photo":
        grey = np.asarray(photo(256, 256))[y % 256, x % 256, random.integers(3)]
        return grey * np.int64(top // 255) + random.integers(top // 255, size=shape)
    if kind == "noise":
        return random.integers(top + 1, size=shape)
    if kind == "extremes":
        return top * (random.random(shape) < random.random())
    if kind == "ramps":
        return (x * random.integers(top // 8) + y * random.integers(top // 8)) % (top + 1)
    if kind == "sparse":
        return random.choice(random.integers(top + 1, size=9), shape)
    return np.full(shape, random.integers(top + 1))


def made(kind, random, width, height, channels, depth):
    planes = [_plane(kind, random, (height, width), 2**depth - 1) for _ in range(channels)]
    samples = np.dstack(planes).astype(f"u{depth // 8}")
    return samples[..., 0] if channels == 1 else samples


def encode(picture, **settings):
    return hybridwebp.encode(picture, lossless=True, **settings)


def payload_of(data):
    return container.read(data).tiles[0]


def with_payload(data, payload):
    return container.write(replace(container.read(data), tiles=[payload]))


def by_the_page(data, channels):
    header = container.read(data).header
    shape = (header.width, header.height, channels, header.depth)
    return lossless.decode(payload_of(data), *shape, header.K, header.method)


def coder_of(data):
    return ("graphs", "graphs", "patterns", "webp")[payload_of(data)[0] >> 6]


def assert_holds(data, samples, **settings):
    """A file may leave out an alpha that is opaque everywhere."""
    back = np.atleast_3d(hybridwebp.decode_array(data, **settings))
    samples = np.atleast_3d(samples)
    np.testing.assert_array_equal(back, samples[..., : back.shape[2]], strict=True)
    assert (samples[..., back.shape[2] :] == np.iinfo(samples.dtype).max).all()
