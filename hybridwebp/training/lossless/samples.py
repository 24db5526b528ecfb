"""Turns pictures into what the network is shown and what it has to foresee."""

import io
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from hybridwebp.native.encoding import Samples as Pixels
from hybridwebp.native.training import observe_lossless

FEATURES = 36
RECORD = np.dtype(
    [
        ("features", "<i2", FEATURES),
        ("error", "<f4"),
        ("scale", "<f4"),
        ("lowest", "?"),
        ("highest", "?"),
        ("repeats", "?", 3),
        ("unused", "V3"),
    ]
)
SIDE = 384
PERIOD = 23  # One sample in so many is kept. A prime, so that every lane has its turn.
UNLEARNED_SHARE = 0.06
TO_YCC = np.array([[0.299, 0.587, 0.114], [-0.1687, -0.3313, 0.5], [0.5, -0.4187, -0.0813]])

Samples = NDArray[np.float64]
Records = NDArray[np.void]


def _resized(plane: Samples, width: int, height: int) -> Samples:
    image = Image.fromarray(plane.astype(np.float32))
    return np.asarray(image.resize((width, height), Image.Resampling.BILINEAR), np.float64)


def _once_jpeg(rgb: Samples, random: np.random.Generator) -> Samples:
    file = io.BytesIO()
    quality, subsampling = int(random.integers(80, 100)), int(random.integers(3))
    Image.fromarray(rgb.astype(np.uint8)).save(
        file, "JPEG", quality=quality, subsampling=subsampling
    )
    return np.asarray(Image.open(file), np.float64)


def _once_coarse_chroma(rgb: Samples, random: np.random.Generator) -> Samples:
    """As from video or a scanner: grainy, and once stored as luma and subsampled chroma."""
    height, width = rgb.shape[:2]
    ycc = (rgb + random.normal(0, random.uniform(0, 3), rgb.shape)) @ TO_YCC.T
    luma_step, chroma_step = random.uniform(1, 1.2), random.uniform(1, 1.5)
    ycc[..., 0] = np.rint(ycc[..., 0] / luma_step) * luma_step
    for plane in (1, 2):
        coarse = np.rint(_resized(ycc[..., plane] / chroma_step, width // 2, height // 2))
        ycc[..., plane] = np.rint(_resized(coarse, width, height)) * chroma_step
    return np.asarray(np.clip(ycc @ np.linalg.inv(TO_YCC).T, 0, 255), np.float64)


def _noisy(rgb: Samples, random: np.random.Generator) -> Samples:
    return np.clip(rgb + random.normal(0, random.uniform(0.5, 6), rgb.shape), 0, 255)


def _deep(rgb: Samples, random: np.random.Generator) -> Samples:
    height, width = (3 * side // 4 for side in rgb.shape[:2])
    planes = [_resized(rgb[..., plane], width, height) for plane in range(3)]
    return np.asarray(np.stack(planes, axis=2) * 2.0 ** random.uniform(2, 8), np.float64)


# The training pictures have mostly been scaled down, which wipes out such histories.
HISTORIES: Sequence[Callable[[Samples, np.random.Generator], Samples]] = (
    _once_jpeg,
    _once_coarse_chroma,
    _once_coarse_chroma,
    _noisy,
    _deep,
)


def _crop(rgb: Samples, random: np.random.Generator) -> Samples:
    top, left = (random.integers(max(side - SIDE, 0) + 1) for side in rgb.shape[:2])
    crop = rgb[top : top + SIDE, left : left + SIDE]
    return crop.transpose(1, 0, 2) if random.integers(2) else crop[::-1]


def collect(paths: Sequence[Path], methods: range, seed: int) -> Records:
    """Records from a crop of each picture as it is, and from one with a made-up history."""
    random = np.random.default_rng(seed)
    logs = []
    for index, path in enumerate(paths):
        with Image.open(path) as image:
            rgb = np.asarray(image.convert("RGB"), np.float64)
        altered = HISTORIES[index % len(HISTORIES)](_crop(rgb, random), random)
        for crop in (_crop(rgb, random), altered[: SIDE // 2]):
            kept = 16 if random.random() < UNLEARNED_SHARE else 0
            samples = np.rint(crop).astype("<u2").tobytes()
            pixels = Pixels(samples, crop.shape[1], crop.shape[0], channels=3, depth=16)
            logs.append(observe_lossless(pixels, int(random.choice(methods)), kept, PERIOD))
    return np.frombuffer(b"".join(logs), RECORD)
