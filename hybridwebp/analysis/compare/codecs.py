"""The codecs under test, each behind one small adapter. All run on one thread."""

import importlib
import io
from dataclasses import dataclass
from typing import Any

import numpy as np
from PIL import Image, features

import hybridwebp
from hybridwebp.analysis.compare.builds import hybridwebp_build
from hybridwebp.analysis.shared.versions import package_version, pillow_library

PILLOW_FEATURES = {"JPEG": "jpg", "PNG": "zlib", "WEBP": "webp", "AVIF": "avif"}


@dataclass(frozen=True)
class Codec:
    name: str
    description: str
    qualities: tuple[int, ...]
    settings: dict[str, Any]

    def missing(self) -> str | None:
        """What would have to be installed for it to run."""
        return None

    def build(self) -> str:
        """Names the code that does the work, closely enough to key a cache."""
        raise NotImplementedError

    def load(self) -> None:
        """Does what should not be timed."""

    def encode(self, image: Image.Image, quality: int) -> bytes:
        raise NotImplementedError

    def decode(self, data: bytes) -> Image.Image:
        raise NotImplementedError


@dataclass(frozen=True)
class PillowCodec(Codec):
    format: str

    def missing(self) -> str | None:
        is_there = features.check(PILLOW_FEATURES[self.format])
        return None if is_there else f"a Pillow built with {self.format}"

    def build(self) -> str:
        return pillow_library(self.format)

    def load(self) -> None:
        Image.init()
        if self.format == "AVIF":  # Its decoder takes no argument for this.
            vars(importlib.import_module("PIL.AvifImagePlugin"))["DEFAULT_MAX_THREADS"] = 1

    def encode(self, image: Image.Image, quality: int) -> bytes:
        file = io.BytesIO()
        image.save(file, self.format, **{"quality": quality, **self.settings})
        return file.getvalue()

    def decode(self, data: bytes) -> Image.Image:
        image = Image.open(io.BytesIO(data), formats=[self.format])
        image.load()
        return image


class JpegXl(Codec):
    def build(self) -> str:
        from imagecodecs import jpegxl_version

        return f"imagecodecs {package_version('imagecodecs')}, {jpegxl_version()}"

    def load(self) -> None:
        self.build()  # imagecodecs loads a library when it is first used.

    def encode(self, image: Image.Image, quality: int) -> bytes:
        from imagecodecs import jpegxl_encode

        return bytes(jpegxl_encode(np.asarray(image), quality, numthreads=1, **self.settings))

    def decode(self, data: bytes) -> Image.Image:
        from imagecodecs import jpegxl_decode

        return Image.fromarray(jpegxl_decode(data, numthreads=1))


class Variant(Codec):
    """hybridwebp with one choice of settings."""

    def build(self) -> str:
        return hybridwebp_build(self.settings["engine"], self.settings.get("model_file"))

    def encode(self, image: Image.Image, quality: int) -> bytes:
        rate: dict[str, Any] = {} if self.settings.get("lossless") else {"quality": quality}
        return hybridwebp.encode(image, threads=1, **rate, **self.settings)

    def decode(self, data: bytes) -> Image.Image:
        engine, model_file = self.settings["engine"], self.settings.get("model_file")
        return hybridwebp.decode(data, engine=engine, model_file=model_file, threads=1)
