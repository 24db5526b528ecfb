"""The JSON and the plots of an energy evaluation."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path

import numpy as np

from hybridwebp.analysis.energy.compaction import Evaluation, Settings, mean_of
from hybridwebp.analysis.shared.figures import (
    PLOT_FORMATS,
    new_figure,
    render_plot,
    series_style,
    shortened,
)
from hybridwebp.analysis.shared.folder import PLOTS, remove_files, write_files
from hybridwebp.analysis.shared.parallel import Pool
from hybridwebp.analysis.shared.text import numbered_stem
from hybridwebp.analysis.shared.versions import library_versions
from hybridwebp.text import counted

JSON_NAME = "energy.json"


def _stems(names: Iterable[str]) -> list[str]:
    stems = ["mean", *(numbered_stem(index, name) for index, name in enumerate(names))]
    return [f"{PLOTS}/energy-{stem}" for stem in stems]


def _plot(task: tuple[str, str, Evaluation]) -> dict[str, bytes]:
    stem, title, evaluation = task
    counts = np.arange(1, 17)
    dct = np.array(evaluation.transforms["DCT"].cumulative_energy)
    with new_figure(12, 4.2) as figure:
        energy, lead, spread = panels = figure.subplots(1, 3)
        for index, (name, compaction) in enumerate(evaluation.transforms.items()):
            style = series_style(index)
            energy.plot(counts, compaction.cumulative_energy, label=name, **style)
            lead.plot(counts, compaction.cumulative_energy - dct, **style)
            spread.plot(counts, compaction.standard_deviation, **style)
        labels = (
            "Mean cumulative energy (%)",
            "Lead over DCT (points)",
            "Standard deviation (points)",
        )
        for axes, label in zip(panels, labels, strict=True):
            axes.set(xlabel="Largest coefficients kept", ylabel=label, xticks=[1, 4, 8, 12, 16])
            axes.grid()
        energy.legend(loc="lower right")
        figure.suptitle(f"{shortened(title)}: {counted(evaluation.blocks, 'DC4 block')}")
        return render_plot(figure, stem)


def _earlier_plots(folder: Path) -> set[str]:
    try:
        stems = _stems(json.loads((folder / JSON_NAME).read_bytes())["pictures"])
    except (OSError, ValueError, LookupError, TypeError):
        return set()
    return {f"{stem}.{kind}" for stem in stems for kind in PLOT_FORMATS}


def write_report(
    folder: Path,
    settings: Settings,
    pictures: dict[str, Evaluation],
    skipped: dict[str, str],
    sources: Iterable[Path],
    pool: Pool,
) -> None:
    mean = mean_of(list(pictures.values()))
    document = {
        "settings": asdict(settings),
        "versions": library_versions(),
        "mean": asdict(mean),
        "pictures": {name: asdict(evaluation) for name, evaluation in pictures.items()},
        "skipped": skipped,
    }
    files = {JSON_NAME: json.dumps(document, indent=1).encode() + b"\n"}
    titles = f"Mean of {counted(len(pictures), 'picture')}", *pictures
    tasks = zip(_stems(pictures), titles, (mean, *pictures.values()), strict=True)
    for _, plots in pool.run(_plot, tasks):
        files |= plots
    earlier = _earlier_plots(folder)
    write_files(folder, files, sources, replaces=bool(earlier))
    remove_files(folder, earlier - files.keys())
