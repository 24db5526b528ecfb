"""The codecs under test, behind one interface. They use one thread unless told otherwise."""

import io
from dataclasses import dataclass, field
from typing import Any

import imagecodecs
import numpy as np
from PIL import Image

import hybridwebp
from hybridwebp.codec.encoder import Encoder
from hybridwebp.codec.picture_encoder import Input
from hybridwebp.picture.preparation import prepare


@dataclass(frozen=True)
class Coder:
    format: str
    settings: dict[str, Any] = field(default_factory=dict)
    threads: int = 1

    def encode(self, picture: Image.Image, **changes: Any) -> bytes:
        settings = self.settings | changes
        if {"disabled_tools", "tile_mb_rows"} & {*settings}:  # The public function lacks these.
            return Encoder.of(**settings).encode(Input.of(prepare(picture)), self.threads).data
        if self.format == "hybridwebp":
            return hybridwebp.encode(picture, threads=self.threads, **settings)
        if self.format == "jxl":
            samples = np.asarray(picture)
            return bytes(imagecodecs.jpegxl_encode(samples, numthreads=self.threads, **settings))
        buffer = io.BytesIO()
        picture.save(buffer, self.format, **settings)
        return buffer.getvalue()

    def decode(self, file: bytes) -> Image.Image:
        if self.format == "hybridwebp":
            return hybridwebp.decode(file, threads=self.threads)
        if self.format == "jxl":
            return Image.fromarray(imagecodecs.jpegxl_decode(file, numthreads=self.threads))
        picture = Image.open(io.BytesIO(file))
        picture.load()
        return picture


def ours(threads: int = 1, **settings: Any) -> Coder:
    return Coder("hybridwebp", settings, threads)


JPEG = Coder("jpeg", {"quality": 75})
WEBP = Coder("webp", {"quality": 75, "method": 4})
AVIF = Coder("avif", {"quality": 60, "speed": 6, "max_threads": 1})
JXL = Coder("jxl", {"level": 80, "effort": 7})  # About the size of those two.
LOSSLESS_JXL = Coder("jxl", {"lossless": True, "effort": 7})
LOSSLESS_WEBP = Coder("webp", {"lossless": True, "method": 4, "exact": True})
