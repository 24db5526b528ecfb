"""Draws one macroblock's basis pictures and its graph."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Rectangle
from numpy.typing import NDArray

from hybridwebp.analysis.inspection.maps import draw_luma, draw_nearby_labels
from hybridwebp.analysis.inspection.views import Labels, MacroblockGraph
from hybridwebp.analysis.shared.figures import new_figure, render
from hybridwebp.codec.trace import Trace
from hybridwebp.format.header import MACROBLOCK

POSITIVE, NEGATIVE = "#b2182b", "#2166ac"
EDGES_PER_NODE = 2.5
FAINTEST_EDGE = 1e-3


def strongest_edges(laplacian: NDArray[np.float64]) -> list[tuple[int, int, float]]:
    """Pairs of pixels with their weight -L[i, j], scaled to a partial correlation."""
    scale = np.sqrt(laplacian.diagonal())
    weights = -laplacian / np.outer(scale, scale)
    pairs = np.argwhere(np.triu(abs(weights) > FAINTEST_EDGE, 1)).tolist()
    edges = sorted(((i, j, float(weights[i, j])) for i, j in pairs), key=lambda e: -abs(e[2]))
    return edges[: round(EDGES_PER_NODE * len(laplacian))]


def _draw_place(panel: SubFigure, trace: Trace, transforms: Labels, x: int, y: int) -> None:
    rows, columns = (
        range(max(at - MACROBLOCK, 0), min(at + 2 * MACROBLOCK, side))
        for at, side in zip((y, x), trace.luma.shape, strict=True)
    )
    luma, labelled = panel.subplots(2, 1)
    draw_luma(luma, trace, rows, columns)
    draw_nearby_labels(labelled, trace, transforms, rows, columns)
    for axes, heading in ((luma, "Luma before the loop filter"), (labelled, "Transform")):
        frame = Rectangle(
            (x, y), MACROBLOCK, MACROBLOCK, fill=False, color="#ffe600", linewidth=2.5
        )
        axes.add_patch(frame)
        axes.set(title=heading, xticks=columns[::MACROBLOCK], yticks=rows[::MACROBLOCK])


def _draw_basis(panel: SubFigure, view: MacroblockGraph) -> None:
    basis = view.graph.basis
    side, limit = math.isqrt(basis.shape[1]), float(abs(basis).max())
    # A larger block's first 16 vectors are all that can be read at this size.
    for k, axes in enumerate(panel.subplots(4, 4).ravel()):
        axes.imshow(basis[k].reshape(side, side), cmap="RdBu_r", vmin=-limit, vmax=limit)
        label = f"{k + 1}: {view.origins[k]}\nvariance {view.graph.variances[k]:.1f}"
        axes.set_title(label, fontsize=9)
        axes.set_axis_off()
    panel.suptitle("Basis (red is positive)", fontsize=11)


def _draw_graph(axes: Axes, laplacian: NDArray[np.float64]) -> None:
    side, edges = math.isqrt(len(laplacian)), strongest_edges(laplacian)
    for i, j, weight in reversed(edges):
        start, end = (i % side, i // side), (j % side, j // side)
        hops = math.gcd(end[0] - start[0], end[1] - start[1])
        edge = FancyArrowPatch(
            start,
            end,
            arrowstyle="-",
            connectionstyle=f"arc3,rad={0.2 if hops > 1 else 0}",  # Around the nodes between.
            color=POSITIVE if weight > 0 else NEGATIVE,
            linewidth=5 * abs(weight / edges[0][2]) ** 1.5,
            alpha=0.8,
        )
        axes.add_patch(edge)
    rows, columns = np.divmod(np.arange(len(laplacian)), side)
    axes.scatter(columns, rows, s=1000 / side, color="white", edgecolors="black", zorder=3)
    for node, place in enumerate(zip(columns.tolist(), rows.tolist(), strict=True)):
        axes.text(*place, str(node), ha="center", va="center", fontsize=8)
    heading = f"Graph: its {len(edges)} strongest edges" if edges else "Graph: no edges"
    axes.set(title=heading, xlim=(-0.5, side - 0.5), ylim=(side - 0.5, -0.5), aspect="equal")
    axes.set_axis_off()
    keys = [Line2D([], [], color=colour, linewidth=3) for colour in (POSITIVE, NEGATIVE)]
    axes.legend(
        keys, ["Positive", "Negative"], loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2
    )


def draw_macroblock(
    trace: Trace, transforms: Labels, view: MacroblockGraph, x: int, y: int, title: str, kind: str
) -> bytes:
    laplacian = view.graph.laplacian
    limit = float(abs(laplacian).max())
    with new_figure(14, 8) as figure:
        grid = figure.add_gridspec(1, 3, width_ratios=(1, 1.7, 1.2), wspace=0.04)
        place, basis, graph = (figure.add_subfigure(grid[column]) for column in range(3))
        _draw_place(place, trace, transforms, x, y)
        _draw_basis(basis, view)
        edges, matrix = graph.subplots(2, 1)
        _draw_graph(edges, laplacian)
        graph.colorbar(matrix.imshow(laplacian, cmap="RdBu_r", vmin=-limit, vmax=limit))
        ticks = range(0, len(laplacian), math.isqrt(len(laplacian)))
        matrix.set(title="Laplacian", xticks=ticks, yticks=ticks)
        figure.suptitle(f"{title}\nMacroblock at {x},{y}: {view.note}")
        return render(figure, kind)
