"""Writes a report's files into its folder."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from hybridwebp.errors import HybridWebPError
from hybridwebp.picture.folders import find_pictures
from hybridwebp.picture.output import write_atomically

PLOTS = "plots"


def find_inputs(paths: Iterable[Path], folder: Path) -> list[Path]:
    """The pictures to measure. An earlier report's plots are not among them."""
    plots = (folder / PLOTS).resolve()
    found = [path for path in find_pictures(list(paths)) if path.resolve().parent != plots]
    if not found:
        raise HybridWebPError(f"{plots}: a report's own plots cannot be measured into it")
    return found


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, data in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, data)


def remove_files(folder: Path, names: Iterable[str]) -> None:
    for name in names:
        (folder / name).unlink(missing_ok=True)
