"""What a trained model gains over the built-in one."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import numpy as np
from PIL import Image

from hybridwebp.analysis.shared.bd_rate import Curve, NoBdRateError, bd_rate
from hybridwebp.analysis.shared.metrics import psnr_rgb
from hybridwebp.codec.decoder import decode_array
from hybridwebp.codec.engine_choice import choose_engine
from hybridwebp.codec.picture_encoder import Input, encode_to_target
from hybridwebp.codec.workers import usable_cores
from hybridwebp.format.options import Options
from hybridwebp.picture.picture import Picture

QUALITIES = (30, 50, 75, 90)


def _curve(image: Image.Image, model_file: Path | None) -> Curve:
    points: Curve = []
    given = Input.of(Picture(image))
    for quality in QUALITIES:
        options = Options(quality=quality, model_file=model_file, skips_rival=True)
        data, _ = encode_to_target(given, options, choose_engine("native"), usable_cores())
        decoded = decode_array(data, max_pixels=image.width * image.height, model_file=model_file)
        points.append((len(data), psnr_rgb(np.asarray(image), decoded)))
    return points


def size_changes(images: Iterable[Image.Image], model_file: Path) -> list[float]:
    """The BD-rate by RGB PSNR of each RGB picture whose curves give one."""
    changes = []
    for image in images:
        with suppress(NoBdRateError):
            changes.append(bd_rate(_curve(image, None), _curve(image, model_file), least_gain=0))
    return changes
