"""A comparison from start to finish, as the terminal shows it."""

from collections.abc import Sequence
from pathlib import Path

from platformdirs import user_cache_path

from hybridwebp.analysis.compare.cache import Cache
from hybridwebp.analysis.compare.codecs import Codec
from hybridwebp.analysis.compare.report import BD_RATES, PAGE, earlier_results, write_report
from hybridwebp.analysis.compare.results import ANCHOR, read_results
from hybridwebp.analysis.compare.summary import BdRates, Summary, percent
from hybridwebp.analysis.compare.sweep import Sweep
from hybridwebp.analysis.shared.folder import find_inputs
from hybridwebp.analysis.shared.metrics import DEFAULT_METRICS, METRICS
from hybridwebp.analysis.shared.originals import name_pictures
from hybridwebp.analysis.shared.parallel import dask_pool, local_pool
from hybridwebp.analysis.shared.terminal import print_table, progress_bar, say
from hybridwebp.analysis.shared.text import counted

MOST_NOTES = 8


def _cell(rates: BdRates) -> str:
    return percent(rates.mean) + (f" ({rates.coverage})" if rates.coverage else "")


def _print(summary: Summary, folder: Path) -> None:
    results = summary.results
    pictures = counted(len(results.pictures), "picture")
    say(f"Mean BD-rate against {ANCHOR} on {pictures}; negative is smaller")
    print_table(
        ["Codec", *(METRICS[metric].title for metric in results.metrics)],
        [[codec, *map(_cell, rates.values())] for codec, rates in summary.bd_rates.items()],
    )
    for codec in results.codecs:
        say(f"{codec.name}: {codec.settings_text}")
    notes = list(summary.unscored_notes().items())
    for (image, metric, reason), codecs in notes[:MOST_NOTES]:
        say(f"n/a: {image}, {metric}: {reason} ({', '.join(codecs)})")
    if len(notes) > MOST_NOTES:
        say(f"n/a: the rest are in {folder / BD_RATES}")
    say(f"Wrote {folder / PAGE}")


def redraw(path: Path, output: Path | None) -> None:
    summary, folder = Summary(read_results(path)), output or path.parent
    with progress_bar() as bar, local_pool() as pool:
        write_report(folder, summary, pool, bar)
    _print(summary, folder)


def compare(
    images: Sequence[Path],
    folder: Path,
    codecs: Sequence[Codec],
    ssimulacra2: bool,
    cache: Path | None,
    scheduler: str | None,
) -> bool:
    """Returns whether every picture was read and coded."""
    metrics = tuple(METRICS) if ssimulacra2 else DEFAULT_METRICS
    files = name_pictures(find_inputs(images, folder))
    earlier_results(folder)  # A folder that will not do is refused before the long part.
    with progress_bar() as bar, local_pool() as cores:
        sweep = Sweep(
            codecs, metrics, Cache(cache or user_cache_path("hybridwebp") / "compare"), bar
        )
        if scheduler:
            with dask_pool(scheduler) as cluster:
                results = sweep.run(files, cluster)
        else:
            results = sweep.run(files, cores)
        if results is None:
            return False
        summary = Summary(results)
        write_report(folder, summary, cores, bar)
    say(f"{counted(len(results.points), 'file')} measured, {sweep.reused} of them from the cache")
    _print(summary, folder)
    return not results.failures
