"""A comparison from start to finish."""

from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path

from hybridwebp.analysis.compare import measure
from hybridwebp.analysis.compare.cache import Cache
from hybridwebp.analysis.compare.headline import print_headline
from hybridwebp.analysis.compare.references import read_references
from hybridwebp.analysis.compare.report import earlier_results, write_report
from hybridwebp.analysis.compare.results import Reference, read_results
from hybridwebp.analysis.compare.sweep import Plan, Sweep
from hybridwebp.analysis.shared.cluster import dask_pool
from hybridwebp.analysis.shared.folder import find_inputs
from hybridwebp.analysis.shared.originals import name_pictures
from hybridwebp.analysis.shared.parallel import local_pool
from hybridwebp.analysis.shared.terminal import progress_bar, say
from hybridwebp.errors import OptionError
from hybridwebp.text import counted


def _references(paths: Sequence[Path], range_name: str, metrics: Sequence[str]) -> list[Reference]:
    if paths and range_name == "lossless":
        raise OptionError("--reference needs curves, and a lossless report has none")
    return read_references(paths, metrics)


def redraw(path: Path, output: Path | None, reference_files: Sequence[Path]) -> None:
    results, folder = read_results(path), output or path.parent
    if reference_files:
        results.references = _references(reference_files, results.range, results.metrics)
    with progress_bar() as bar, local_pool() as pool:
        summaries = write_report(folder, results, [path], pool, bar)
    print_headline(summaries, folder)


def compare(
    images: Sequence[Path],
    folder: Path,
    plan: Plan,
    reference_files: Sequence[Path],
    cache: Path | None,
    scheduler: str | None,
) -> bool:
    """Returns whether every picture was read and coded."""
    # What will not do is refused before the long part.
    found, is_whole = find_inputs(images, folder)
    files = name_pictures(found)
    references = _references(reference_files, plan.range, plan.metrics)
    earlier_results(folder)
    modules = [measure.__name__, *{"ssimulacra2"}.intersection(plan.metrics)]
    with progress_bar() as bar, local_pool() as cores:
        sweep = Sweep(plan, Cache(cache), bar)
        with dask_pool(scheduler, modules) if scheduler else nullcontext(cores) as pool:
            results = sweep.run(files, pool)
        if results is None:
            return False
        results.references = references
        summaries = write_report(folder, results, files.values(), cores, bar)
    say(f"{counted(len(results.points), 'file')} measured, {sweep.reused} of them from the cache")
    print_headline(summaries, folder)
    return is_whole and not results.failures
