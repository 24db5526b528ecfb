"""The pictures that the benchmarks code."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from PIL import Image

from benchmarks.coders import WEBP
from benchmarks.samples import sample

Item = TypeVar("Item")

SAMPLE_PHOTOS = ("astronaut", "chelsea", "coffee", "ihc")
# Keeps a mosaic's joins off the codec's block and tile edges, where they would cost nothing.
MOSAIC_OFFSET = -101


def _spread(items: Sequence[Item], most: int | None) -> list[Item]:
    count = min(most or len(items), len(items))
    return [items[at * len(items) // count] for at in range(count)]


def load(folder: Path | None, most: int | None = None) -> list[Image.Image]:
    if folder is None:
        return [sample(name) for name in _spread(SAMPLE_PHOTOS, most)]
    suffixes = Image.registered_extensions()
    paths = sorted(path for path in folder.iterdir() if path.suffix.lower() in suffixes)
    pictures = [Image.open(path).convert("RGB") for path in _spread(paths, most)]
    for picture in pictures:
        picture.info.clear()  # Some codecs would store the metadata, and others not.
    return pictures


def load_jpegs(folder: Path | None, most: int | None = None) -> list[bytes]:
    paths = sorted(folder.glob("*.[jJ][pP][gG]")) if folder else []
    return [path.read_bytes() for path in _spread(paths, most)]


def load_animations(folder: Path | None, most: int | None = None) -> dict[str, bytes]:
    paths = (
        sorted(p for kind in ("gif", "png", "webp") for p in folder.glob(f"*.{kind}"))
        if folder
        else []
    )
    moving = [path for path in paths if getattr(Image.open(path), "is_animated", False)]
    return {path.name: path.read_bytes() for path in _spread(moving, most)}


@dataclass(frozen=True)
class Workload:
    pictures: list[Image.Image]
    scale: float = 1  # Of the area of every mosaic.
    jpeg_files: Sequence[bytes] = ()  # Those of the pictures that are JPEG files.
    animations: dict[str, bytes] = field(default_factory=dict)  # And those that move, by name.

    def busiest(self) -> "Workload":
        """The quarter of the pictures that take WebP the most bits for each pixel."""
        ranked = sorted(self.pictures, key=lambda p: -len(WEBP.encode(p)) / math.prod(p.size))
        return Workload(ranked[: math.ceil(len(ranked) / 4)], self.scale)

    def mosaic(self, width: float, height: float) -> Image.Image:
        width, height = (math.ceil(side * math.sqrt(self.scale)) for side in (width, height))
        mosaic = Image.new("RGB", (width, height))
        # Unlike a photo, exact repeats could be copied, and more so within one large tile.
        flips = (
            Image.Transpose.FLIP_LEFT_RIGHT,
            Image.Transpose.FLIP_TOP_BOTTOM,
            Image.Transpose.ROTATE_180,
        )
        flipped = (piece.transpose(flip) for flip in flips for piece in self.pictures)
        pieces = itertools.cycle(itertools.chain(self.pictures, flipped))
        for top in range(MOSAIC_OFFSET, height, min(piece.height for piece in self.pictures)):
            left = MOSAIC_OFFSET
            while left < width:
                piece = next(pieces)
                mosaic.paste(piece, (left, top))
                left += piece.width
        return mosaic

    def photo(self, megapixels: float) -> Image.Image:
        """A mosaic in a camera's 4:3."""
        unit = math.sqrt(megapixels * 1e6 / 12)
        return self.mosaic(4 * unit, 3 * unit)
