"""Finds the pictures in folders."""

import os
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import NoReturn

from PIL import Image

from hybridwebp.errors import PictureError

# Pillow knows these names, but they are documents, data or video, or our own output.
NOT_PICTURES = {"BUFR", "EPS", "GRIB", "HDF5", "HWEBP", "IPTC", "MPEG", "PALM", "PDF", "WMF"}
# Read without Pillow, or found even without a plugin so that they get an error.
OTHER_SUFFIXES = {".heic", ".heif", ".hif", ".jxl", ".pam", ".pfm"}


def picture_suffixes() -> set[str]:
    known = Image.registered_extensions().items()
    return {suffix for suffix, name in known if name not in NOT_PICTURES} | OTHER_SUFFIXES


def _fail(error: OSError) -> NoReturn:
    raise error


def files_in(folder: Path, suffixes: Collection[str]) -> list[Path]:
    """The files at any depth that have one of the suffixes and are not hidden, in order."""
    found: list[Path] = []
    for parent, folders, names in os.walk(folder, onerror=_fail):
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += [Path(parent, name) for name in names if not name.startswith(".")]
    return sorted(path for path in found if path.suffix.lower() in suffixes)


def find_pictures(paths: Iterable[str | Path]) -> list[Path]:
    """Replaces each folder by the pictures in it. Any other path stays, whatever its name."""
    found: list[Path] = []
    for path in map(Path, paths):
        inside = files_in(path, picture_suffixes()) if path.is_dir() else [path]
        if not inside:
            raise PictureError(f"{path}: there are no pictures in this folder")
        found += inside
    return list(dict.fromkeys(found))
