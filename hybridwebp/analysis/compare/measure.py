"""The work of one worker: code a picture, decode it, and score what came back."""

import io
import math
import time
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

import numpy as np
from PIL import Image

from hybridwebp.analysis.compare.codecs import Codec
from hybridwebp.analysis.compare.results import Match, Measurement, Scores
from hybridwebp.analysis.compare.subjects import Still
from hybridwebp.analysis.shared.metrics import METRICS
from hybridwebp.engine.neighbours import Pixels
from hybridwebp.errors import HybridWebPError
from hybridwebp.text import counted

Result = TypeVar("Result")

CROP_WIDTH, CROP_HEIGHT = 512, 384
MOST_TIMINGS, ENOUGH_SECONDS = 3, 0.05
# Quality 100 switches some codecs to lossless coding.
SEARCHED_QUALITIES = range(1, 100)

# A Dask worker outlives a sweep, and goes on running the code that it loaded first.
_loaded_builds: dict[str, str] = {}


@dataclass(frozen=True)
class Task:
    original: Still
    codec: Codec
    metrics: tuple[str, ...]
    build: str
    quality: int | None = None
    target_bytes: int | None = None  # Asks for a Match, at `quality` if that is given.
    must_be_exact: bool = False


def crop_of(pixels: Pixels) -> bytes:
    """The picture's centre, without loss."""
    top, left = max(len(pixels) - CROP_HEIGHT, 0) // 2, max(pixels.shape[1] - CROP_WIDTH, 0) // 2
    file = io.BytesIO()
    crop = Image.fromarray(pixels[top : top + CROP_HEIGHT, left : left + CROP_WIDTH])
    crop.save(file, "WEBP", lossless=True, quality=30, method=2)
    return file.getvalue()


def _timed(call: Callable[[], Result]) -> tuple[Result, float]:
    """A quick call is repeated, since one disturbance would swamp its time."""
    times: list[float] = []
    while len(times) < MOST_TIMINGS and sum(times) < ENOUGH_SECONDS:
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return result, min(times)


def _check_exact(original: Pixels, decoded: Pixels) -> None:
    if decoded.shape != original.shape:
        raise HybridWebPError("not lossless: it changed the size")
    if changed := np.count_nonzero(decoded != original):
        raise HybridWebPError(f"not lossless: it changed {counted(int(changed), 'sample')}")


def _code(task: Task, given: Any, quality: int) -> tuple[Measurement, Pixels]:
    original = task.original
    data, encode_seconds = _timed(lambda: task.codec.encode(given, quality))
    output, decode_seconds = _timed(lambda: task.codec.decode(data))
    decoded = original.samples_in(output)
    if task.must_be_exact:
        _check_exact(original.pixels, decoded)
    scores: Scores = {}
    for name in task.metrics:
        if min(original.size) >= METRICS[name].least_side:
            score = original.score(name, decoded)
            scores[name] = None if score == math.inf else score
    bpp = 8 * len(data) / original.record.pixels
    return Measurement(quality, len(data), bpp, scores, encode_seconds, decode_seconds), decoded


def _nearest_quality(codec: Codec, image: Image.Image, target: int) -> int:
    size = cache(lambda quality: len(codec.encode(image, quality)))
    above = bisect_left(SEARCHED_QUALITIES, target, key=size)
    either_side = SEARCHED_QUALITIES[max(above - 1, 0) : above + 1]
    return min(either_side, key=lambda quality: abs(size(quality) - target))


def perform(task: Task) -> Measurement | Match | str:
    """A string is the cause of a failure."""
    image, quality = task.original.given(), task.quality
    try:
        task.codec.load()
        if quality is None:
            quality = _nearest_quality(task.codec, image, task.target_bytes or 0)
        measurement, decoded = _code(task, image, quality)
    except Exception as error:  # Other people's codecs raise what they like; the sweep goes on.
        return str(error) or type(error).__name__
    return measurement if task.target_bytes is None else Match(measurement, crop_of(decoded))


def perform_remotely(task: Task) -> Measurement | Match | str:
    """Refuses to work with other code than the caller's, which the cache would credit."""
    parts = [task.codec.settings.get(name) for name in ("engine", "model_file")]
    key = f"{type(task.codec)} {getattr(task.codec, 'format', parts)}"
    if key not in _loaded_builds:
        try:
            _loaded_builds[key] = task.codec.build()
        except (HybridWebPError, ImportError) as error:
            raise HybridWebPError(
                f"a Dask worker cannot run {task.codec.name} ({error}): "
                "install the same there and restart it"
            ) from error
    if _loaded_builds[key] != task.build:
        raise HybridWebPError(
            f"a Dask worker has {_loaded_builds[key]}, not {task.build}: "
            "install the same there and restart it"
        )
    return perform(task)
