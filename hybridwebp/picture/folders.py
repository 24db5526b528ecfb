"""Finds the pictures in folders, and keeps account of all else that is there."""

import os
from collections import Counter, deque
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from PIL import Image

from hybridwebp.errors import PictureError

# Pillow knows these names, but they are documents, data or video, or our own output.
NOT_PICTURES = {"BUFR", "EPS", "GRIB", "HDF5", "HWEBP", "IPTC", "MPEG", "PALM", "PDF", "WMF"}
# Read without Pillow, or found even without a plugin so that they get an error.
OTHER_SUFFIXES = {".heic", ".heif", ".hif", ".jxl", ".pam", ".pfm", ".psb"}
HIDDEN, SPECIAL, REPEATED = "hidden", "pipe or device", "repeated link to a folder"


def picture_suffixes() -> set[str]:
    known = Image.registered_extensions().items()
    return {suffix for suffix, name in known if name not in NOT_PICTURES} | OTHER_SUFFIXES


@dataclass
class Survey:
    files: list[Path] = field(default_factory=list)
    passed_over: dict[Path, str] = field(default_factory=dict)  # Each with its kind.
    errors: list[OSError] = field(default_factory=list)

    def kinds_passed_over(self) -> Counter[str]:
        return Counter(self.passed_over.values())


def _sort_out(entry: os.DirEntry[str], suffixes: Collection[str], found: Survey) -> bool:
    """Returns whether it is a folder to enter. A broken link fails in its turn, as a file."""
    path = Path(entry.path)
    if entry.name.startswith("."):
        found.passed_over[path] = HIDDEN
    elif entry.is_dir():
        return True
    elif not entry.is_file() and path.exists():
        found.passed_over[path] = SPECIAL
    elif path.suffix.lower() in suffixes:
        found.files.append(path)
    else:
        found.passed_over[path] = path.suffix.lower() or "without extension"
    return False


def survey(folder: Path, suffixes: Collection[str]) -> Survey:
    """Looks at any depth. Linked folders come last, so each is entered once, by its own name."""
    found, waiting = Survey(), deque([folder])
    entered = set(folder.resolve().parents)  # A link to one of these would lead round in a circle.
    while waiting:
        if (real := (parent := waiting.popleft()).resolve()) in entered:
            found.passed_over[parent] = REPEATED
            continue
        entered.add(real)
        try:
            entries = sorted(os.scandir(parent), key=lambda entry: entry.name)
        except OSError as error:
            found.errors.append(error)
            continue
        for entry in entries:
            try:
                if _sort_out(entry, suffixes, found):
                    (waiting.append if entry.is_symlink() else waiting.appendleft)(Path(entry.path))
            except OSError as error:
                found.errors.append(error)
    found.files.sort()
    return found


def find_pictures(paths: Iterable[str | Path], errors: list[OSError] | None = None) -> list[Path]:
    """Replaces each folder by the pictures in it. Any other path stays, whatever its name.

    A folder that cannot be read is added to `errors`, or raised if there is no such list.
    """
    found: list[Path] = []
    for path in map(Path, paths):
        inside = survey(path, picture_suffixes()) if path.is_dir() else Survey([path])
        if errors is not None and inside.files:
            errors += inside.errors
        elif inside.errors:
            raise inside.errors[0]
        elif not inside.files:
            raise PictureError(f"{path}: there are no pictures in this folder")
        found += inside.files
    return list(dict.fromkeys(found))
