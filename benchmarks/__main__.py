"""Runs the named sections, or all. Each prints a Markdown table and writes JSON."""

import inspect
import json
import platform
from collections.abc import Callable, Iterator
from itertools import groupby
from pathlib import Path

import click
from PIL import features

import hybridwebp
from benchmarks.ablation import tools
from benchmarks.alpha import alpha
from benchmarks.gifs import gifs
from benchmarks.jpeg import jpeg
from benchmarks.large_photos import busy, threads, tiles
from benchmarks.measures import Row
from benchmarks.scaling import scaling
from benchmarks.speed import speed
from benchmarks.startup import startup
from benchmarks.workload import Workload, load, load_animations, load_jpegs
from hybridwebp.codec.workers import usable_cores

SECTIONS: dict[str, Callable[[Workload], Iterator[Row]]] = {
    section.__name__: section
    for section in (speed, jpeg, gifs, alpha, threads, tiles, scaling, busy, startup, tools)
}


def markdown(rows: list[Row]) -> str:
    rule = ["---" if isinstance(cell, str) else "---:" for cell in rows[0].values()]
    body = [
        [f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row.values()]
        for row in rows
    ]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (list(rows[0]), rule, *body))


def conditions() -> dict[str, object]:
    return {
        "machine": platform.machine(),
        "cores": usable_cores(),
        "python": platform.python_version(),
        "hybridwebp": hybridwebp.__version__,
        **{library: features.version(library) for library in ("pil", "webp", "avif")},
    }


@click.command(help=__doc__)
@click.argument("sections", nargs=-1, type=click.Choice(list(SECTIONS)))
@click.option(
    "--images",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder of pictures, in place of scikit-image's photos.",
)
@click.option(
    "--pictures", type=click.IntRange(1), help="Takes only so many, evenly spaced by name."
)
@click.option(
    "--scale",
    type=click.FloatRange(0, 1, min_open=True),
    default=1.0,
    help="Shrinks the large pictures' area, for a quick trial.",
)
@click.option(
    "--output", type=click.Path(file_okay=False, path_type=Path), default="build/benchmarks"
)
def main(
    sections: tuple[str, ...], images: Path | None, pictures: int | None, scale: float, output: Path
) -> None:
    workload = Workload(
        load(images, pictures),
        scale,
        load_jpegs(images, pictures),
        load_animations(images, pictures),
    )
    if not workload.pictures:
        raise click.UsageError(f"{images} has no pictures")
    output.mkdir(parents=True, exist_ok=True)
    about = conditions() | {"images": str(images or "scikit-image"), "scale": scale}
    about["pictures"] = len(workload.pictures)
    for name in sections or SECTIONS:
        click.echo(f"## {name}\n\n{inspect.getdoc(SECTIONS[name])}\n")
        rows = list(SECTIONS[name](workload))
        for _, table in groupby(rows, key=list):  # Rows with the same columns.
            click.echo(f"{markdown(list(table))}\n")
        (output / f"{name}.json").write_text(json.dumps(about | {"rows": rows}, indent=2))


if __name__ == "__main__":
    main()
