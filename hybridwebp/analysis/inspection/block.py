"""Draws one of format 2's blocks: its place, its matches and its basis pictures."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import SubFigure
from matplotlib.patches import Rectangle
from matplotlib.typing import ColorType

from hybridwebp.analysis.inspection.block_labels import BlockView
from hybridwebp.analysis.inspection.maps import draw_luma, draw_nearby_labels
from hybridwebp.analysis.inspection.views import Labels
from hybridwebp.analysis.shared.figures import new_figure, render
from hybridwebp.codec.block_trace import SUPERBLOCK, Block, BlockTrace

MARKER, LEARNED = "#ffe600", "#d55e00"


def _outline(axes: Axes, block: Block, x: int, y: int, colour: ColorType, thickness: float) -> None:
    _, height, width = block.basis.shape
    axes.add_patch(Rectangle((x, y), width, height, fill=False, color=colour, linewidth=thickness))


def _draw_matches(panel: SubFigure, axes: Axes, block: Block) -> None:
    scale = ScalarMappable(cmap="cool_r")
    scale.set_clim(block.distances.min(), block.distances.max() + 0.01)  # They may all be equal.
    colours = scale.to_rgba(block.distances)
    for match in np.argsort(-block.distances):  # The most alike end up on top.
        x, y = block.places[match]
        _outline(axes, block, x, y, tuple(colours[match]), 1)
    label = "Mean difference of a match's boundary from the block's, in levels"
    panel.colorbar(scale, ax=axes, location="bottom", label=label, aspect=40, pad=0.02)


def _draw_place(panel: SubFigure, trace: BlockTrace, transforms: Labels, block: Block) -> None:
    # No match starts more than a superblock away.
    rows, columns = (
        range(max(at // SUPERBLOCK - 1, 0) * SUPERBLOCK, min(at + length + SUPERBLOCK, side))
        for at, length, side in zip(
            (block.y, block.x), block.basis.shape[1:], trace.luma.shape, strict=True
        )
    )
    luma, labelled = panel.subplots(1, 2, width_ratios=(1.7, 1))
    draw_luma(luma, trace, rows, columns)
    draw_nearby_labels(labelled, trace, transforms, rows, columns)
    if len(block.places):
        _draw_matches(panel, luma, block)
    heading = "Luma before the loop filter" + (", and the matches" if len(block.places) else "")
    for axes, title in ((luma, heading), (labelled, "Transform")):
        _outline(axes, block, block.x, block.y, MARKER, 2.5)
        axes.set(title=title, xticks=columns[::16], yticks=rows[::16])
        axes.set(xlim=(columns.start, columns.stop), ylim=(rows.stop, rows.start))


def _draw_basis(panel: SubFigure, view: BlockView) -> None:
    pictures = zip(panel.subplots(4, 4).ravel(), view.block.basis, view.origins, strict=True)
    for number, (axes, vector, origin) in enumerate(pictures, 1):
        limit = float(abs(vector).max())
        colour = LEARNED if origin in ("learned", "engine") else "black"
        axes.imshow(vector, cmap="RdBu_r", vmin=-limit, vmax=limit)
        axes.set_title(f"{number}: {origin}", fontsize=9, color=colour)
        axes.set(xticks=[], yticks=[])
        axes.spines[:].set(visible=True, color=colour)
    count = view.block.basis[0].size
    heading = "Basis" if count == 16 else f"The first 16 of {count} basis vectors"
    panel.suptitle(f"{heading} (red is positive)", fontsize=11)


def draw_block(
    trace: BlockTrace, transforms: Labels, view: BlockView, title: str, kind: str
) -> bytes:
    with new_figure(16, 7.5) as figure:
        grid = figure.add_gridspec(1, 2, width_ratios=(1.6, 1), wspace=0.03)
        _draw_place(figure.add_subfigure(grid[0]), trace, transforms, view.block)
        _draw_basis(figure.add_subfigure(grid[1]), view)
        figure.suptitle(f"{title}\n{view.note}")
        return render(figure, kind)
