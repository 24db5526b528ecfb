"""Reads the pictures under test, in the one form that every codec and metric gets."""

import hashlib
import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TypeVar

import numpy as np
from PIL import Image

from hybridwebp.engine.neighbours import Pixels
from hybridwebp.errors import PictureError
from hybridwebp.picture.reading import read_still
from hybridwebp.text import printable

BACKGROUND = (128, 128, 128)  # White would hide white artwork, and black would hide black.
Read = TypeVar("Read")


@dataclass(frozen=True, eq=False)
class Original:
    name: str
    pixels: Pixels  # Without metadata. Opaque RGB, unless it is for lossless coding.
    notes: tuple[str, ...] = ()  # What the input path had to guess.

    @property
    def warnings(self) -> list[str]:
        return [f"Warning: {self.name}: {note}" for note in self.notes]

    @cached_property
    def digest(self) -> str:
        digest = hashlib.sha256(repr(self.pixels.shape).encode())
        digest.update(self.pixels.tobytes())
        return digest.hexdigest()


def opaque_rgb(image: Image.Image) -> Pixels:
    if image.mode in ("LA", "RGBA"):
        background = Image.new("RGBA", image.size, BACKGROUND)
        image = Image.alpha_composite(background, image.convert("RGBA"))
    return np.asarray(image.convert("RGB"))


def name_pictures(paths: Iterable[Path]) -> dict[str, Path]:
    """Each file once, under its own name, or under its path where names clash."""
    files = list({os.path.realpath(path): path for path in paths}.values())
    uses = Counter(path.name for path in files)
    named: dict[str, Path] = {}
    for path in files:
        name = printable(path.name if uses[path.name] == 1 else str(path))
        while name in named:
            name += "+"
        named[name] = path
    return named


def read_original(name: str, path: Path) -> Original:
    picture = read_still(path, plain=True)
    return Original(name, opaque_rgb(picture.image), picture.notes)


def read_each(
    files: dict[str, Path],
    read: Callable[[str, Path], Read],
    unreadable: Callable[[str, str], None],
) -> Iterator[Read]:
    """One picture at a time. `unreadable` gets the name and the cause of each that is skipped."""
    for name, path in files.items():
        try:
            original = read(name, path)
        except PictureError as error:
            unreadable(name, str(error).removeprefix(f"{path}: "))
        except OSError as error:
            unreadable(name, error.strerror or str(error))
        else:
            yield original
