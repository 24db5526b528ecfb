"""Works out from the arguments which file becomes which, before any work is done."""

import os
import stat
import sys
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from hybridwebp.cli.streams import STANDARD, File, file_of, input_name
from hybridwebp.errors import OptionError
from hybridwebp.format.header import MAGIC

SUFFIX = ".hwebp"
NEEDS_FOLDER = "several inputs need an output folder: give -o FOLDER"


class Task(NamedTuple):
    source: File
    target: File
    in_folder: bool = False  # The target's folder is made if need be.
    unasked: bool = False  # The user said nothing of where the target goes.


class Direction(NamedTuple):
    """What a command reads and writes."""

    noun: str
    input_suffixes: Callable[[], Collection[str]]  # Listing Pillow's takes time.
    output_suffix: str


def _means_folder(argument: str) -> bool:
    return argument != STANDARD and (argument.endswith(("/", os.sep)) or Path(argument).is_dir())


def _is_free_for_encoding(path: Path, direction: Direction) -> bool:
    """No picture is there: nothing, or what an earlier run wrote."""
    if direction.output_suffix != SUFFIX or not path.is_file():
        return direction.output_suffix == SUFFIX and not os.path.lexists(path)
    with path.open("rb") as file:
        return file.read(len(MAGIC)) == MAGIC


def _split(paths: Sequence[str], direction: Direction) -> tuple[Sequence[str], str | None]:
    """Without -o the last path is the output, unless a wildcard may have put an input there."""
    if len(paths) == 1:
        return paths, None
    *inputs, last = paths
    if not _means_folder(last):
        if len(inputs) > 1:
            raise OptionError(NEEDS_FOLDER)
        suffix = Path(last).suffix.lower()
        like_input = suffix != direction.output_suffix and suffix in direction.input_suffixes()
        if like_input and not _is_free_for_encoding(Path(last), direction):
            raise OptionError(f"{last}: an input's name stands as the output; {NEEDS_FOLDER}")
    return inputs, last


def _expand(argument: str, direction: Direction) -> list[tuple[Path, Path]]:
    """Each file, with its place below an output folder."""
    path = file_of(argument)
    if path is None:
        raise OptionError("standard input has no name to use in a folder: give an output file")
    if not path.is_dir():
        return [(path, Path(path.name))]
    from hybridwebp.picture.folders import files_in

    files = files_in(path, direction.input_suffixes())
    if not files:
        raise OptionError(f"{path}: there are no {direction.noun} in this folder")
    return [(file, file.relative_to(path)) for file in files]


def _tasks(inputs: Sequence[str], output: str | None, direction: Direction) -> list[Task]:
    many = len(inputs) > 1 or (inputs[0] != STANDARD and Path(inputs[0]).is_dir())
    if output is None and inputs[0] == STANDARD:
        return [Task(None, None)]
    if output is not None and not many and not _means_folder(output):
        return [Task(file_of(inputs[0]), file_of(output))]
    files = [pair for argument in inputs for pair in _expand(argument, direction)]
    suffix = direction.output_suffix
    if output is None:
        return [Task(file, file.with_suffix(suffix), unasked=True) for file, _ in files]
    folder = file_of(output)
    named_as_file = folder and (folder.exists() or folder.suffix.lower() == suffix)
    if folder is None or (named_as_file and not _means_folder(output)):
        raise OptionError(f"{output}: {NEEDS_FOLDER}")
    return [Task(file, folder / place.with_suffix(suffix), in_folder=True) for file, place in files]


def _identity(file: File) -> tuple[int, int] | None:
    """Of a regular file, under whatever name or link. None stands for standard input."""
    try:
        status = file.stat() if file else os.fstat(0)
    except OSError:
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def _check_targets(tasks: Sequence[Task]) -> None:
    inputs = {_identity(task.source) for task in tasks} - {None}
    claims: dict[str, Task] = {}
    for task in tasks:
        if task.target is None:
            continue
        if _identity(task.target) in inputs:
            raise OptionError(f"{task.target}: the output would replace an input")
        name = os.path.realpath(task.target)
        ignores_case = sys.platform in ("darwin", "win32")
        rival = claims.setdefault(name.casefold() if ignores_case else name, task)
        if rival is not task:
            both = f"{input_name(rival.source)} and {input_name(task.source)}"
            raise OptionError(f"{both} would both be written to {task.target}")


def plan(paths: Sequence[str], output: str | None, direction: Direction) -> list[Task]:
    inputs, output = _split(paths, direction) if output is None else (paths, output)
    tasks = list(dict.fromkeys(_tasks(inputs, output, direction)))
    _check_targets(tasks)
    return tasks
