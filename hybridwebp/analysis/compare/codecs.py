"""The codecs under test. Each runs on one thread."""

import importlib
import io
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from itertools import product
from typing import Any

from PIL import Image, features

import hybridwebp
from hybridwebp.analysis.compare.builds import hybridwebp_build
from hybridwebp.analysis.compare.results import ANCHOR
from hybridwebp.analysis.shared.text import printable
from hybridwebp.analysis.shared.versions import package_version, pillow_library
from hybridwebp.codec.engine_choice import BUILT_IN
from hybridwebp.errors import OptionError
from hybridwebp.format.options import DEFAULT_PROFILE, Options, check_choice

WEBP_QUALITIES = (25, 50, 75, 90)
# Where a plugin keeps the number of its decoder's threads, and the value that means no others.
DECODER_THREADS = {
    "AVIF": ("PIL.AvifImagePlugin", "DEFAULT_MAX_THREADS", 1),
    "JXL": ("pillow_jxl.JpegXLImagePlugin", "DECODE_THREADS", 0),
}


@dataclass(frozen=True)
class Peer:
    """A codec that Pillow runs."""

    name: str
    description: str
    format: str
    qualities: tuple[int, ...]  # Chosen to span the anchor's range of scores on photos.
    settings: dict[str, Any]

    def missing(self) -> str | None:
        if self.format == "JXL":
            absent = package_version("pillow-jxl-plugin") == "not installed"
            return "its plugin: pip install pillow-jxl-plugin" if absent else None
        feature = {"JPEG": "jpg"}.get(self.format, self.format.lower())
        return None if features.check(feature) else f"a Pillow built with {self.format}"

    def build(self) -> str:
        return pillow_library(self.format)

    def load(self) -> None:
        Image.init()
        if self.format in DECODER_THREADS:
            module, name, value = DECODER_THREADS[self.format]
            setattr(importlib.import_module(module), name, value)

    def encode(self, image: Image.Image, quality: int) -> bytes:
        file = io.BytesIO()
        image.save(file, self.format, quality=quality, **self.settings)
        return file.getvalue()

    def decode(self, data: bytes) -> Image.Image:
        image = Image.open(io.BytesIO(data), formats=[self.format])
        image.load()
        return image


@dataclass(frozen=True)
class Variant:
    """hybridwebp with one choice of settings."""

    name: str
    description: str
    settings: dict[str, Any]
    qualities: tuple[int, ...] = WEBP_QUALITIES

    def build(self) -> str:
        return hybridwebp_build(self.settings["engine"])

    def load(self) -> None:
        """The package is already imported, and an engine is loaded by each call."""

    def encode(self, image: Image.Image, quality: int) -> bytes:
        return hybridwebp.encode(image, quality=quality, threads=1, **self.settings)

    def decode(self, data: bytes) -> Image.Image:
        return hybridwebp.decode(data, engine=self.settings["engine"], threads=1)


Codec = Peer | Variant

_AVIF = {"speed": 6, "subsampling": "4:2:0", "max_threads": 1}
_PEERS = (
    Peer(ANCHOR, "Stock WebP at its slowest method", "WEBP", WEBP_QUALITIES, {"method": 6}),
    Peer(
        "jpeg",
        "Baseline JPEG with optimised Huffman tables",
        "JPEG",
        (22, 55, 82, 94),
        {"optimize": True, "subsampling": "4:2:0"},
    ),
    Peer("avif", "AVIF with its encoder's default tuning", "AVIF", (35, 50, 65, 82), _AVIF),
    Peer(
        "avif-psnr",
        "AVIF tuned for PSNR",
        "AVIF",
        (28, 44, 60, 78),
        {**_AVIF, "advanced": {"tune": "psnr"}},
    ),
    Peer(
        "jxl",
        "JPEG XL, which is tuned for appearance and not for PSNR",
        "JXL",
        (40, 72, 86, 93),
        {"effort": 7, "num_threads": 0},
    ),
)
PEERS = {peer.name: peer for peer in _PEERS}


def choose_peers(names: Sequence[str] | None) -> list[Peer]:
    """The anchor, then the named peers; with no names, all that are installed."""
    if names is None:
        names = [name for name, peer in PEERS.items() if not peer.missing()]
    for name in names:
        check_choice("--codecs", name, tuple(PEERS))
    peers = [PEERS[name] for name in dict.fromkeys((ANCHOR, *names))]
    for peer in peers:
        if missing := peer.missing():
            raise OptionError(f"{peer.name} needs {missing}")
    return peers


def _variant(given: Mapping[str, Any]) -> Variant:
    chosen = dict(given)
    engine = chosen.pop("engine", "native")
    needs_paper = engine not in BUILT_IN or chosen.keys() - {"profile", "K", "method"}
    chosen.setdefault("profile", "paper" if needs_paper else DEFAULT_PROFILE)
    options = Options(**chosen)
    settings = {"profile": options.profile, "method": options.method, "K": options.K}
    if options.profile == "paper":
        settings |= asdict(options.paper())
    elif engine not in BUILT_IN:
        raise OptionError("an --engine of your own applies only to --profile paper")
    labels = (
        str(value) if key in ("profile", "engine") else f"{key}={value}"
        for key, value in given.items()
    )
    name = printable(" ".join(("hybridwebp", *labels)))
    return Variant(name, f"hybridwebp, {options.profile} profile", {**settings, "engine": engine})


def choose_variants(choices: Mapping[str, Sequence[Any]]) -> Iterator[Variant]:
    """Every combination of the settings that were given. Each is named by those alone."""
    given = {key: dict.fromkeys(values) for key, values in choices.items() if values}
    for values in product(*given.values()):
        yield _variant(dict(zip(given, values, strict=True)))
