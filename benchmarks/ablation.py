"""What each tool of the graph profile contributes."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
from PIL import Image

from benchmarks.measures import Row
from benchmarks.workload import Workload
from hybridwebp import decode
from hybridwebp.analysis.shared.bd_rate import Curve, NoBdRateError, bd_rate
from hybridwebp.analysis.shared.metrics import METRICS
from hybridwebp.codec.engine_choice import choose_engine
from hybridwebp.codec.picture_encoder import Input, encode_to_target
from hybridwebp.codec.workers import usable_cores
from hybridwebp.format.options import Options
from hybridwebp.native.binding import constant
from hybridwebp.picture.picture import Picture

NATIVE = choose_engine("native")
MEASURES = METRICS["psnr_rgb"], METRICS["ms_ssim"]
QUALITIES = (30, 65, 90)


def without(*tools: str) -> Options:
    return Options(disabled_tools=sum(constant(f"HW_TOOL_{tool}") for tool in tools))


VARIANTS = {
    "No rectangles": without("RECTANGLES"),
    "No 32x32 blocks": without("LARGE_BLOCKS"),
    "No filter, trained or fitted": without("FILTER"),
    "No fitting of the filter": without("FITTED_FILTER"),
    "No guided chroma": without("GUIDED_CHROMA"),
    "No links in chroma": without("LINKS"),
    "No learned vectors in chroma": without("TURNED_CHROMA"),
    "No learned luma": without("LEARNED_LUMA"),
    "No steps that follow masking": without("ADAPTIVE_STEPS"),
    "No exact modes, and so no copies": without("EXACT_MODES", "COPIES"),
    "No copies": without("COPIES"),
    "No spatial residuals": without("SPATIAL"),
    "K=16: no learning": Options(K=16),
    "K=15: no learned vectors": Options(K=15),
    "K=1": Options(K=1),
}


def _curves(options: Options, picture: Image.Image) -> list[Curve]:
    """One for each of MEASURES."""
    curves: list[Curve] = [[] for _ in MEASURES]
    for quality in QUALITIES:
        lossy = replace(options, quality=quality, skips_rival=True)
        data, _ = encode_to_target(Input.of(Picture(picture)), lossy, NATIVE, 1)
        pair = np.asarray(picture), np.asarray(decode(data, threads=1))
        for curve, metric in zip(curves, MEASURES, strict=True):
            curve.append((len(data), metric.on_axis(metric.measure(*pair))))
    return curves


def _mean_rate(pairs: list[tuple[Curve, Curve]], least_gain: float) -> str:
    rates = []
    for anchor, tested in pairs:
        with suppress(NoBdRateError):
            rates.append(bd_rate(anchor, tested, least_gain, least_points=len(QUALITIES)))
    coverage = f" ({len(rates)} of {len(pairs)})" if len(rates) < len(pairs) else ""
    return f"{np.mean(rates):+.2f}%{coverage}" if rates else "n/a"


def tools(workload: Workload) -> Iterator[Row]:
    """How much larger files are after one change: the mean BD-rate against the defaults."""
    with ThreadPoolExecutor(usable_cores()) as pool:
        started = [
            pool.map(partial(_curves, options), workload.pictures)
            for options in (Options(), *VARIANTS.values())
        ]
        anchors, *others = map(list, started)
    for name, tested in zip(VARIANTS, others, strict=True):
        row: Row = {"Change": name}
        for at, metric in enumerate(MEASURES):
            pairs = [(a[at], t[at]) for a, t in zip(anchors, tested, strict=True)]
            row[metric.title] = _mean_rate(pairs, metric.least_gain)
        yield row
