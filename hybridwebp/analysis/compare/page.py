"""index.html: the whole report in one file that asks nothing of the network."""

from base64 import b64encode
from collections.abc import Mapping, Sequence

from jinja2 import Environment, PackageLoader, StrictUndefined

from hybridwebp.analysis.compare.exports import compressai_names
from hybridwebp.analysis.compare.plots import Plot
from hybridwebp.analysis.compare.reference_rates import reference_rates
from hybridwebp.analysis.compare.results import RESULTS
from hybridwebp.analysis.compare.summary import Summary, percent
from hybridwebp.analysis.shared.metrics import METRICS
from hybridwebp.text import counted


def _data_url(data: bytes, kind: str) -> str:
    return f"data:image/{kind};base64,{b64encode(data).decode()}"


def _ratio(value: float) -> str:
    return f"{value:.2f}" if value >= 0.1 else f"{value:.2g}"


def render_page(summary: Summary, plots: Sequence[Plot], files: Mapping[str, bytes]) -> bytes:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(data_url=_data_url, percent=percent, counted=counted, ratio=_ratio)
    template = "lossless.html" if summary.results.is_lossless else "lossy.html"
    page = environment.get_template(template).render(
        anchor=summary.results.anchor,
        results=summary.results,
        summary=summary,
        metrics=METRICS,
        reference_rates=reference_rates,
        plots=plots,
        files=files,
        data_files=[*(name for name in files if name.endswith(".csv")), RESULTS],
        compressai=compressai_names(summary.results),
    )
    return page.encode()
