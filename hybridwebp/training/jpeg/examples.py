"""The quantised blocks to learn from: pieces of JPEG files, and pictures saved in many ways."""

import io
from collections.abc import Sequence
from functools import cache
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFilter
from scipy.fft import dct

from hybridwebp.native.jpeg_training import ZIGZAG, Component

Example = list[Component]
Reals = NDArray[np.float32]
Item = TypeVar("Item")

SIDE = 512
ROWS, COLUMNS = np.divmod(ZIGZAG, 8)
TRANSPOSED = np.argsort(ZIGZAG)[8 * COLUMNS + ROWS]
COSINES = dct(np.eye(8), norm="ortho")
# From a block's samples to its coefficients, in zigzag order.
TRANSFORM = np.kron(COSINES, COSINES)[:, ZIGZAG].astype(np.float32)
SAMPLINGS = {(2, 2): 0.5, (2, 1): 0.2, (1, 2): 0.1, (1, 1): 0.2}
CAMERA_SHARE, DEAD_ZONE_SHARE, RGB_SHARE = 0.45, 0.15, 0.1


def any_of(items: Sequence[Item], random: np.random.Generator) -> Item:
    return items[int(random.integers(len(items)))]


def turned(example: Example, random: np.random.Generator) -> Example:
    """Mirrored and transposed by chance, as jpegtran would."""
    across, down, transposes = random.integers(0, 2, 3).tolist()
    signs = (1 - 2 * ((across * COLUMNS + down * ROWS) % 2)).astype(np.int16)

    def turn(part: Component) -> Component:
        blocks = part.blocks[:: 1 - 2 * down, :: 1 - 2 * across] * signs
        if not transposes:
            return part._replace(blocks=blocks)
        blocks = blocks.swapaxes(0, 1).take(TRANSPOSED, axis=2)
        return Component(part.down, part.across, part.steps[TRANSPOSED], blocks)

    return [turn(part) for part in example]


def piece_of(example: Example, random: np.random.Generator) -> Example:
    first = example[0]
    corner, size = [], []
    for blocks, in_mcu in zip(first.blocks.shape, (first.down, first.across), strict=False):
        size.append(min(blocks, SIDE // 8) // in_mcu)
        corner.append(int(random.integers(0, blocks // in_mcu - size[-1] + 1)))

    def cut(part: Component) -> Component:
        blocks = part.blocks[corner[0] * part.down :, corner[1] * part.across :]
        return part._replace(blocks=blocks[: size[0] * part.down, : size[1] * part.across])

    return [cut(part) for part in example]


@cache
def _libjpeg_steps(quality: int) -> Reals:
    Image.new("RGB", (8, 8)).save(file := io.BytesIO(), "JPEG", quality=quality)
    tables = getattr(Image.open(file), "quantization", {})
    return np.array([tables[0], tables[1]], np.float32)[:, ZIGZAG]


def _steps(files: Sequence[Example], is_fine: bool, random: np.random.Generator) -> Reals:
    """For luma and chroma: libjpeg's, a real file's, or ones that rise in some other way."""
    kind = random.random()
    if kind < 0.55 or not files:
        worst = 25 if is_fine else 70
        return _libjpeg_steps(int(100 - worst * random.beta(1.2, 2)))
    if kind < 0.75:
        parts = any_of(files, random)
        steps = np.array([parts[0].steps, parts[-1].steps]) * 2 ** random.uniform(-0.5, 1)
    else:
        rise = (np.hypot(ROWS, COLUMNS) / 10) ** random.uniform(1, 2.2)
        first = 2 ** random.uniform(0, 2.5 if is_fine else 4) * np.c_[[1, random.uniform(1, 2)]]
        steps = first * (1 + rise * 2 ** random.uniform(-1, 3.5, (2, 1)))
    rounded: Reals = np.rint(steps).clip(1, 255).astype(np.float32)
    return rounded


def _as_from_a_camera(image: Image.Image, random: np.random.Generator) -> Image.Image:
    """Pictures for the web are shrunk, which has hidden their softness and their noise."""
    zoom, side = random.uniform(1, 2.5), min(image.size)
    left, top = (random.uniform(0, each - side / zoom) for each in image.size)
    box = left, top, left + side / zoom, top + side / zoom
    samples = np.asarray(image.resize((side, side), Image.Resampling.BICUBIC, box), np.float32)
    for coarseness, channels in ((random.uniform(1, 2), 1), (random.uniform(2, 6), 3)):
        few = int(side / coarseness) + 1
        noise = np.dstack(
            [
                np.asarray(Image.fromarray(plane).resize((side, side), Image.Resampling.BICUBIC))
                for plane in random.standard_normal((channels, few, few), np.float32)
            ]
        )
        samples += noise * np.float32(2 ** random.uniform(-2, 2) / channels**0.5)
    noisy = Image.fromarray(np.rint(samples).clip(0, 255).astype(np.uint8))
    return noisy.filter(ImageFilter.UnsharpMask(1, int(random.integers(0, 100)), 0))


def _quantised(plane: Image.Image, steps: Reals, rounding: float) -> NDArray[np.int16]:
    rows, columns = plane.height // 8, plane.width // 8
    samples = np.asarray(plane).reshape(rows, 8, columns, 8).swapaxes(1, 2).reshape(-1, 64)
    exact = (samples.astype(np.float32) - 128) @ (TRANSFORM / steps)
    offsets = np.array([0.5, *[rounding] * 63], np.float32)
    return (exact + np.copysign(offsets, exact)).astype(np.int16).reshape(rows, columns, 64)


def saved(image: Image.Image, files: Sequence[Example], random: np.random.Generator) -> Example:
    """A piece of an RGB image, as some program might save it."""
    width, height = (min(max(side // 16 - 1, 1) * 16, SIDE) for side in image.size)
    left = int(random.integers(0, max(image.width - width, 0) + 1))
    top = int(random.integers(0, max(image.height - height, 0) + 1))
    image = image.crop((left, top, left + width, top + height))
    if is_fine := random.random() < CAMERA_SHARE:
        image = _as_from_a_camera(image, random)
    across, down = list(SAMPLINGS)[random.choice(len(SAMPLINGS), p=list(SAMPLINGS.values()))]
    luma, chroma = _steps(files, is_fine, random)
    if across * down == 1 and random.random() < RGB_SHARE:
        chroma = luma
    else:
        image = image.convert("YCbCr")
    # mozjpeg and jpegli round more values to 0.
    rounding = random.uniform(0.25, 0.45) if random.random() < DEAD_ZONE_SHARE else 0.5
    first, *others = image.split()
    return [
        Component(across, down, luma.astype(np.uint16), _quantised(first, luma, rounding)),
        *(
            Component(
                1,
                1,
                chroma.astype(np.uint16),
                _quantised(plane.reduce((across, down)), chroma, rounding),
            )
            for plane in others
        ),
    ]
