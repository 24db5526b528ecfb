"""Files for the C library and the npm package to decode, and the pixels that Python gives."""

import hashlib
import io
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

import hybridwebp
from benchmarks.samples import sample
from hybridwebp.picture.colour.profiles import cicp_profile
from tests.checks import conformance_set
from tests.support import jpegs
from tests.support.coding import as_asked

RGBA_CHANNELS = {1: [0, 0, 0, 1], 2: [0, 0, 0, 1], 3: [0, 1, 2, 3], 4: [0, 1, 2, 3]}


def fresh_files() -> Iterator[tuple[str, bytes]]:
    """What today's encoder writes, larger than the conformance files."""
    photo = sample("astronaut").crop((100, 20, 401, 223))
    translucent = Image.merge("RGBA", (*photo.split(), photo.convert("L")))
    deep = np.asarray(translucent) * np.uint16(251) + np.arange(4, dtype=np.uint16)
    described = photo.copy()
    described.info = {"icc_profile": cicp_profile((12, 13)), "dpi": (300, 200), "xmp": b"<x/>"}
    yield "photo", as_asked(photo)
    yield "photo-420", as_asked(photo, chroma="420", quality=30, K=16, method=6)
    yield "photo-444", as_asked(photo, chroma="444", quality=95, K=0, tune="psnr")
    yield "photo-grain", as_asked(photo, quality=30, grain=True)
    yield "photo-alpha", as_asked(translucent, method=0)
    yield "photo-deep", as_asked(deep, depth=16, cicp=(9, 16))
    yield "photo-metadata", as_asked(described, metadata="all")
    yield "photo-paper", as_asked(photo, profile="paper")
    yield "letters", as_asked(sample("page"))
    yield "lossless", as_asked(translucent, lossless=True)
    yield "lossless-deep", as_asked(deep, lossless=True, K=16, method=6)
    yield "lossless-drawn", as_asked(photo.quantize(8), lossless=True)
    yield "lossless-patterns", as_asked(photo.quantize(40), lossless=True)
    yield "lossless-grey", as_asked(translucent.convert("LA"), lossless=True, method=0)


def stored_jpegs() -> dict[str, tuple[bytes, bytes]]:
    """Each .hwebp file, with the JPEG file that it holds."""
    kinds = jpegs.modelled() | jpegs.unmodelled()
    names = ("wide", "444", "cmyk", "wide-steps", "progressive-restarts", "trailer", "cut")
    cases = [(name, kinds[name], 4) for name in names] + [("K16", kinds["422"], 16)]
    kept = {path.stem: path.read_bytes() for path in conformance_set.JPEGS.glob("*.hwebp")}
    return {
        f"kept-jpeg-{name}": (data, hybridwebp.decode_jpeg(data)) for name, data in kept.items()
    } | {
        f"jpeg-{name}": (hybridwebp.encode(io.BytesIO(jpeg), lossless=True, K=K), jpeg)
        for name, jpeg, K in cases
    }


def files() -> dict[str, bytes]:
    """The conformance files, once Python is seen to give their recorded pixels, and fresh ones."""
    found = {}
    for path, digest in conformance_set.expected_hashes().items():
        found[path.stem] = path.read_bytes()
        if hashlib.sha256(hybridwebp.decode_array(found[path.stem])).hexdigest() != digest:
            raise SystemExit(f"error: Python decodes {path.name} to other pixels than its hash")
    return found | {f"fresh-{name}": data for name, data in fresh_files()}


def rgba(data: bytes, depth: int) -> NDArray[Any]:
    samples = np.atleast_3d(hybridwebp.decode_array(data))
    opaque = np.full_like(samples[..., :1], np.iinfo(samples.dtype).max)
    full = np.dstack([samples, opaque]).take(RGBA_CHANNELS[samples.shape[2]], axis=2)
    if depth == 8 * full.itemsize:
        return full
    return full * np.uint16(257) if depth == 16 else np.rint(full / 257).astype(np.uint8)
