"""What is compared: stills, animations, and in the lossless range JPEG files."""

import hashlib
import io
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from hybridwebp.analysis.compare.results import ANIMATION, JPEG_FILE, STILL, PictureRecord
from hybridwebp.analysis.shared.metrics import METRICS
from hybridwebp.analysis.shared.originals import Original, opaque_rgb
from hybridwebp.engine.neighbours import Pixels
from hybridwebp.errors import PictureError
from hybridwebp.format.header import JPEG_MAGIC
from hybridwebp.native.jpeg import stored_size
from hybridwebp.picture.picture import Picture
from hybridwebp.picture.pixels import as_image
from hybridwebp.picture.reading import read_picture

MOST_CLIP_PIXELS = 100_000_000  # Every task holds all the frames.
SCORED_FRAMES = 8  # For the slow metrics.
CONVERTED = "not every codec can hold its samples, so an 8-bit copy is compared"


@dataclass(frozen=True, eq=False)
class Still(Original):
    kind = STILL

    @property
    def size(self) -> tuple[int, int]:
        return self.pixels.shape[1], self.pixels.shape[0]

    @property
    def record(self) -> PictureRecord:
        return PictureRecord(self.name, *self.size, self.digest, self.kind)

    def given(self) -> Any:
        """What a codec encodes."""
        return Image.fromarray(self.pixels)

    def samples_in(self, decoded: Any) -> Pixels:
        """From what a codec gives back, in the form of `pixels`."""
        return np.asarray(decoded.convert(self.given().mode))

    def score(self, metric: str, decoded: Pixels) -> float:
        return METRICS[metric].measure(self.pixels, decoded)


def _shown(samples: Pixels) -> Pixels:
    """Animated WebP keeps no colour under transparent pixels, so no codec is asked to."""
    return samples * (samples[..., 3:] > 0) if samples.shape[-1] == 4 else samples


@dataclass(frozen=True, eq=False)
class Clip(Still):
    """Its pixels are frames of RGB or RGBA."""

    kind = ANIMATION
    durations: tuple[int, ...] = ()

    @property
    def size(self) -> tuple[int, int]:
        return self.pixels.shape[2], self.pixels.shape[1]

    @property
    def record(self) -> PictureRecord:
        return PictureRecord(self.name, *self.size, self.digest, self.kind, len(self.pixels))

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(f"{super().digest} {self.durations}".encode()).hexdigest()

    def given(self) -> list[Image.Image]:
        frames = list(map(Image.fromarray, self.pixels))
        for frame, duration in zip(frames, self.durations, strict=True):
            frame.info["duration"] = duration
        return frames

    def samples_in(self, decoded: Any) -> Pixels:
        """By their times, since a codec may merge frames that are alike."""
        ends = np.cumsum([frame.info.get("duration", 0) for frame in decoded])
        middles = np.cumsum(self.durations) - np.divide(self.durations, 2)
        mode, samples = Image.fromarray(self.pixels[0]).mode, np.empty_like(self.pixels)
        for index, place in enumerate(np.searchsorted(ends[:-1], middles)):
            samples[index] = _shown(np.asarray(decoded[place].convert(mode)))
        return samples

    def score(self, metric: str, decoded: Pixels) -> float:
        """A PSNR is of the error in all frames together."""
        measure, count = METRICS[metric].measure, len(decoded)
        if not metric.startswith("psnr"):
            chosen = np.unique(np.linspace(0, count - 1, SCORED_FRAMES).round().astype(int))
            return float(np.mean([measure(self.pixels[at], decoded[at]) for at in chosen]))
        error = np.mean([10 ** (-each / 10) for each in map(measure, self.pixels, decoded)])
        return float(-10 * np.log10(error)) if error else np.inf


@dataclass(frozen=True, eq=False)
class JpegFile(Still):
    """Its pixels are the file's bytes."""

    kind = JPEG_FILE
    sides: tuple[int, int] = (1, 1)

    @property
    def size(self) -> tuple[int, int]:
        return self.sides

    def given(self) -> io.BytesIO:
        return io.BytesIO(self.pixels.tobytes())

    def samples_in(self, decoded: Any) -> Pixels:
        return np.frombuffer(decoded, np.uint8)


def _of_8_bits(data: bytes, lossless: bool) -> Picture:
    if lossless:
        with suppress(PictureError):  # A bad file is refused again below.
            if (picture := read_picture(data, lossless=True, metadata="icc")).depth == 8:
                return picture
    picture = read_picture(data, plain=True)
    return replace(picture, notes=(*picture.notes, CONVERTED)) if lossless else picture


def read_subject(name: str, path: Path, lossless: bool) -> Still:
    data = path.read_bytes()
    if lossless and data.startswith(JPEG_MAGIC) and (sides := stored_size(data)):
        return JpegFile(name, np.frombuffer(data, np.uint8), sides=sides)
    picture = _of_8_bits(data, lossless)
    samples_of: Callable[[Image.Image], Pixels] = np.asarray if lossless else opaque_rgb
    if not (animation := picture.animation):
        return Still(name, samples_of(picture.image), picture.notes)
    if animation.count * picture.size[0] * picture.size[1] > MOST_CLIP_PIXELS:
        raise PictureError(f"an animation to compare may have {MOST_CLIP_PIXELS} pixels in all")
    mode, frames, durations = picture.mode.replace("L", "RGB"), [], []
    for pixels, duration in animation:
        frames.append(_shown(samples_of(as_image(pixels).convert(mode))))
        durations.append(duration)
    return Clip(name, np.stack(frames), picture.notes, tuple(durations))
