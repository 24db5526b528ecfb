"""Films short clips from still pictures: a scene, and things that move and bend in front of it."""

from collections.abc import Iterator, Sequence

import numpy as np
from PIL import Image, ImageFilter, ImageOps

WIDTH, HEIGHT, FRAMES = 256, 192, 17
MESH = 32  # The side of the squares whose corners move by themselves.
SIDE = 1024  # Of a layer, which leaves room to move.
STILL_CAMERAS = 0.35


def _wander(random: np.random.Generator, *shape: int) -> np.ndarray:
    """For each frame, places whose speed is about 1 and changes slowly."""
    speeds = random.normal(size=shape) + random.normal(0, 0.2, (FRAMES, *shape)).cumsum(axis=0)
    return np.asarray(speeds.cumsum(axis=0) - speeds[: FRAMES // 2].sum(axis=0))


def _layer(picture: Image.Image, random: np.random.Generator) -> Image.Image:
    half = ImageOps.fit(picture, (SIDE // 2, SIDE // 2))
    half = half.filter(ImageFilter.GaussianBlur(random.uniform(0, 1) ** 2))
    margin = SIDE // 4, SIDE // 4
    return Image.fromarray(np.pad(np.asarray(half), (margin, margin, (0, 0)), "symmetric"))


def _cut_out(layer: Image.Image, random: np.random.Generator) -> Image.Image:
    blobs = Image.fromarray(random.integers(0, 256, (14, 14), np.uint8))
    edge = random.uniform(150, 220)
    layer.putalpha(
        blobs.resize(layer.size, Image.Resampling.BICUBIC).point(lambda v: 64 * (v - edge))
    )
    return layer


def _film(
    layer: Image.Image, speed: float, bending: float, random: np.random.Generator
) -> Iterator[Image.Image]:
    """Places are complex numbers, so that one product zooms and turns."""
    ys, xs = np.mgrid[: HEIGHT + 1 : MESH, : WIDTH + 1 : MESH]
    grid = xs - WIDTH / 2 + 1j * (ys - HEIGHT / 2)
    motions = (_wander(random, *shape, 2) @ (1, 1j) for shape in ((), (), grid.shape))
    for pan, turn, bend in zip(*motions, strict=True):
        at = (
            grid * np.exp(speed * turn / 600) + speed * (pan + bending * bend) + (1 + 1j) * SIDE / 2
        )
        corners = np.stack([at[:-1, :-1], at[1:, :-1], at[1:, 1:], at[:-1, 1:]], axis=-1)
        mesh = [
            ((x, y, x + MESH, y + MESH), tuple(corners[y // MESH, x // MESH].view(float)))
            for y in range(0, HEIGHT, MESH)
            for x in range(0, WIDTH, MESH)
        ]
        yield layer.transform((WIDTH, HEIGHT), Image.Transform.MESH, mesh, Image.Resampling.BICUBIC)


def film_clip(pictures: Sequence[Image.Image], random: np.random.Generator) -> bytes:
    """FRAMES frames of RGB."""
    scene, thing = (_layer(pictures[at], random) for at in random.integers(len(pictures), size=2))
    panning, moving = np.exp(random.uniform(-2, 1.6, 2))
    behind = _film(scene, panning * (random.random() > STILL_CAMERAS), 0.03, random)
    before = _film(_cut_out(thing, random), moving, random.uniform(0, 0.25), random)
    frames = np.array(
        [
            Image.composite(front.convert("RGB"), back, front)
            for back, front in zip(behind, before, strict=True)
        ],
        np.float32,
    )
    frames *= 1 + 0.006 * random.random() ** 2 * _wander(random, 1, 1, 1)
    frames += 3 * random.random() ** 2 * random.standard_normal((*frames.shape[:3], 1), np.float32)
    return bytes(np.rint(frames).clip(0, 255).astype(np.uint8))
