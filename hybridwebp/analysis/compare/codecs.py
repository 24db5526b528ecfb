"""The codecs under test, each behind one small adapter. All run on one thread."""

import importlib
import io
from dataclasses import dataclass, field
from importlib.util import find_spec
from typing import Any

import numpy as np
from PIL import Image, ImageSequence, features

import hybridwebp
from hybridwebp.analysis.compare.builds import hybridwebp_build
from hybridwebp.analysis.compare.results import ANIMATION, JPEG_FILE, STILL
from hybridwebp.analysis.shared.versions import package_version, pillow_library

PILLOW_FEATURES = {"JPEG": "jpg", "PNG": "zlib", "WEBP": "webp", "AVIF": "avif"}
LEPTON = "lepton_jpeg_python"


@dataclass(frozen=True)
class Codec:
    name: str
    description: str
    qualities: tuple[int, ...]
    settings: dict[str, Any]
    kind: str = field(default=STILL, kw_only=True)

    def missing(self) -> str | None:
        """What would have to be installed for it to run."""
        return None

    def build(self) -> str:
        """Names the code that does the work, closely enough to key a cache."""
        raise NotImplementedError

    def load(self) -> None:
        """Does what should not be timed."""

    def encode(self, given: Any, quality: int) -> bytes:
        """By its kind, takes an image, a list of them with their durations, or a BytesIO."""
        raise NotImplementedError

    def decode(self, data: bytes) -> Any:
        """Gives the same, but a JPEG file as bytes."""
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

    def encode(self, given: Any, quality: int) -> bytes:
        file, settings = io.BytesIO(), {"quality": quality, **self.settings}
        if self.kind == ANIMATION:
            durations = [frame.info["duration"] for frame in given]
            given, *rest = given
            settings.update(save_all=True, append_images=rest, duration=durations)
        given.save(file, self.format, **settings)
        return file.getvalue()

    def decode(self, data: bytes) -> Any:
        image = Image.open(io.BytesIO(data), formats=[self.format])
        if self.kind == ANIMATION:
            return [frame.copy() for frame in ImageSequence.Iterator(image)]
        image.load()
        return image


class JpegXl(Codec):
    def build(self) -> str:
        from imagecodecs import jpegxl_version

        return f"imagecodecs {package_version('imagecodecs')}, {jpegxl_version()}"

    def load(self) -> None:
        self.build()  # imagecodecs loads a library when it is first used.

    def encode(self, given: Any, quality: int) -> bytes:
        from imagecodecs import jpegxl_encode, jpegxl_encode_jpeg

        if self.kind == JPEG_FILE:
            return bytes(jpegxl_encode_jpeg(given.getvalue(), numthreads=1))
        return bytes(jpegxl_encode(np.asarray(given), quality, numthreads=1, **self.settings))

    def decode(self, data: bytes) -> Any:
        from imagecodecs import jpegxl_decode, jpegxl_decode_jpeg

        if self.kind == JPEG_FILE:
            return jpegxl_decode_jpeg(data, numthreads=1)
        return Image.fromarray(jpegxl_decode(data, numthreads=1))


class Unchanged(Codec):
    def build(self) -> str:
        return "No codec"

    def encode(self, given: Any, quality: int) -> bytes:
        return bytes(given.getvalue())

    def decode(self, data: bytes) -> Any:
        return data


class Lepton(Codec):
    def missing(self) -> str | None:
        return None if find_spec(LEPTON) else "its package: pip install lepton-jpeg-python"

    def build(self) -> str:
        return f"{LEPTON} {package_version(LEPTON)}"

    def load(self) -> None:
        importlib.import_module(LEPTON)

    def encode(self, given: Any, quality: int) -> bytes:
        return bytes(importlib.import_module(LEPTON).compress_bytes(given.getvalue()))

    def decode(self, data: bytes) -> Any:
        return importlib.import_module(LEPTON).decompress_bytes(data)


class Variant(Codec):
    """hybridwebp with one choice of settings."""

    def build(self) -> str:
        return hybridwebp_build(self.settings["engine"], self.settings.get("model_file"))

    def encode(self, given: Any, quality: int) -> bytes:
        rate: dict[str, Any] = {} if self.settings.get("lossless") else {"quality": quality}
        return hybridwebp.encode(given, threads=1, **rate, **self.settings)

    def decode(self, data: bytes) -> Any:
        if self.kind == JPEG_FILE:
            return hybridwebp.decode_jpeg(data, threads=1)
        engine, model_file = self.settings["engine"], self.settings.get("model_file")
        frames = list(
            hybridwebp.decode_frames(data, engine=engine, model_file=model_file, threads=1)
        )
        return frames if self.kind == ANIMATION else frames[0]
