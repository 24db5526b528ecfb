"""What each tool of the graph profile contributes."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np
from PIL import Image

from benchmarks.measures import QUALITIES, Row, bd_rate, psnr
from benchmarks.workload import Workload
from hybridwebp import container, decoder
from hybridwebp.analysis.metrics import METRICS
from hybridwebp.binding import constant
from hybridwebp.engine_choice import choose_engine
from hybridwebp.options import Options
from hybridwebp.picture import Picture
from hybridwebp.tile_encoder import encode_picture
from hybridwebp.workers import usable_cores

NATIVE = choose_engine("native")
SIMILARITY = METRICS["ms_ssim"]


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
    "Unrounded, sharper YUV": Variant(("FINE_SOURCE",)),
    "Copies": Variant(("COPIES",)),
    "Copies and the other exact modes": Variant(("COPIES", "EXACT_MODES")),
    "Spatial residuals": Variant(("SPATIAL",)),
    "All of these": Variant(("ADAPTIVE_STEPS", "FINE_SOURCE", "COPIES", "EXACT_MODES"), 16, True),
}


def _point(variant: Variant, picture: Image.Image, quality: int) -> tuple[int, float, float]:
    disabled = sum(constant(f"HW_TOOL_{tool}") for tool in variant.tools)
    options = Options(quality=quality, K=variant.K, disabled_tools=disabled)
    data = encode_picture(Picture(picture), options, NATIVE, threads=1)
    file = container.read(data)
    job = decoder.start_job(file, NATIVE, variant.unfiltered)
    decoded = decoder.render(job, decoder.decode_frame(job, file, threads=1), threads=1)
    similarity = SIMILARITY.measure(np.asarray(picture), np.asarray(decoded))
    return len(data), psnr(picture, decoded), SIMILARITY.on_axis(similarity)


def _curves(variant: Variant, picture: Image.Image) -> list[tuple[list[int], list[float]]]:
    points = [_point(variant, picture, quality) for quality in QUALITIES]
    sizes, *metrics = map(list, zip(*points, strict=True))
    return [(sizes, scores) for scores in metrics]


def tools(workload: Workload) -> Iterator[Row]:
    """How much larger files are without a tool: the mean BD-rate against the defaults, in %."""
    with ThreadPoolExecutor(usable_cores()) as pool:
        anchors = list(pool.map(partial(_curves, Variant()), workload.pictures))
        for name, variant in VARIANTS.items():
            tested = pool.map(partial(_curves, variant), workload.pictures)
            rates = [list(map(bd_rate, *pair)) for pair in zip(anchors, tested, strict=True)]
            by_psnr, by_similarity = np.mean(rates, axis=0).tolist()
            yield {"Without": name, "RGB PSNR": by_psnr, "MS-SSIM": by_similarity}
