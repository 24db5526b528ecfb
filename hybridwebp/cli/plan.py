"""Works out from the arguments which file becomes which, before any work is done."""

import os
import sys
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from hybridwebp.cli.running import listed
from hybridwebp.cli.streams import STANDARD, File, file_of, input_name, input_status
from hybridwebp.errors import OptionError
from hybridwebp.format.header import JPEG_PREFIX_BYTES, MAGIC, starts_like_stored_jpeg

SUFFIX = ".hwebp"
NEEDS_FOLDER = "several inputs need an output folder: give -o FOLDER"


class Task(NamedTuple):
    source: File
    target: File
    is_named: bool = False  # The command line names this very file as the output.
    levels: int = 0  # How many of the folders above the target repeat those above the source.
    page: int | None = None  # Of so many `pages`, if each gets a file.
    pages: int = 1


@dataclass
class Plan:
    tasks: list[Task] = field(default_factory=list)
    is_many: bool = False  # It comes from several inputs or a folder, so it ends with its totals.
    passed_over: Counter[str] = field(default_factory=Counter)
    errors: list[OSError] = field(default_factory=list)


class Direction(NamedTuple):
    """What a command reads and writes."""

    noun: str
    input_suffixes: Callable[[], Collection[str]]  # Listing Pillow's takes time.
    output_suffix: str
    jpeg_suffix: str = ""  # In its place, for an input that holds a JPEG file.

    def suffix_for(self, source: Path) -> str:
        # One that cannot be read gets its error in its own turn.
        with suppress(OSError):
            if self.jpeg_suffix and source.is_file():
                with source.open("rb") as file:
                    if starts_like_stored_jpeg(file.read(JPEG_PREFIX_BYTES)):
                        return self.jpeg_suffix
        return self.output_suffix


HWEBP_FILES = Direction(f"{SUFFIX} files", lambda: {SUFFIX}, "")


def _means_folder(argument: str) -> bool:
    return argument != STANDARD and (argument.endswith(("/", os.sep)) or Path(argument).is_dir())


def _is_free_for_encoding(path: Path, direction: Direction) -> bool:
    """No picture is there: nothing, an empty file, or what an earlier run wrote."""
    if direction.output_suffix != SUFFIX or not path.is_file():
        return direction.output_suffix == SUFFIX and not os.path.lexists(path)
    with path.open("rb") as file:
        return file.read(len(MAGIC)) in (MAGIC, b"")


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


def files_below(folder: Path, direction: Direction, planned: Plan) -> list[Path]:
    """Tells the plan of all else that is there."""
    from hybridwebp.picture.folders import survey

    found = survey(folder, direction.input_suffixes())
    if not found.files and not found.errors:
        others = f", only {listed(found.kinds_passed_over())}" if found.passed_over else ""
        raise OptionError(f"{folder}: there are no {direction.noun} in this folder{others}")
    planned.passed_over += found.kinds_passed_over()
    planned.errors += found.errors
    return found.files


def _expand(argument: str, direction: Direction, planned: Plan) -> list[Task]:
    """With each target's place below an output folder."""
    if (path := file_of(argument)) is None:
        raise OptionError("standard input has no name to use in a folder: give an output file")
    if not path.is_dir():
        return [Task(path, Path(path.name).with_suffix(direction.suffix_for(path)))]
    places = {file: file.relative_to(path) for file in files_below(path, direction, planned)}
    return [
        Task(file, place.with_suffix(direction.suffix_for(file)), levels=len(place.parts))
        for file, place in places.items()
    ]


def _tasks(
    inputs: Sequence[str], output: str | None, direction: Direction, planned: Plan
) -> list[Task]:
    if output is None and inputs[0] == STANDARD:
        return [Task(None, None)]
    if output is not None and not planned.is_many and not _means_folder(output):
        return [Task(file_of(inputs[0]), file_of(output), is_named=True)]
    tasks = [task for argument in inputs for task in _expand(argument, direction, planned)]
    if output is None:
        return [
            Task(source, source and target and source.with_name(target.name))
            for source, target, *_ in tasks
        ]
    folder = file_of(output)
    named_as_file = folder and (folder.exists() or folder.suffix.lower() == direction.output_suffix)
    if folder is None or (named_as_file and not _means_folder(output)):
        raise OptionError(f"{output}: {NEEDS_FOLDER}")
    return [task._replace(target=task.target and folder / task.target) for task in tasks]


def _identity(file: File) -> tuple[int, int] | None:
    status = input_status(file)
    return status and (status.st_dev, status.st_ino)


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


def page_names(target: Path, pages: int) -> list[Path]:
    """Numbered as --frame counts, with zeros so that they sort."""
    digits = len(str(pages - 1))
    return [target.with_stem(f"{target.stem}-{page:0{digits}}") for page in range(pages)]


def _page_tasks(task: Task) -> list[Task]:
    from hybridwebp.picture.reading import count_pages

    if task.source is None or task.target is None:
        raise OptionError("--frame all needs names for its files, not -")
    if (pages := count_pages(task.source)) == 1:
        return [task]
    return [
        task._replace(target=name, is_named=False, page=page, pages=pages)
        for page, name in enumerate(page_names(task.target, pages))
    ]


def plan(
    paths: Sequence[str], output: str | None, direction: Direction, splits_pages: bool = False
) -> Plan:
    inputs, output = _split(paths, direction) if output is None else (paths, output)
    planned = Plan(is_many=len(inputs) > 1 or (inputs[0] != STANDARD and Path(inputs[0]).is_dir()))
    tasks = _tasks(inputs, output, direction, planned)
    if splits_pages:
        tasks = [each for task in tasks for each in _page_tasks(task)]
        planned.is_many |= len(tasks) > 1
    planned.tasks = list({(task.source, task.target): task for task in tasks}.values())
    _check_targets(planned.tasks)
    return planned
