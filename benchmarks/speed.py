"""Time on one thread, as a multiple of other codecs'."""

from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import mean

from benchmarks.coders import AVIF, JXL, LOSSLESS_JXL, WEBP, Coder, ours
from benchmarks.measures import Row, bd_rate, coding_seconds, curve
from benchmarks.workload import Workload
from hybridwebp.codec.workers import usable_cores

LOSSY = {
    "graph": ours(),
    "graph, K=16": ours(K=16),
    "graph, method=0": ours(method=0),
    "graph, method=6": ours(method=6),
    "paper": ours(profile="paper"),
}
LOSSLESS = {
    "lossless": ours(lossless=True),
    "lossless, K=16": ours(lossless=True, K=16),
    "lossless, method=6": ours(lossless=True, method=6),
}
SIZE_ANCHOR = Coder("webp", {"method": 6})


def _time_ratios(
    settings: dict[str, Coder], peers: dict[str, Coder], workload: Workload
) -> dict[str, Row]:
    totals: dict[tuple[str, str], float] = defaultdict(float)
    for picture in workload.pictures:
        encoding, decoding = coding_seconds(settings | peers, picture)
        for name in encoding:
            totals["Encode", name] += encoding[name]
            totals["Decode", name] += decoding[name]
    return {
        name: {
            f"{step} / {peer}": totals[step, name] / totals[step, peer]
            for step in ("Encode", "Decode")
            for peer in peers
        }
        for name in settings
    }


def _lossy(workload: Workload) -> Iterator[Row]:
    ratios = _time_ratios(LOSSY, {"WebP": WEBP, "AVIF": AVIF, "JPEG XL": JXL}, workload)
    with ThreadPoolExecutor(usable_cores()) as pool:
        anchors = list(pool.map(partial(curve, SIZE_ANCHOR), workload.pictures))
        for name, coder in LOSSY.items():
            rate = mean(map(bd_rate, anchors, pool.map(partial(curve, coder), workload.pictures)))
            yield {"Setting": name, **ratios[name], "BD-rate against WebP method 6, %": rate}


def _lossless_sizes(coder: Coder, workload: Workload) -> Iterator[int]:
    for picture in workload.pictures:
        file = coder.encode(picture)
        if coder.decode(file).tobytes() != picture.tobytes():
            raise RuntimeError(f"{coder} changed a picture")
        yield len(file)


def _lossless(workload: Workload) -> Iterator[Row]:
    ratios = _time_ratios(LOSSLESS, {"JPEG XL": LOSSLESS_JXL}, workload)
    anchors = list(_lossless_sizes(LOSSLESS_JXL, workload))
    for name, coder in LOSSLESS.items():
        pairs = zip(_lossless_sizes(coder, workload), anchors, strict=True)
        change = 100 * mean(size / anchor - 1 for size, anchor in pairs)
        yield {"Setting": name, **ratios[name], "Size against JPEG XL, %": change}


def speed(workload: Workload) -> Iterator[Row]:
    """Time on one thread, against WebP method 4, AVIF speed 6 and JPEG XL effort 7."""
    yield from _lossy(workload)
    yield from _lossless(workload)
