"""How time and memory grow with the picture."""

import math
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import one_call
from benchmarks.alpha import with_alpha
from benchmarks.coders import ours
from benchmarks.measures import Row
from benchmarks.workload import Workload
from hybridwebp.codec.workers import usable_cores
from hybridwebp.format.options import PROFILES

Settings = dict[str, dict[str, Any]]

MEGAPIXELS = (0.4, 3, 12, 48)
AT_EVERY_SIZE: Settings = {profile: {"profile": profile} for profile in PROFILES}
AT_ONE_SIZE: Settings = {
    "graph, alpha": {},
    "graph, sharp YUV": {"sharp_yuv": True},
    "graph, 4:4:4": {"chroma": "444"},
    "graph, 16 bits": {"depth": 16},
    "lossless": {"lossless": True},
}
ONE_SIZE = 12


def scaling(workload: Workload) -> Iterator[Row]:
    """Time and peak memory for each pixel, every call in a fresh process."""
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, max_tasks_per_child=1) as fresh,
    ):
        shallow, translucent, deep, coded = (
            Path(folder, f"picture.{kind}") for kind in ("ppm", "png", "npy", "hwebp")
        )
        sources = {"graph, alpha": translucent, "graph, 16 bits": deep}
        for megapixels in MEGAPIXELS:
            picture, cases = workload.photo(megapixels), AT_EVERY_SIZE
            picture.save(shallow)
            if megapixels == ONE_SIZE:
                np.save(deep, np.asarray(picture, np.uint16) * 257)
                with_alpha(picture, "Soft edge").save(translucent, compress_level=0)
                cases = cases | AT_ONE_SIZE
            pixels = math.prod(picture.size)
            for name, settings in cases.items():
                # Each thread has its own working memory, so it is measured both ways.
                for threads in sorted({1, usable_cores()}):
                    coder = ours(threads, **settings)
                    source = sources.get(name, shallow)
                    encoding = fresh.submit(one_call.encode, coder, source, coded).result()
                    decoding = fresh.submit(one_call.decode, coder, coded).result()
                    yield {
                        "Megapixels": pixels / 1e6,
                        "Setting": name,
                        "Threads": threads,
                        "Encode, ns/pixel": 1e9 * encoding.seconds / pixels,
                        "Decode, ns/pixel": 1e9 * decoding.seconds / pixels,
                        "Encode, bytes/pixel": encoding.peak_bytes / pixels,
                        "Decode, bytes/pixel": decoding.peak_bytes / pixels,
                    }
