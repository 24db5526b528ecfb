"""Looks for pictures on which lossless files are larger than WebP's."""

import math
import statistics
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

from PIL import Image

from benchmarks.coders import LOSSLESS_WEBP, ours
from benchmarks.made_pictures import KINDS, made_picture
from benchmarks.measures import Row
from benchmarks.workload import Workload
from hybridwebp.codec.workers import usable_cores

PICTURES_OF_A_KIND = 600
# The encoder was tuned on lower seeds.
FIRST_SEED = 7_000_000


def _percent_over_webp(picture: Image.Image) -> float:
    coder = ours(lossless=True)
    file = coder.encode(picture)
    if coder.decode(file).convert(picture.mode).tobytes() != picture.tobytes():
        raise AssertionError("a lossless file changed its picture")
    return 100 * (len(file) / len(LOSSLESS_WEBP.encode(picture)) - 1)


def _row(kind: str, seeds: Sequence[int], photos: Sequence[Image.Image]) -> Row:
    with ThreadPoolExecutor(usable_cores()) as pool:
        pictures = pool.map(
            lambda seed: _percent_over_webp(made_picture(kind, seed, photos)), seeds
        )
        changes = dict(zip(seeds, pictures, strict=True))
    worst_seed = max(seeds, key=changes.__getitem__)
    return {
        "Kind": kind,
        "Pictures": len(seeds),
        "Mean, %": statistics.mean(changes.values()),
        "Over +1%": sum(change > 1 for change in changes.values()),
        "Worst, %": changes[worst_seed],
        "Its seed": worst_seed,
    }


def worst(workload: Workload) -> Iterator[Row]:
    """Lossless size against WebP's at method 4, on pictures that no camera took."""
    count = math.ceil(PICTURES_OF_A_KIND * workload.scale)
    for number, kind in enumerate(KINDS):
        first = FIRST_SEED + number * PICTURES_OF_A_KIND
        yield _row(kind, range(first, first + count), workload.pictures)
