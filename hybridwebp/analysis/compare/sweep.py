"""Codes every picture with every codec at every quality, and gathers the Results."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from msgspec.structs import asdict

from hybridwebp.analysis.compare.cache import Cache
from hybridwebp.analysis.compare.codecs import Codec
from hybridwebp.analysis.compare.measure import Task, crop_of, perform, perform_remotely
from hybridwebp.analysis.compare.results import (
    ANCHORS,
    FORMAT,
    STILL,
    CodecRecord,
    Failure,
    Match,
    Measurement,
    PictureRecord,
    Point,
    Results,
    Visual,
)
from hybridwebp.analysis.compare.subjects import Still, read_subject
from hybridwebp.analysis.shared.originals import read_each
from hybridwebp.analysis.shared.parallel import Pool
from hybridwebp.analysis.shared.terminal import Bar
from hybridwebp.analysis.shared.versions import library_versions

VISUAL_PICTURES = 3


@dataclass(frozen=True)
class Plan:
    range: str
    codecs: Sequence[Codec]
    metrics: tuple[str, ...]


class Sweep:
    def __init__(self, plan: Plan, cache: Cache, bar: Bar) -> None:
        self._range, self._codecs, self._metrics = plan.range, plan.codecs, plan.metrics
        self._cache, self._bar = cache, bar
        self._is_lossless = plan.range == "lossless"
        named = {codec.name: codec for codec in plan.codecs}  # One build serves every kind.
        self._builds = {name: codec.build() for name, codec in named.items()}
        self._read = partial(read_subject, lossless=self._is_lossless)
        self._pictures: list[PictureRecord] = []
        self._failures: dict[tuple[str, str], Failure] = {}
        self.reused = 0

    def _fail(self, image: str, codec: str | None, cause: str) -> None:
        if (key := (image, codec or "")) not in self._failures:
            self._failures[key] = Failure(image, codec, cause)
            self._bar.warn(str(self._failures[key]))

    def _task(
        self, original: Still, codec: Codec, quality: int | None, target: int | None = None
    ) -> Task:
        build = self._builds[codec.name]
        return Task(original, codec, self._metrics, build, quality, target, self._is_lossless)

    def _perform(
        self, tasks: Iterable[Task], pool: Pool
    ) -> Iterator[tuple[str, str, Measurement | Match]]:
        """The picture's name, the codec's name and the result of each task that succeeds."""
        cached = []

        def uncached() -> Iterator[Task]:
            for task in tasks:
                if (result := self._cache.get(task)) is None:
                    yield task
                else:
                    cached.append((task.original.name, task.codec.name, result))
                    self.reused += task.target_bytes is None
                    self._bar.advance()

        for task, result in pool.run(perform_remotely if pool.is_remote else perform, uncached()):
            self._bar.advance()
            if isinstance(result, str):
                self._fail(task.original.name, task.codec.name, result)
            else:
                self._cache.put(task, result)
                yield task.original.name, task.codec.name, result
        yield from cached

    def _points(self, files: dict[str, Path], pool: Pool) -> list[Point]:
        steps = {
            kind: [(c, quality) for c in self._codecs if c.kind == kind for quality in c.qualities]
            for kind in ANCHORS[self._range]
        }
        most = max(map(len, steps.values()))

        def unreadable(name: str, cause: str) -> None:
            self._fail(name, None, cause)
            self._bar.advance(most)

        def tasks() -> Iterator[Task]:
            for original in read_each(files, self._read, unreadable):
                for warning in original.warnings:
                    self._bar.warn(warning)
                self._pictures.append(original.record)
                self._bar.advance(most - len(steps[original.kind]))
                for codec, quality in steps[original.kind]:
                    yield self._task(original, codec, quality)

        self._bar.begin("Coding", len(files) * most)
        points = {
            (image, codec, result.quality): Point(**asdict(result), image=image, codec=codec)
            for image, codec, result in self._perform(tasks(), pool)
            if isinstance(result, Measurement)
        }
        order = ((p.name, codec.name, at) for p in self._pictures for codec, at in steps[p.kind])
        return [points[key] for key in order if key in points]

    def _visuals(self, files: dict[str, Path], points: list[Point], pool: Pool) -> list[Visual]:
        codecs = [codec for codec in self._codecs if codec.kind == STILL]
        stills = {picture.name for picture in self._pictures if picture.kind == STILL}
        anchor = next(codec for codec in codecs if codec.name == ANCHORS[self._range][STILL])
        lowest = min(anchor.qualities)  # There the codecs differ most visibly.
        targets = {
            point.image: point.bytes
            for point in points
            if (point.codec, point.quality) == (anchor.name, lowest) and point.image in stills
        }
        # Evenly spaced, so that no result has a say in which pictures are shown.
        names, count = list(targets), min(VISUAL_PICTURES, len(targets))
        shown = [names[(2 * index + 1) * len(names) // (2 * count)] for index in range(count)]
        crops = {}

        def tasks() -> Iterator[Task]:
            chosen = {name: files[name] for name in shown}
            for original in read_each(
                chosen, self._read, lambda name, why: self._fail(name, None, why)
            ):
                crops[original.name] = crop_of(original.pixels)
                for codec in codecs:
                    quality = lowest if codec is anchor else None
                    yield self._task(original, codec, quality, targets[original.name])

        self._bar.begin("Matching sizes", count * len(codecs))
        found = {
            (image, codec): result
            for image, codec, result in self._perform(tasks(), pool)
            if isinstance(result, Match)
        }
        return [
            Visual(image, crop, {c: found[image, c] for c in self._builds if (image, c) in found})
            for image, crop in crops.items()
        ]

    def run(self, files: dict[str, Path], pool: Pool) -> Results | None:
        """None if nothing could be coded."""
        points = self._points(files, pool)
        if not points:
            return None
        visuals = [] if self._is_lossless else self._visuals(files, points, pool)
        kinds = {picture.kind for picture in self._pictures}
        codecs = [
            CodecRecord(
                c.name, c.description, c.settings, list(c.qualities), self._builds[c.name], c.kind
            )
            for c in self._codecs
            if c.kind in kinds
        ]
        versions = library_versions(*{"ssimulacra2"}.intersection(self._metrics))
        failures = [failure for _, failure in sorted(self._failures.items())]
        return Results(
            FORMAT,
            versions,
            list(self._metrics),
            codecs,
            self._pictures,
            points,
            failures,
            visuals,
            self._range,
        )
