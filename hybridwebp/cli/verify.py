"""hybridwebp verify."""

import filecmp
import os
from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import click

from hybridwebp.cli.errors import FileError, error_line
from hybridwebp.cli.input_limits import reading_large_pictures
from hybridwebp.cli.plan import SUFFIX, page_names
from hybridwebp.cli.running import Say, run_each, say_totals
from hybridwebp.cli.shared_options import running_options, scheduler_option
from hybridwebp.cli.streams import for_workers
from hybridwebp.codec.engine_choice import EngineArgument, choose_engine
from hybridwebp.codec.workers import thread_ceiling
from hybridwebp.errors import OptionError
from hybridwebp.picture.folders import HIDDEN, REPEATED, SPECIAL, Survey, picture_suffixes, survey
from hybridwebp.text import printable

EXACT, LOSSY, COPIED = "exact", "lossy", "copied"


class Pair(NamedTuple):
    source: Path
    encoded: Path | None  # None for a kind of file that `encode` passes over.
    copy: Path | None = None  # Where the source itself would be, had it been copied.
    is_shared: bool = False  # Another source has the same stem.


class Finding(NamedTuple):
    kind: str
    line: str
    sizes: tuple[int, int]


def _is_copied(source: Path, copy: Path) -> bool:
    """A link to the source would go with it."""
    is_own = copy.is_file() and copy.resolve() != source.resolve()
    return is_own and filecmp.cmp(source, copy, shallow=False)


def _found(source: Path, counterparts: list[Path], kind: str, summary: str) -> Finding:
    sizes = source.stat().st_size, sum(each.stat().st_size for each in counterparts)
    others = f" to {counterparts[-1].name}" if counterparts[1:] else ""
    return Finding(kind, f"{counterparts[0]}{others}: {summary}", sizes)


def _counterparts(pair: Pair) -> list[Path]:
    """In a folder, a source of several pages has the files that `--frame all` writes."""
    if pair.encoded and pair.copy and not pair.encoded.is_file():
        from hybridwebp.picture.reading import count_pages

        if (pages := count_pages(pair.source)) > 1:
            return page_names(pair.encoded, pages)
    return [pair.encoded] if pair.encoded else []


def check(engine: EngineArgument, model_file: str | None, threads: int, pair: Pair) -> Finding:
    """Raises unless the source has a counterpart that stands in for it."""
    from hybridwebp.cli.verdict import judge  # Late, so that --help need not load NumPy.

    source, files, verdicts = pair.source, _counterparts(pair), []
    missing = [file for file in files if pair.copy and not file.is_file()]
    if (pair.is_shared or missing or not files) and pair.copy and _is_copied(source, pair.copy):
        return _found(source, [pair.copy], COPIED, "a copy")
    if not files:
        raise FileError(
            f"{source}: no counterpart: encode passes it over, and {pair.copy} is no copy"
        )
    if missing:
        raise FileError(f"{source}: no counterpart: {missing[0]} is missing")
    for page, file in enumerate(files):
        verdict = judge(source, file, engine, model_file, threads, page if files[1:] else None)
        if verdict.differences:
            raise FileError(f"{source}: {file} differs from it: {'; '.join(verdict.differences)}")
        if pair.is_shared and not verdict.is_exact:
            raise FileError(f"{source}: {file} is lossy, and may be of another source of this name")
        verdicts.append(verdict)
    worst = min(verdicts, key=lambda each: each.is_exact)
    return _found(source, files, EXACT if worst.is_exact else LOSSY, worst.summary)


def _valuables(path: Path, kind: str, found: Survey) -> Iterator[Path]:
    """What `encode` passes over here, less the notes that systems hide in every folder."""
    if kind == HIDDEN and path.is_dir() and not path.is_symlink():
        for parent, _, names in os.walk(path, onerror=found.errors.append):
            yield from filter(Path.is_file, (Path(parent, name) for name in sorted(names)))
    elif kind == HIDDEN:
        if path.suffix.lower() in picture_suffixes() and not path.name.startswith("._"):
            yield path
    elif kind not in (SPECIAL, REPEATED):
        yield path


