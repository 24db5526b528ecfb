"""What the points add up to: changes in size, mean curves and times."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean

from hybridwebp.analysis.compare.results import JPEG_FILE, OWN_NAME, Point, Results
from hybridwebp.analysis.shared.bd_rate import BeyondRangeError, Curve, NoBdRateError, bd_rate
from hybridwebp.analysis.shared.metrics import METRICS


def percent(value: float | None, is_bound: bool = False) -> str:
    return "n/a" if value is None else f"{'<' if is_bound else ''}{value:+.2f}%"


@dataclass
class Changes:
    """One codec's size against another's, in percent, by picture."""

    scored: dict[str, float] = field(default_factory=dict)
    # Why a picture has no figure, or only an upper bound.
    reasons: dict[str, str] = field(default_factory=dict)
    shared: list[str] = field(default_factory=list)  # The pictures of the mean.

    @property
    def mean(self) -> float | None:
        return fmean(self.scored[image] for image in self.shared) if self.shared else None

    @property
    def is_bound(self) -> bool:
        return not self.reasons.keys().isdisjoint(self.shared)

    @property
    def worst(self) -> float | None:
        return max(self.scored.values(), default=None)

    @property
    def coverage(self) -> str:
        """Empty unless the mean leaves pictures out."""
        total = len(self.scored.keys() | self.reasons.keys())
        return f"{len(self.shared)} of {total}" if self.scored and len(self.shared) < total else ""


def _share_pictures(column: Sequence[Changes]) -> None:
    """Means over different pictures can reverse two codecs' order."""
    rivals = [changes for changes in column if changes.scored]
    for changes in rivals:
        changes.shared = [i for i in changes.scored if all(i in rival.scored for rival in rivals)]


