"""index.html: the whole report in one file that asks nothing of the network."""

from base64 import b64encode
from collections.abc import Mapping, Sequence

from jinja2 import Environment, PackageLoader, StrictUndefined

from hybridwebp.analysis.compare.plots import Plot
from hybridwebp.analysis.compare.results import ANCHOR
from hybridwebp.analysis.compare.summary import Summary, percent
from hybridwebp.analysis.shared.metrics import METRICS
from hybridwebp.analysis.shared.text import counted


def _data_url(data: bytes, kind: str) -> str:
    return f"data:image/{kind};base64,{b64encode(data).decode()}"


def render_page(summary: Summary, plots: Sequence[Plot], files: Mapping[str, bytes]) -> bytes:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(data_url=_data_url, percent=percent, counted=counted)
    page = environment.get_template("index.html").render(
        anchor=ANCHOR,
        results=summary.results,
        summary=summary,
        metrics={key: METRICS[key] for key in summary.results.metrics},
        plots=plots,
        files=files,
    )
    return page.encode()
