"""What each tool of the graph profile contributes."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np
from PIL import Image

from benchmarks.measures import QUALITIES, Row
from benchmarks.workload import Workload
from hybridwebp import decode
from hybridwebp.analysis.shared.bd_rate import Curve, NoBdRateError, bd_rate
from hybridwebp.analysis.shared.metrics import METRICS
from hybridwebp.codec.engine_choice import choose_engine
from hybridwebp.codec.picture_encoder import encode_picture
from hybridwebp.codec.trace import decode_unfiltered
from hybridwebp.codec.workers import usable_cores
from hybridwebp.format.options import Options
from hybridwebp.native.binding import constant
from hybridwebp.picture.preparation import Picture

NATIVE = choose_engine("native")
MEASURES = METRICS["psnr_rgb"], METRICS["ms_ssim"]


@dataclass(frozen=True)
class Variant:
    tools: tuple[str, ...] = ()  # Those left unused.
    K: int = Options.K
    unfiltered: bool = False


VARIANTS = {
    "All learning (K=16)": Variant(K=16),
    "Chroma's learned edges": Variant(("LINKS",)),
    "Luma's learned graph": Variant(("LEARNED_LUMA",)),
    "Only its learned vectors (K=15)": Variant(K=15),
    "The trained filter": Variant(unfiltered=True),
    "Steps that follow masking": Variant(("ADAPTIVE_STEPS",)),
    "Copies": Variant(("COPIES",)),
    "Copies and the other exact modes": Variant(("COPIES", "EXACT_MODES")),
    "Spatial residuals": Variant(("SPATIAL",)),
    "All of these": Variant(("ADAPTIVE_STEPS", "COPIES", "EXACT_MODES"), 16, True),
}


def _points(variant: Variant, picture: Image.Image, quality: int) -> list[tuple[float, float]]:
    """The size and the score, for each of MEASURES."""
    disabled = sum(constant(f"HW_TOOL_{tool}") for tool in variant.tools)
    options = Options(quality=quality, K=variant.K, disabled_tools=disabled)
    data = encode_picture(Picture(picture), options, NATIVE, threads=1)
    decoded = decode_unfiltered(data) if variant.unfiltered else decode(data, threads=1)
    pair = np.asarray(picture), np.asarray(decoded)
    return [(len(data), metric.on_axis(metric.measure(*pair))) for metric in MEASURES]


def _curves(variant: Variant, picture: Image.Image) -> list[Curve]:
    points = (_points(variant, picture, quality) for quality in QUALITIES)
    return [list(curve) for curve in zip(*points, strict=True)]


def _mean_rate(pairs: list[tuple[Curve, Curve]], least_gain: float) -> str:
    rates = []
    for anchor, tested in pairs:
        with suppress(NoBdRateError):
            rates.append(bd_rate(anchor, tested, least_gain))
    coverage = f" ({len(rates)} of {len(pairs)})" if len(rates) < len(pairs) else ""
    return f"{np.mean(rates):+.2f}%{coverage}" if rates else "n/a"


def tools(workload: Workload) -> Iterator[Row]:
    """How much larger files are without a tool: the mean BD-rate against the defaults."""
    with ThreadPoolExecutor(usable_cores()) as pool:
        anchors = list(pool.map(partial(_curves, Variant()), workload.pictures))
        for name, variant in VARIANTS.items():
            tested = list(pool.map(partial(_curves, variant), workload.pictures))
            row: Row = {"Without": name}
            for at, metric in enumerate(MEASURES):
                pairs = [(a[at], t[at]) for a, t in zip(anchors, tested, strict=True)]
                row[metric.title] = _mean_rate(pairs, metric.least_gain)
            yield row
