"""What the points add up to: BD-rates, mean curves and times."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from hybridwebp.analysis.compare.results import ANCHOR, Point, Results
from hybridwebp.analysis.shared.bd_rate import Curve, NoBdRateError, bd_rate
from hybridwebp.analysis.shared.metrics import METRICS


def percent(value: float | None) -> str:
    return "n/a" if value is None else f"{value:+.2f}%"


@dataclass(frozen=True)
class BdRates:
    """One codec on one metric. Each picture is in one of the two dictionaries."""

    scored: dict[str, float]
    unscored: dict[str, str]  # The reason.

    @property
    def mean(self) -> float | None:
        return fmean(self.scored.values()) if self.scored else None

    @property
    def worst(self) -> float | None:
        return max(self.scored.values(), default=None)

    @property
    def coverage(self) -> str:
        """Empty unless the mean leaves pictures out."""
        total = len(self.scored) + len(self.unscored)
        return f"{len(self.scored)} of {total}" if self.scored and self.unscored else ""


class Summary:
    def __init__(self, results: Results) -> None:
        self.results = results
        self.names = [picture.name for picture in results.pictures]
        self._qualities = {codec.name: sorted(codec.qualities) for codec in results.codecs}
        self._points: dict[tuple[str, str], list[Point]] = defaultdict(list)
        for point in sorted(results.points, key=lambda point: point.quality):
            self._points[point.image, point.codec].append(point)
        self.codecs = list(self._qualities)
        self.bd_rates = {
            codec: {metric: self._bd_rates(codec, metric) for metric in results.metrics}
            for codec in self.codecs
            if codec != ANCHOR
        }

    def _is_whole(self, image: str, codec: str) -> bool:
        return [point.quality for point in self._points[image, codec]] == self._qualities[codec]

    def curve(self, image: str, codec: str, metric: str) -> Curve:
        """Bits per pixel, and the score on the metric's axis."""
        points = (point for point in self._points[image, codec] if metric in point.scores)
        return [(point.bpp, METRICS[metric].on_axis(point.score(metric))) for point in points]

    def _bd_rate(self, image: str, codec: str, metric: str) -> float:
        if not (self._is_whole(image, ANCHOR) and self._is_whole(image, codec)):
            raise NoBdRateError("not every file could be coded")
        anchor, test = self.curve(image, ANCHOR, metric), self.curve(image, codec, metric)
        if not anchor:
            raise NoBdRateError(f"the metric needs {METRICS[metric].least_side} pixels each way")
        return bd_rate(anchor, test, METRICS[metric].least_gain)

    def _bd_rates(self, codec: str, metric: str) -> BdRates:
        rates = BdRates({}, {})
        for image in self.names:
            try:
                rates.scored[image] = self._bd_rate(image, codec, metric)
            except NoBdRateError as reason:
                rates.unscored[image] = str(reason)
        return rates

    def unscored_notes(self) -> dict[tuple[str, str, str], list[str]]:
        """The codecs that have no BD-rate, by picture, metric title and reason."""
        notes = defaultdict(list)
        for codec, by_metric in self.bd_rates.items():
            for metric, rates in by_metric.items():
                for image, reason in rates.unscored.items():
                    notes[image, METRICS[metric].title, reason].append(codec)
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
        """Mean bits per pixel and mean plain score at each quality. Never used for a BD-rate."""
        by_quality = zip(*(self._points[image, codec] for image in images), strict=True)
        return [
            (fmean(point.bpp for point in points), fmean(point.score(metric) for point in points))
            for points in by_quality
        ]

    def milliseconds_per_megapixel(self) -> dict[str, tuple[float, float]]:
        """Each codec's time to encode and to decode, over all of its qualities."""
        sizes = {picture.name: picture.width * picture.height for picture in self.results.pictures}
        images, times = self.common_pictures(), {}
        for codec in self.working_codecs() if images else ():
            points = [point for image in images for point in self._points[image, codec]]
            scale = 1e9 / sum(sizes[point.image] for point in points)
            times[codec] = (
                scale * sum(point.encode_seconds for point in points),
                scale * sum(point.decode_seconds for point in points),
            )
        return times
