"""results.json: all that a sweep measured, and all that its report is drawn from."""

import math
from pathlib import Path
from typing import Annotated, Any

from msgspec import Meta, Struct
from msgspec.structs import replace

from hybridwebp.analysis.compare.json_files import checked, reading_json
from hybridwebp.analysis.shared.bd_rate import Curve
from hybridwebp.analysis.shared.metrics import METRICS

STILL, ANIMATION, JPEG_FILE = "still", "animation", "jpeg"
NOUNS = {STILL: "picture", ANIMATION: "animation", JPEG_FILE: "JPEG file"}  # By kind of input.
# By range, and by the kinds that it has.
ANCHORS = {
    "web": {STILL: "webp", ANIMATION: "webp"},
    "high": {STILL: "jxl", ANIMATION: "avif"},
    "lossless": {STILL: "png", ANIMATION: "png", JPEG_FILE: "jpeg"},
}
OWN_NAME = "hybridwebp"  # Each variant's name starts with it.
RESULTS = "results.json"
FORMAT = "hybridwebp compare 1"

Count = Annotated[int, Meta(gt=0, lt=2**53)]
Seconds = Annotated[float, Meta(ge=0, le=1e9)]
Score = Annotated[float, Meta(ge=-1e9, le=1e9)]
# By metric. None stands for infinity, and a metric is absent if the picture is too small for it.
Scores = dict[str, Score | None]


class CodecRecord(Struct, omit_defaults=True):
    name: str
    description: str
    settings: dict[str, Any]
    qualities: Annotated[list[int], Meta(min_length=1)]
    build: str
    kind: str = STILL

    @property
    def settings_text(self) -> str:
        return ", ".join(f"{key}={value}" for key, value in self.settings.items())


class PictureRecord(Struct, omit_defaults=True):
    name: str
    width: Count
    height: Count
    sha256: str  # Of the shape and the pixels that were coded.
    kind: str = STILL
    frames: Count = 1

    @property
    def pixels(self) -> int:
        return self.width * self.height * self.frames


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


class Reference(Struct):
    """A mean curve that someone else measured."""

    name: str
    description: str
    bpp: list[float]
    scores: dict[str, list[float]]  # By metric, each parallel to `bpp`.

    def __post_init__(self) -> None:
        if not self.bpp or not all(1e-9 <= size <= 1e9 for size in self.bpp):
            raise ValueError('"bpp" must list positive numbers of bits per pixel')
        for name in self.scores.keys() & METRICS.keys():
            scores, title = self.scores[name], METRICS[name].title
            if len(scores) != len(self.bpp):
                raise ValueError(f"it has {len(self.bpp)} sizes, but {len(scores)} of {title}")
            if name == "ms_ssim" and not all(0 <= score < 1 for score in scores):
                raise ValueError(f"{title} must be from 0 to under 1, and not in decibels")
            if not all(abs(score) <= 1e9 for score in scores):
                raise ValueError(f"a score of {title} is out of range")

    def curve(self, metric: str) -> Curve:
        on_axis = map(METRICS[metric].on_axis, self.scores[metric])
        return sorted(zip(self.bpp, on_axis, strict=True))


class Results(Struct, omit_defaults=True):
    format: str
    versions: dict[str, str]
    metrics: Annotated[list[str], Meta(min_length=1)]
    codecs: list[CodecRecord]
    pictures: Annotated[list[PictureRecord], Meta(min_length=1)]
    points: Annotated[list[Point], Meta(min_length=1)]
    failures: list[Failure]
    visuals: list[Visual]
    range: str = "web"
    references: list[Reference] = []

    @property
    def kind(self) -> str:
        """Of one of `parts`, like the next three."""
        return self.pictures[0].kind

    @property
    def anchor(self) -> str:
        return ANCHORS[self.range][self.kind]

    @property
    def noun(self) -> str:
        return NOUNS[self.kind]

    @property
    def prefix(self) -> str:
        """For the names of files and of the page's elements."""
        return "" if self.kind == STILL else f"{self.kind}-"

    def parts(self) -> list["Results"]:
        """Each kind of input has its own codecs, and so its own means."""
        found: list[Results] = []
        for kind in NOUNS:
            names = {picture.name for picture in self.pictures if picture.kind == kind}
            if points := [point for point in self.points if point.image in names]:
                part = replace(
                    self,
                    codecs=[codec for codec in self.codecs if codec.kind == kind],
                    pictures=[picture for picture in self.pictures if picture.name in names],
                    points=points,
                    visuals=self.visuals if kind == STILL else [],
                    references=[] if found else self.references,
                )
                found.append(part)
        return found

    @property
    def is_lossless(self) -> bool:
        return self.range == "lossless"

    def __post_init__(self) -> None:
        codecs = {(codec.name, codec.kind) for codec in self.codecs}
        pictures = {picture.name: picture.kind for picture in self.pictures}
        if self.format != FORMAT:
            raise ValueError(f"its format is {self.format!r}, not {FORMAT!r}")
        if unknown := set(self.metrics) - METRICS.keys():
            raise ValueError(f"it has the unknown metric {min(unknown)!r}")
        if self.range not in ANCHORS:
            raise ValueError(f"it has the unknown range {self.range!r}")
        for kind in sorted({*pictures.values()}):
            if kind not in ANCHORS[self.range]:
                raise ValueError(f"it has the unknown kind {kind!r}")
            if (anchor := ANCHORS[self.range][kind], kind) not in codecs:
                raise ValueError(f"it lacks the anchor, {anchor}")
        if len(codecs) < len(self.codecs) or len(pictures) < len(self.pictures):
            raise ValueError("it lists a codec or a picture twice")
        for point in self.points:
            if (point.codec, pictures.get(point.image)) not in codecs:
                unlisted = point.codec if point.image in pictures else point.image
                raise ValueError(f"a point names {unlisted!r}, which is not listed")


def read_results(path: Path) -> Results:
    with reading_json(path, "the results of hybridwebp compare") as document:
        return checked(document, Results)
