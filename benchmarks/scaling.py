"""How time and memory grow with the picture."""

import math
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks import one_call
from benchmarks.coders import ours
from benchmarks.measures import Row
from benchmarks.workload import Workload
from hybridwebp.codec.workers import usable_cores
from hybridwebp.format.options import PROFILES

MEGAPIXELS = (0.4, 3, 12, 48)


def scaling(workload: Workload) -> Iterator[Row]:
    """Time and peak memory for each pixel, every call in a fresh process."""
    # More threads hold more tiles at once, so memory is measured both ways.
    cases = [(profile, count) for profile in PROFILES for count in {1, usable_cores()}]
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, max_tasks_per_child=1) as fresh,
    ):
        source, coded = Path(folder, "picture.ppm"), Path(folder, "picture.hwebp")
        for megapixels in MEGAPIXELS:
            picture = workload.photo(megapixels)
            picture.save(source)
            pixels = math.prod(picture.size)
            for profile, threads in sorted(cases):
                coder = ours(threads, profile=profile)
                encoding = fresh.submit(one_call.encode, coder, source, coded).result()
                decoding = fresh.submit(one_call.decode, coder, coded).result()
                yield {
                    "Megapixels": pixels / 1e6,
                    "Profile": profile,
                    "Threads": threads,
                    "Encode, ns/pixel": 1e9 * encoding.seconds / pixels,
                    "Decode, ns/pixel": 1e9 * decoding.seconds / pixels,
                    "Encode, bytes/pixel": encoding.peak_bytes / pixels,
                    "Decode, bytes/pixel": decoding.peak_bytes / pixels,
                }
