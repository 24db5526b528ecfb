"""index.html: the whole report in one file that asks nothing of the network."""

from base64 import b64encode
from collections.abc import Mapping, Sequence

from jinja2 import Environment, PackageLoader, StrictUndefined

from hybridwebp.analysis.compare.exports import compressai_names
from hybridwebp.analysis.compare.plots import Plot
from hybridwebp.analysis.compare.reference_rates import reference_rates
from hybridwebp.analysis.compare.results import RESULTS, Results
from hybridwebp.analysis.compare.summary import Summary, percent
from hybridwebp.analysis.shared.metrics import METRICS
from hybridwebp.text import counted


def _data_url(data: bytes, kind: str) -> str:
    return f"data:image/{kind};base64,{b64encode(data).decode()}"


def _ratio(value: float) -> str:
    return f"{value:.2f}" if value >= 0.1 else f"{value:.2g}"


def render_page(
    results: Results, parts: Sequence[tuple[Summary, Sequence[Plot]]], files: Mapping[str, bytes]
) -> bytes:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(data_url=_data_url, percent=percent, counted=counted, ratio=_ratio)
    section = environment.get_template("lossless.html" if results.is_lossless else "lossy.html")
    sections = {
        summary.results.noun: section.render(
            anchor=summary.results.anchor,
            results=summary.results,
            summary=summary,
            metrics=METRICS,
            reference_rates=reference_rates,
            plots=plots,
            files=files,
            compressai=compressai_names(summary.results),
        )
        for summary, plots in parts
    }
    data_files = [*(name for name in files if name.endswith(".csv")), RESULTS]
    page = environment.get_template("page.html")
    return page.render(results=results, sections=sections, data_files=data_files).encode()
