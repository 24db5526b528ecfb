"""Writes a report's files into its folder."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import click

from hybridwebp.errors import HybridWebPError
from hybridwebp.picture.folders import find_pictures
from hybridwebp.picture.output import has_contents, is_taken, statuses, write_atomically
from hybridwebp.text import printable

PLOTS = "plots"


def find_inputs(paths: Iterable[Path], folder: Path) -> tuple[list[Path], bool]:
    """The pictures to measure, less an earlier report's plots; and whether all folders opened."""
    plots, errors = (folder / PLOTS).resolve(), list[OSError]()
    found = [path for path in find_pictures(paths, errors) if path.resolve().parent != plots]
    for error in errors:
        click.echo(printable(f"{error.filename}: {error.strerror}"), err=True)
    if not found:
        raise HybridWebPError(f"{plots}: a report's own plots cannot be measured into it")
    return found, not errors


def foreign(path: Path) -> HybridWebPError:
    return HybridWebPError(
        f"{path}: it is not part of a report, and would be replaced: choose another folder with -o"
    )


def write_files(
    folder: Path, files: Mapping[str, bytes], sources: Iterable[Path], *, replaces: bool
) -> None:
    """Only an earlier report is replaced. None of it is more readable than any of the sources."""
    for name, data in files.items():
        if not replaces and is_taken(folder / name) and not has_contents(folder / name, data):
            raise foreign(folder / name)
    limits = statuses(sources)
    for name, data in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, data, sources=limits)


def remove_files(folder: Path, names: Iterable[str]) -> None:
    for name in names:
        (folder / name).unlink(missing_ok=True)
