"""Draws which blocks used which mode and transform."""

from collections.abc import Mapping
from itertools import product

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Patch
from numpy.typing import NDArray

from hybridwebp.analysis.inspection.views import AnyTrace, Labels
from hybridwebp.analysis.shared.figures import new_figure, render

CELL = 4
SIDES = 4, 8, 16, 32
MOST_SAMPLES = 2048  # Along a side. A drawing shows no more than this.
MOST_OUTLINED = 1024  # Beyond this many pixels, outlines would hide the blocks.
PANEL_INCHES = 8


def block_sizes(trace: AnyTrace) -> Labels:
    # Squares first, so that they get the strong colours.
    shapes = sorted(product(SIDES, SIDES), key=lambda shape: max(shape) // min(shape))
    numbers = np.zeros((max(SIDES) + 1,) * 2, np.uint8)
    for number, shape in enumerate(shapes):
        numbers[shape] = number
    names = tuple(f"{width}x{height}" for width, height in shapes)
    return Labels(names, numbers[trace.widths, trace.heights])


def shares(trace: AnyTrace, labels: Labels) -> dict[int, float]:
    """The percentage of the picture's cells under each label that occurs."""
    inside = labels.cells[: -(-trace.header.height // CELL), : -(-trace.header.width // CELL)]
    counts = np.bincount(inside.ravel()).tolist()
    return {index: 100 * count / inside.size for index, count in enumerate(counts) if count}


def _palette(count: int) -> NDArray[np.float64]:
    """Strong colours first, then their pale twins, then two more sets."""
    order = [2, 0, 4, 14, 6, 8, 10, 12, 16, 18]
    colours = [matplotlib.colormaps["tab20"](at + pale) for pale in (0, 1) for at in order]
    colours += [matplotlib.colormaps[name](at) for name in ("tab20b", "tab20c") for at in range(20)]
    return np.resize(np.array(colours), (count, 4))


def outlines(trace: AnyTrace, rows: range, columns: range) -> NDArray[np.int64]:
    """Each block's top and left edge, as a line of three points."""
    y, x = np.mgrid[rows.start : rows.stop : CELL, columns.start : columns.stop : CELL]
    widths, heights = (sides[y // CELL, x // CELL] for sides in (trace.widths, trace.heights))
    starts = (x % widths == 0) & (y % heights == 0)
    x, y = x[starts], y[starts]
    corners = [x, y + heights[starts], x, y, x + widths[starts], y]
    return np.stack(corners, axis=1).reshape(-1, 3, 2)


def draw_luma(axes: Axes, trace: AnyTrace, rows: range, columns: range) -> None:
    step = -(-max(len(rows), len(columns)) // MOST_SAMPLES)
    luma = trace.luma[rows.start : rows.stop : step, columns.start : columns.stop : step]
    extent = columns.start, columns.stop, rows.stop, rows.start
    black, white = trace.BLACK_AND_WHITE
    axes.imshow(luma, cmap="gray", vmin=black, vmax=white, extent=extent)


def draw_labels(axes: Axes, trace: AnyTrace, labels: Labels, rows: range, columns: range) -> None:
    """Colours a region by its labels, over its luma. No block may cross its top or left edge."""
    draw_luma(axes, trace, rows, columns)
    region = np.s_[
        rows.start // CELL : rows.stop // CELL, columns.start // CELL : columns.stop // CELL
    ]
    step = -(-max(len(rows), len(columns)) // CELL // MOST_SAMPLES)
    colours = (255 * _palette(len(labels.names))).astype(np.uint8)
    extent = columns.start, columns.stop, rows.stop, rows.start
    cells = labels.cells[region][::step, ::step]
    axes.imshow(colours[cells], alpha=0.75, extent=extent, interpolation="nearest")
    if (side := max(len(rows), len(columns))) <= MOST_OUTLINED:
        lines = list(outlines(trace, rows, columns))
        width = min(120 / side, 0.6)
        axes.add_collection(
            LineCollection(lines, colors="black", linewidths=width, rasterized=True)
        )


def add_legend(axes: Axes, labels: Labels, texts: Mapping[int, str], columns: int) -> None:
    colours = _palette(len(labels.names))
    patches = [
        Patch(color=tuple(colours[at]), alpha=0.85, label=text) for at, text in texts.items()
    ]
    axes.legend(
        handles=patches,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=2.2,
        ncols=columns,
    )


def draw_nearby_labels(
    axes: Axes, trace: AnyTrace, labels: Labels, rows: range, columns: range
) -> None:
    """With a legend of those that occur in the region."""
    draw_labels(axes, trace, labels, rows, columns)
    cells = labels.cells[rows.start // CELL : rows.stop // CELL]
    used = np.unique(cells[:, columns.start // CELL : columns.stop // CELL]).tolist()
    add_legend(axes, labels, {at: labels.names[at] for at in used}, 2)


def draw_maps(trace: AnyTrace, maps: Mapping[str, Labels], title: str, kind: str) -> bytes:
    """The luma, and up to three maps."""
    width, height = trace.header.width, trace.header.height
    rows, columns = map(range, trace.luma.shape)
    across = PANEL_INCHES * min(max(width / height, 0.7), 1)
    down = PANEL_INCHES * min(max(height / width, 0.2), 1)
    with new_figure(2 * across + 1, 2 * down + 2.8) as figure:
        first, *others = panels = figure.subplots(2, 2).ravel()
        draw_luma(first, trace, rows, columns)
        first.set_title("Luma before the loop filter")
        for axes, (heading, labels) in zip(others, maps.items(), strict=False):
            draw_labels(axes, trace, labels, rows, columns)
            used = shares(trace, labels).items()
            texts = {at: f"{labels.names[at]} {share:.1f}%" for at, share in used}
            add_legend(axes, labels, texts, 5 if across == PANEL_INCHES else 4)
            axes.set_title(heading)
        for axes in panels:
            axes.set(xlim=(0, width), ylim=(height, 0), anchor="N")
        figure.suptitle(title)
        return render(figure, kind)
