"""BD-rates that involve a reference, which has only a mean curve to offer."""

from typing import NamedTuple

from hybridwebp.analysis.compare.results import Reference
from hybridwebp.analysis.compare.summary import Summary
from hybridwebp.analysis.shared.bd_rate import Curve, NoBdRateError, bd_rate
from hybridwebp.analysis.shared.metrics import METRICS


class Cell(NamedTuple):
    rate: float | None
    reason: str = ""  # Why there is none.

    def inverse(self) -> "Cell":
        """The same comparison from the other side."""
        if self.rate is None:
            return self
        return Cell(100 * (100 / max(100 + self.rate, 1e-9) - 1))


class Row(NamedTuple):
    codec: str
    against: str
    cells: dict[str, Cell]  # By metric.


def _reference_against(curve: Curve, reference: Reference, metric: str) -> Cell:
    """A published curve is usually the longer, so their overlap is judged on the codec's."""
    if not curve:
        return Cell(None, f"not every picture has a whole curve of {METRICS[metric].title}")
    names = "the codec", "the reference"
    try:
        return Cell(bd_rate(curve, reference.curve(metric), METRICS[metric].least_gain, names))
    except NoBdRateError as reason:
        return Cell(None, str(reason))


def reference_rates(summary: Summary, reference: Reference) -> list[Row]:
    """The reference against the anchor, then each codec against the reference."""
    cells: dict[str, dict[str, Cell]] = {codec: {} for codec in summary.codecs}
    for metric in summary.results.metrics:
        if metric in reference.scores:
            # A mean of fewer pictures is not of the reference's.
            has_all = summary.common_pictures([metric]) == summary.names
            for codec, curve in summary.mean_curves(metric).items():
                cells[codec][metric] = _reference_against(
                    curve if has_all else [], reference, metric
                )
    anchor = summary.results.anchor
    return [
        Row(reference.name, anchor, cells.pop(anchor)),
        *(
            Row(codec, reference.name, {metric: cell.inverse() for metric, cell in row.items()})
            for codec, row in cells.items()
        ),
    ]
