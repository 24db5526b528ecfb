"""results.json: all that a sweep measured, and all that its report is drawn from."""

import json
import math
from pathlib import Path
from typing import Annotated, Any

import msgspec
from msgspec import Meta, Struct

from hybridwebp.analysis.shared.metrics import METRICS
from hybridwebp.errors import HybridWebPError

ANCHOR = "webp"
FORMAT = "hybridwebp compare 1"

Count = Annotated[int, Meta(gt=0, lt=2**53)]
Seconds = Annotated[float, Meta(ge=0, le=1e9)]
Score = Annotated[float, Meta(ge=-1e9, le=1e9)]
# By metric. None stands for infinity, and a metric is absent if the picture is too small for it.
Scores = dict[str, Score | None]


class CodecRecord(Struct):
    name: str
    description: str
    settings: dict[str, Any]
    qualities: Annotated[list[int], Meta(min_length=1)]
    build: str

    @property
    def settings_text(self) -> str:
        return ", ".join(f"{key}={value}" for key, value in self.settings.items())


class PictureRecord(Struct):
    name: str
    width: Count
    height: Count
    sha256: str  # Of the shape and the pixels that were coded.


class Measurement(Struct):
    """One file, really coded and really decoded."""

    quality: int
    bytes: Count
    bpp: Annotated[float, Meta(gt=0, le=1e9)]
    scores: Scores
    encode_seconds: Seconds
    decode_seconds: Seconds

    def score(self, metric: str) -> float:
        value = self.scores[metric]
        return math.inf if value is None else value


class Point(Measurement):
    image: str
    codec: str


class Match(Struct):
    """A codec's file that is nearest in size to a target."""

    measurement: Measurement
    crop: bytes  # Lossless WebP.


class Visual(Struct):
    image: str
    crop: bytes
    matches: dict[str, Match]  # By codec.


class Failure(Struct):
    image: str
    codec: str | None  # None if the picture could not be read.
    cause: str

    def __str__(self) -> str:
        return ": ".join(part for part in (self.image, self.codec, self.cause) if part)


class Results(Struct):
    format: str
    versions: dict[str, str]
    metrics: Annotated[list[str], Meta(min_length=1)]
    codecs: list[CodecRecord]
    pictures: Annotated[list[PictureRecord], Meta(min_length=1)]
    points: Annotated[list[Point], Meta(min_length=1)]
    failures: list[Failure]
    visuals: list[Visual]

    def __post_init__(self) -> None:
        codecs = {codec.name for codec in self.codecs}
        pictures = {picture.name for picture in self.pictures}
        if self.format != FORMAT:
            raise ValueError(f"its format is {self.format!r}, not {FORMAT!r}")
        if unknown := set(self.metrics) - METRICS.keys():
            raise ValueError(f"it has the unknown metric {min(unknown)!r}")
        if ANCHOR not in codecs:
            raise ValueError(f"it lacks the anchor, {ANCHOR}")
        if len(codecs) < len(self.codecs) or len(pictures) < len(self.pictures):
            raise ValueError("it lists a codec or a picture twice")
        for point in self.points:
            if point.codec not in codecs or point.image not in pictures:
                raise ValueError(f"a point has the unlisted {point.codec!r} or {point.image!r}")


def to_json(document: object) -> bytes:
    return msgspec.json.format(msgspec.json.encode(document), indent=1) + b"\n"


def read_results(path: Path) -> Results:
    """The file is only ever data: nothing that it names is imported or opened."""
    try:
        # Unlike msgspec's parser, json takes a byte-order mark and UTF-16, and gives line numbers.
        document = json.loads(path.read_bytes())
        return msgspec.json.decode(msgspec.json.encode(document), type=Results, strict=False)
    except UnicodeError as error:
        raise HybridWebPError(f"{path}: not Unicode text: save it as UTF-8") from error
    except (ValueError, RecursionError, msgspec.MsgspecError) as error:
        raise HybridWebPError(f"{path}: not the results of hybridwebp compare: {error}") from error
