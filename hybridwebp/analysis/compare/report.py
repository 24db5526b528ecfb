"""Draws a report from Results, and keeps its folder free of an earlier report's leftovers."""

from collections.abc import Iterable
from pathlib import Path

from hybridwebp.analysis.compare import exports
from hybridwebp.analysis.compare.json_files import to_json
from hybridwebp.analysis.compare.page import render_page
from hybridwebp.analysis.compare.plots import draw, plan_plots
from hybridwebp.analysis.compare.results import RESULTS, Results, read_results
from hybridwebp.analysis.compare.summary import Summary, summaries_of
from hybridwebp.analysis.shared.figures import PLOT_FORMATS
from hybridwebp.analysis.shared.folder import foreign, remove_files, write_files
from hybridwebp.analysis.shared.parallel import Pool
from hybridwebp.analysis.shared.terminal import Bar
from hybridwebp.errors import HybridWebPError

PAGE, POINTS, BD_RATES = "index.html", "points.csv", "bd_rates.csv"
REFERENCE_RATES = "reference_rates.csv"


def earlier_results(folder: Path) -> Results | None:
    """Raises if a report here would replace files that are not an earlier report's."""
    for name in (RESULTS, PAGE, POINTS, BD_RATES, REFERENCE_RATES):
        if (folder / name).exists():
            try:
                return read_results(folder / RESULTS)
            except (HybridWebPError, FileNotFoundError) as error:
                raise foreign(folder / name) from error
    return None


def _varying_files(results: Results) -> set[str]:
    names = {BD_RATES, REFERENCE_RATES}
    for summary in summaries_of(results):
        names.update(f"{plot.stem}.{kind}" for plot in plan_plots(summary) for kind in PLOT_FORMATS)
        names.update(exports.compressai_names(summary.results))
    return names


def write_report(
    folder: Path, results: Results, sources: Iterable[Path], pool: Pool, bar: Bar
) -> list[Summary]:
    summaries, earlier = summaries_of(results), earlier_results(folder)
    files = {} if earlier == results else {RESULTS: to_json(results)}
    files[POINTS] = exports.points_csv(results)
    if not results.is_lossless:
        files[BD_RATES] = exports.bd_rates_csv(summaries)
        for summary in summaries:
            files |= exports.compressai_files(summary)
    if results.references:
        files[REFERENCE_RATES] = exports.reference_rates_csv(summaries[0])
    parts = [(summary, list(plan_plots(summary))) for summary in summaries]
    plots = [plot for _, own in parts for plot in own]
    bar.begin("Drawing", len(plots))
    for _, drawn in pool.run(draw, plots):
        files |= drawn
        bar.advance()
    files[PAGE] = render_page(results, parts, files)
    write_files(folder, files, sources, replaces=earlier is not None)
    if earlier:
        remove_files(folder, _varying_files(earlier) - files.keys())
    return summaries