def _pair_folders(sources: Path, encoded: Path) -> tuple[list[Pair], Survey]:
    found, home = survey(sources, picture_suffixes()), encoded.resolve()
    is_in_place = home == sources.resolve()
    is_within = not is_in_place and home.is_relative_to(sources.resolve())

    def place(path: Path) -> Path:
        return encoded / path.relative_to(sources)

    def is_output(path: Path) -> bool:
        if is_in_place:
            return path.suffix.lower() == SUFFIX
        return is_within and path.parent.resolve().is_relative_to(home)

    pictures = {
        path: place(path).with_suffix(SUFFIX) for path in found.files if not is_output(path)
    }
    claims = Counter(pictures.values())
    pairs = [Pair(path, own, place(path), claims[own] > 1) for path, own in pictures.items()]
    for path, kind in list(found.passed_over.items()):
        others = [each for each in _valuables(path, kind, found) if not is_output(each)]
        if is_output(path) or (others and not is_in_place):
            del found.passed_over[path]
        if not is_in_place:  # There, they stay beside the .hwebp files.
            pairs += [Pair(each, None, place(each)) for each in others]
    if not pairs and not found.errors:
        raise OptionError(f"{sources}: there are no pictures in this folder")
    return pairs, found


def _pairs(source: Path, encoded: Path) -> tuple[list[Pair], Survey | None]:
    source.stat(), encoded.stat()  # A missing one is named as such.
    if source.is_dir() != encoded.is_dir():
        raise OptionError(f"{source} and {encoded} must be two files or two folders")
    return _pair_folders(source, encoded) if source.is_dir() else ([Pair(source, encoded)], None)


@click.command("verify")
@click.argument("source", type=click.Path(readable=False, path_type=Path))
@click.argument("encoded", type=click.Path(readable=False, path_type=Path))
@scheduler_option
@running_options
def command(
    source: Path,
    encoded: Path,
    engine: str,
    model_file: str | None,
    threads: int | None,
    quiet: bool,
    scheduler: str | None,
) -> None:
    """Check .hwebp files against their sources, before those are deleted.

    SOURCE and ENCODED are two files or two folders. A lossless file must have every sample and all
    the metadata of its source, a stored JPEG its very bytes, and a lossy one must show the same
    picture. Any other file in SOURCE needs a copy in ENCODED. Otherwise the exit status is 1.

    \b
    Examples:
      hybridwebp verify scan.tif scan.hwebp
      hybridwebp verify photos/ small/
    """
    chosen, ceiling = choose_engine(engine), thread_ceiling(threads)
    if scheduler:
        source, encoded = source.absolute(), encoded.absolute()
        model_file = model_file and for_workers(model_file)
    pairs, found = _pairs(source, encoded)
    kinds, sizes = Counter[str](), Counter[str]()

    def deliver(_: Pair, finding: Finding, say: Say) -> None:
        kinds[finding.kind] += 1
        sizes.update(before=finding.sizes[0], after=finding.sizes[1])
        if not quiet:
            say(printable(finding.line))

    errors = found.errors if found else []
    for error in errors:
        click.echo(error_line(error), err=True)
    work = partial(check, chosen.function or engine, model_file)
    with reading_large_pictures():
        failed = len(errors) + run_each(
            work,
            pairs,
            deliver,
            threads=ceiling,
            parallel=engine == "native",
            quiet=quiet,
            scheduler=scheduler,
        )
    if found and (failed or not quiet):
        counts = [f"{kinds[kind]} {kind}" for kind in (EXACT, LOSSY, COPIED) if kinds[kind]]
        outcome = ", ".join([*counts, f"{failed} failed"])
        say_totals(
            kinds.total(), sizes["before"], sizes["after"], outcome, found.kinds_passed_over()
        )
    if failed:
        raise SystemExit(1)
