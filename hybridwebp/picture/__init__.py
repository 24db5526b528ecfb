"""A picture in the form that the encoder takes."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from PIL import Image

from hybridwebp.errors import PictureError
from hybridwebp.header import MAX_SIDE


@dataclass(frozen=True)
class Picture:
    image: Image.Image  # Loaded and upright, in mode L, LA, RGB or RGBA.
    metadata: dict[str, bytes] = field(default_factory=dict)  # Keyed as container.METADATA_TAGS.


def prepare(image: Any) -> Picture:
    if not isinstance(image, Image.Image):
        if str(getattr(image, "dtype", None)) != "uint8":
            raise PictureError("expected a Pillow image or a uint8 array")
        image = Image.fromarray(image)
    if not 0 < min(image.size) <= max(image.size) <= MAX_SIDE:
        raise PictureError(f"each side must be 1 to {MAX_SIDE} pixels")
    if image.mode not in ("L", "LA", "RGB", "RGBA"):
        image = image.convert("RGBA" if image.has_transparency_data else "RGB")
    image.load()
    return Picture(image)


def read_picture(path: str | Path, frame: int | None = None) -> Picture:
    try:
        with Image.open(path) as image:
            image.seek(frame or 0)
            return prepare(image)
    except (OSError, EOFError) as error:
        raise PictureError(str(error)) from error


def find_pictures(paths: Iterable[str | Path]) -> list[Path]:
    suffixes = Image.registered_extensions()
    found: list[Path] = []
    for path in map(Path, paths):
        inside = (file for file in path.rglob("*") if file.suffix.lower() in suffixes)
        found += sorted(inside) if path.is_dir() else [path]
    return found
