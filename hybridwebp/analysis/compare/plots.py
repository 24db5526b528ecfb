"""Rate-distortion curves."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from hybridwebp.analysis.compare.summary import Summary
from hybridwebp.analysis.shared.bd_rate import Curve
from hybridwebp.analysis.shared.figures import new_figure, render_plot, series_style, shortened
from hybridwebp.analysis.shared.folder import PLOTS
from hybridwebp.analysis.shared.metrics import METRICS
from hybridwebp.analysis.shared.text import counted, numbered_stem, printable


@dataclass(frozen=True)
class Plot:
    stem: str
    image: str | None  # None for the mean of the pictures.
    title: str
    axis: str
    curves: dict[str, Curve]  # Every codec, in order, so that each keeps its colour.


def plan_plots(summary: Summary) -> Iterator[Plot]:
    """The plots that have something to show."""
    working = summary.working_codecs()
    for key in summary.results.metrics:
        metric, images = METRICS[key], summary.common_pictures([key])
        means: dict[str, Curve] = {codec: [] for codec in summary.codecs}
        for codec in working:
            curve = summary.mean_curve(images, codec, key)
            means[codec] = [(bpp, metric.on_axis(score)) for bpp, score in curve]
        if any(means.values()):
            title = f"Mean of {counted(len(images), 'picture')}"
            yield Plot(f"{PLOTS}/mean-{key}", None, title, metric.axis, means)
        for index, image in enumerate(summary.names):
            curves = {
                codec: [at for at in summary.curve(image, codec, key) if math.isfinite(at[1])]
                for codec in summary.codecs
            }
            if any(curves.values()):
                stem = f"{PLOTS}/{numbered_stem(index, image)}-{key}"
                yield Plot(stem, image, image, metric.axis, curves)


def draw(plot: Plot) -> dict[str, bytes]:
    labels = [shortened(printable(codec)) for codec in plot.curves]
    columns = max(1, min(3, 54 // (max(map(len, labels)) + 6)))
    with new_figure(4.8, 3.7 + 0.2 * math.ceil(len(labels) / columns)) as figure:
        axes = figure.subplots()
        for index, (label, curve) in enumerate(zip(labels, plot.curves.values(), strict=True)):
            if curve:
                axes.plot(*zip(*curve, strict=True), label=label, **series_style(index))
        title = shortened(printable(plot.title), 44)
        axes.set(title=title, xlabel="Bits per pixel", ylabel=plot.axis)
        axes.grid()
        figure.legend(loc="outside lower center", ncols=columns)
        return render_plot(figure, plot.stem)