class Summary:
    """`changes` is the headline table: a row for each codec, with a cell for each of `columns`.

    A lossy report has a column of BD-rates for each metric, and a lossless one a column of plain
    changes in size for each of the other formats. The results are of one kind of input.
    """

    def __init__(self, results: Results) -> None:
        self.results = results
        self.names = [picture.name for picture in results.pictures]
        self._qualities = {codec.name: sorted(codec.qualities) for codec in results.codecs}
        self._points: dict[tuple[str, str], list[Point]] = defaultdict(list)
        for point in sorted(results.points, key=lambda point: point.quality):
            self._points[point.image, point.codec].append(point)
        self.codecs = list(self._qualities)
        if results.is_lossless:
            rows = self.codecs
            self.columns = {c: f"Against {c}" for c in rows if not c.startswith(OWN_NAME)}
        else:
            rows = [codec for codec in self.codecs if codec != results.anchor]
            self.columns = {metric: METRICS[metric].title for metric in results.metrics}
        self.changes = {
            codec: {column: self._changes(codec, column) for column in self.columns}
            for codec in rows
        }
        for column in self.columns:
            _share_pictures([row[column] for row in self.changes.values()])

    def _is_whole(self, image: str, codec: str) -> bool:
        return [point.quality for point in self._points[image, codec]] == self._qualities[codec]

    def curve(self, image: str, codec: str, metric: str) -> Curve:
        """Bits per pixel, and the score on the metric's axis."""
        points = (point for point in self._points[image, codec] if metric in point.scores)
        return [(point.bpp, METRICS[metric].on_axis(point.score(metric))) for point in points]

    def _check_coded(self, image: str, *codecs: str) -> None:
        if not all(self._is_whole(image, codec) for codec in codecs):
            raise NoBdRateError("not every file could be coded")

    def _bd_rate(self, image: str, codec: str, metric: str) -> float:
        self._check_coded(image, self.results.anchor, codec)
        anchor, test = (self.curve(image, name, metric) for name in (self.results.anchor, codec))
        if not anchor:
            raise NoBdRateError(METRICS[metric].too_small)
        return bd_rate(anchor, test, METRICS[metric].least_gain)

    def _size_change(self, image: str, codec: str, rival: str) -> float:
        self._check_coded(image, rival, codec)
        return 100 * (self._points[image, codec][0].bytes / self._points[image, rival][0].bytes - 1)

    def _changes(self, codec: str, column: str) -> Changes:
        changes = Changes()
        change = self._size_change if self.results.is_lossless else self._bd_rate
        for image in self.names:
            try:
                changes.scored[image] = change(image, codec, column)
            except BeyondRangeError as reason:
                changes.scored[image] = reason.bound
                changes.reasons[image] = f"an upper bound, since {reason}"
            except NoBdRateError as reason:
                changes.reasons[image] = str(reason)
        return changes

    def notes(self) -> dict[tuple[str, str, str], list[str]]:
        """The codecs that have no figure or only a bound, by picture, column title and reason."""
        notes = defaultdict(list)
        for codec, row in self.changes.items():
            for column, changes in row.items():
                for image, reason in changes.reasons.items():
                    notes[image, self.columns[column], reason].append(codec)
        return dict(sorted(notes.items()))

    def working_codecs(self) -> list[str]:
        """A codec that failed on every picture must not empty the others' means."""
        return [c for c in self.codecs if any(self._is_whole(image, c) for image in self.names)]

    def common_pictures(self, metrics: Sequence[str] = ()) -> list[str]:
        """Those that every working codec coded with finite scores, so that means compare."""
        codecs = self.working_codecs()

        def is_usable(image: str, codec: str) -> bool:
            curves = [self.curve(image, codec, metric) for metric in metrics]
            return self._is_whole(image, codec) and all(
                sum(math.isfinite(score) for _, score in curve) == len(self._qualities[codec])
                for curve in curves
            )

        return [image for image in self.names if all(is_usable(image, codec) for codec in codecs)]

    def mean_curve(self, images: Sequence[str], codec: str, metric: str) -> Curve:
        """Mean bits per pixel and mean plain score at each quality."""
        by_quality = zip(*(self._points[image, codec] for image in images), strict=True)
        return [
            (fmean(point.bpp for point in points), fmean(point.score(metric) for point in points))
            for points in by_quality
        ]

    def mean_curves(self, metric: str) -> dict[str, Curve]:
        """On the metric's axis, over the common pictures. A codec that failed has an empty one."""
        images, on_axis = self.common_pictures([metric]), METRICS[metric].on_axis
        curves: dict[str, Curve] = {codec: [] for codec in self.codecs}
        for codec in self.working_codecs():
            curve = self.mean_curve(images, codec, metric)
            curves[codec] = [(bpp, on_axis(score)) for bpp, score in curve]
        return curves

    def file_sizes(self, image: str) -> dict[str, str]:
        """The bytes of each codec's first file, which in a lossless report is its only one."""
        return {
            c: f"{points[0].bytes:,}" for c in self.codecs if (points := self._points[image, c])
        }

    def mean_bits_per_pixel(self) -> dict[str, float]:
        images = self.common_pictures()
        return {
            codec: fmean(point.bpp for image in images for point in self._points[image, codec])
            for codec in (self.working_codecs() if images else ())
        }

    def milliseconds_per_megapixel(self) -> dict[str, tuple[float, float]]:
        """Each codec's time to encode and to decode, over all of its qualities."""
        sizes = {picture.name: picture.pixels for picture in self.results.pictures}
        images, times = self.common_pictures(), {}
        for codec in self.working_codecs() if images else ():
            points = [point for image in images for point in self._points[image, codec]]
            scale = 1e9 / sum(sizes[point.image] for point in points)
            if (self.results.kind, codec) == (JPEG_FILE, self.results.anchor):
                scale = 0  # It is the file as it came.
            times[codec] = (
                scale * sum(point.encode_seconds for point in points),
                scale * sum(point.decode_seconds for point in points),
            )
        return times


def summaries_of(results: Results) -> list[Summary]:
    return [Summary(part) for part in results.parts()]
