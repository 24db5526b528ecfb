"""Time and size, measured the same way in every section."""

import math
import statistics
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeVar

import bjontegaard
import numpy as np
from PIL import Image

from benchmarks.coders import Coder

Row = dict[str, str | int | float]
Curve = tuple[list[int], list[float]]  # Bytes, and RGB PSNR.
Key = TypeVar("Key")

QUALITIES = (25, 50, 75, 90)
ENCODE_ROUNDS, DECODE_ROUNDS = 3, 7


def fastest(
    calls: Mapping[Key, Callable[[], object]],
    rounds: int,
    clock: Callable[[], float] = time.perf_counter,
) -> dict[Key, float]:
    """The least seconds of each call. They take turns, so that a slow spell hits them all."""
    best = dict.fromkeys(calls, math.inf)
    for _ in range(rounds):
        for key, call in calls.items():
            start = clock()
            call()
            best[key] = min(best[key], clock() - start)
    return best


def speed_up(before: Callable[[], object], after: Callable[[], object], rounds: int) -> float:
    """The median over pairs of calls. Least times favour one core, which is disturbed less."""
    pairs = (fastest({"before": before, "after": after}, 1) for _ in range(rounds))
    return statistics.median(pair["before"] / pair["after"] for pair in pairs)


def coding_seconds(
    coders: Mapping[Key, Coder], picture: Image.Image
) -> tuple[dict[Key, float], dict[Key, float]]:
    """Each coder's time to encode, and to decode."""
    encodes = {key: partial(coder.encode, picture) for key, coder in coders.items()}
    decodes = {key: partial(coder.decode, encodes[key]()) for key, coder in coders.items()}
    return fastest(encodes, ENCODE_ROUNDS), fastest(decodes, DECODE_ROUNDS)


def psnr(picture: Image.Image, decoded: Image.Image) -> float:
    error = np.subtract(np.asarray(picture), np.asarray(decoded), dtype=np.float32)
    return 10 * math.log10(255**2 / np.square(error).mean(dtype=float))


def curve(coder: Coder, picture: Image.Image) -> Curve:
    files = [coder.encode(picture, quality=quality) for quality in QUALITIES]
    return [len(file) for file in files], [psnr(picture, coder.decode(file)) for file in files]


def bd_rate(anchor: Curve, tested: Curve) -> float:
    """The change in size at equal PSNR, in percent."""
    return float(bjontegaard.bd_rate(*anchor, *tested, method="pchip", min_overlap=0.5))
