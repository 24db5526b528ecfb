"""The look that all drawings share, and their way to bytes."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure

PLOT_FORMATS = ("svg", "png")
# Okabe and Ito's colours, which readers with any common colour blindness tell apart.
COLOURS = ("#000000", "#999999", "#0072b2", "#56b4e9", "#009e73", "#d55e00", "#cc79a7", "#e69f00")
MARKERS = "osD^vP<X>"  # One more than the colours, so that pairs do not repeat for long.
STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # A dollar sign in a file name is a dollar sign.
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "hybridwebp",  # The same results give the same bytes.
    "font.size": 10,
    "axes.titlesize": 11,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
}


@contextmanager
def new_figure(width: float, height: float) -> Iterator[Figure]:
    """Draw and render inside the block, where the style holds."""
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        yield Figure((width, height), dpi=150, layout="constrained")


def series_style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)]}


def shortened(text: str, limit: int = 52) -> str:
    half = limit // 2
    return text if len(text) <= limit else f"{text[: half - 1]}…{text[-half:]}"


def render(figure: Figure, kind: str) -> bytes:
    if layout := figure.get_layout_engine():
        # Left to itself, savefig draws everything once more to lay it out, for each format.
        layout.execute(figure)
        figure.set_layout_engine(None)
    file = io.BytesIO()
    figure.savefig(file, format=kind, metadata={"Date": None} if kind == "svg" else None)
    return file.getvalue()


def render_plot(figure: Figure, stem: str) -> dict[str, bytes]:
    return {f"{stem}.{kind}": render(figure, kind) for kind in PLOT_FORMATS}
