"""The report's plots: score against size, and size against time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, cycle
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from hybridwebp.analysis.compare.summary import Summary
from hybridwebp.analysis.shared.bd_rate import Curve
from hybridwebp.analysis.shared.figures import new_figure, render_plot, series_style, shortened
from hybridwebp.analysis.shared.folder import PLOTS
from hybridwebp.analysis.shared.metrics import METRICS
from hybridwebp.analysis.shared.text import numbered_stem
from hybridwebp.text import counted, printable

BPP, OR_SMALLER = "Bits per pixel", " (or smaller)"
# A codec looks the same in every report. Those that share a style never meet.
PEER_STYLES = {"webp": 0, "jpeg": 1, "png": 1, "avif": 2, "avif-psnr": 3, "jxl": 4, "avif-slow": 26}
PEER_STYLES["lepton"] = PEER_STYLES["avif"]
FIRST_VARIANT_STYLE = 5
REFERENCE_DASHES = ("--", ":", "-.")


@dataclass(frozen=True)
class Plot:
    stem: str
    image: str | None  # None for the mean of the pictures.
    title: str
    x_axis: str
    y_axis: str
    curves: dict[str, Curve]  # Every codec, in order, so that each variant keeps its colour.
    references: dict[str, Curve] = field(default_factory=dict)
    is_of_time: bool = False  # Each curve is then one point.


def _near(curve: Curve, low: float, high: float) -> Curve:
    """A published curve may be far longer than ours, and would squeeze them into a corner."""
    below = sum(score < low for _, score in curve)
    return curve[max(below - 1, 0) : sum(score <= high for _, score in curve) + 1]


def _curve_plots(summary: Summary, key: str) -> Iterator[Plot]:
    axis, means = METRICS[key].axis, summary.mean_curves(key)
    start = f"{PLOTS}/{summary.results.prefix}"
    if scores := [score for curve in means.values() for _, score in curve]:
        references = {
            f"{reference.name} (reference)": _near(reference.curve(key), min(scores), max(scores))
            for reference in summary.results.references
            if key in reference.scores
        }
        title = f"Mean of {counted(len(summary.common_pictures([key])), summary.results.noun)}"
        yield Plot(f"{start}mean-{key}", None, title, BPP, axis, means, references)
    for index, image in enumerate(summary.names):
        curves = {codec: summary.curve(image, codec, key) for codec in summary.codecs}
        if any(curves.values()):
            stem = f"{start}{numbered_stem(index, image)}-{key}"
            yield Plot(stem, image, image, BPP, axis, curves)


def _time_plots(summary: Summary, column: str, condition: str) -> Iterator[Plot]:
    anchor, times = summary.results.anchor, summary.milliseconds_per_megapixel()
    for step, name in enumerate(("encode", "decode")):
        curves: dict[str, Curve] = {}
        for codec in summary.codecs:
            changes = None if codec == anchor else summary.changes[codec][column]
            change = changes.mean if changes else 0
            label = f"{codec}{OR_SMALLER}" if changes and changes.is_bound else codec
            time = times[codec][step] if codec in times else 0
            curves[label] = [(time, change)] if time and change is not None else []
        axes = "Milliseconds per megapixel", f"Size against {anchor} (%)"
        stem = f"{PLOTS}/{summary.results.prefix}time-{name}-{column}"
        yield Plot(stem, None, f"Time to {name}, {condition}", *axes, curves, is_of_time=True)


def plan_plots(summary: Summary) -> Iterator[Plot]:
    """The plots that have something to show."""
    results = summary.results
    if results.is_lossless:
        conditions = {results.anchor: "without loss"}
    else:
        for key in results.metrics:
            yield from _curve_plots(summary, key)
        conditions = {key: f"at equal {METRICS[key].title}" for key in results.metrics}
    scored = [key for key in conditions if any(row[key].scored for row in summary.changes.values())]
    # The first metric is PSNR, and the last the nearest to what people see.
    for column in dict.fromkeys(scored[:1] + scored[-1:]):
        plots = _time_plots(summary, column, conditions[column])
        yield from (plot for plot in plots if any(plot.curves.values()))


def _lay_out_time(axes: Axes) -> None:
    axes.set_xscale("log")
    axes.autoscale()
    low, high = axes.get_xlim()
    axes.set_xlim(low / 1.6, high * 1.6)  # So that two ticks fall inside, however close the times.
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,)))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())


def draw(plot: Plot) -> dict[str, bytes]:
    labels = {name: shortened(printable(name)) for name in (*plot.curves, *plot.references)}
    columns = max(1, min(3, 54 // (max(map(len, labels.values())) + 6)))
    dots: dict[str, Any] = {"linestyle": "", "markersize": 8} if plot.is_of_time else {}
    variants = count(FIRST_VARIANT_STYLE)
    codecs = (name.removesuffix(OR_SMALLER) for name in plot.curves)
    places = (PEER_STYLES[name] if name in PEER_STYLES else next(variants) for name in codecs)
    styles = [series_style(place) | dots for place in places]
    styles += (
        {"color": "#7b3294", "linestyle": dashes, "marker": "x"}
        for dashes, _ in zip(cycle(REFERENCE_DASHES), plot.references)
    )
    with new_figure(4.8, 3.7 + 0.2 * math.ceil(len(styles) / columns)) as figure:
        axes, lines, shown = figure.subplots(), [], []
        series = *plot.curves.items(), *plot.references.items()
        for (name, curve), style in zip(series, styles, strict=True):
            if finite := [point for point in curve if math.isfinite(point[1])]:
                lines += axes.plot(*zip(*finite, strict=True), **style)
                shown.append(labels[name])
            if exact := [size for size, score in curve if score == math.inf]:
                lines.append(axes.axvline(min(exact), color=style["color"], linestyle="--"))
                shown.append(f"{labels[name]}, exact")
        if plot.is_of_time:
            _lay_out_time(axes)
        axes.set(title=shortened(printable(plot.title), 44), xlabel=plot.x_axis, ylabel=plot.y_axis)
        axes.grid()
        figure.legend(lines, shown, loc="outside lower center", ncols=columns)
        return render_plot(figure, plot.stem)
