"""Converts the files of a plan: what may be replaced, and what the user is told."""

import errno
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import NamedTuple

import click

from hybridwebp.cli.errors import FileError, error_line, naming
from hybridwebp.cli.plan import Plan, Task
from hybridwebp.cli.running import Say, listed, run_each, say_totals
from hybridwebp.cli.streams import (
    check_not_terminal,
    input_name,
    input_status,
    output_name,
    write_standard_output,
)
from hybridwebp.picture.output import (
    Contents,
    has_contents,
    is_taken,
    length_of,
    make_folder,
    pieces_of,
    stamp,
    write_atomically,
)
from hybridwebp.text import printable


class Product(NamedTuple):
    data: Contents
    input_size: int
    summary: str
    notes: Sequence[str] = ()
    left_out: Sequence[str] = ()


class Written(NamedTuple):
    size: int
    product: Product  # Without its data.


Convert = Callable[[Task, int], Product]  # Takes the number of threads that it may use.
# Given the input and an output that the user has named, says why that must stay, if it must.
Objection = Callable[[Path | None, Path], str | None]


def _produce(convert: Convert, skips: bool, threads: int, task: Task) -> Product | None:
    """None for a file that is skipped."""
    if task.target is None:
        with naming(output_name(None)):
            check_not_terminal()
    elif task.is_named and not task.target.parent.is_dir():
        raise OSError(errno.ENOENT, "its folder does not exist", task.target)
    elif skips and is_taken(task.target):
        return None
    with naming(input_name(task.source)):
        return convert(task, threads)


def _make_folders(task: Task, target: Path) -> None:
    """Outermost first, each like the one that the source lies in."""
    models = task.source.parents[: task.levels] if task.source else ()
    for folder, model in reversed(list(zip(target.parents, models, strict=False))):
        make_folder(folder, model)
    make_folder(target.parent, None)


@dataclass
class Batch:
    convert: Convert
    objection: Objection
    overwrite: bool | None
    quiet: bool
    written: int = 0
    skipped: int = 0
    bytes_before: int = 0
    bytes_after: int = 0
    left_out: Counter[str] = field(default_factory=Counter)

    def _write(self, task: Task, target: Path, data: Contents) -> None:
        source, replaces = input_status(task.source), is_taken(target)
        if replaces and not self.overwrite:
            if has_contents(target, data):
                if source:
                    stamp(target, source)
                return
            may_go = task.is_named and self.overwrite is None
            if objection := self.objection(task.source, target) if may_go else "it exists":
                advice = "" if task.is_named else ", and --no-overwrite skips it"
                raise FileError(f"{target}: {objection}; --overwrite replaces it{advice}")
        _make_folders(task, target)
        write_atomically(
            target,
            data,
            overwrite=replaces or bool(self.overwrite),
            sources=[source] if source else [],
            dated=True,
        )

    def _put(self, task: Task, product: Product) -> Written:
        data = product.data
        with naming(output_name(task.target)), nullcontext() if isinstance(data, bytes) else data:
            if task.target is None:
                for piece in pieces_of(data):
                    write_standard_output(piece)
            else:
                self._write(task, task.target, data)
            return Written(length_of(data), product._replace(data=b""))

    def _produce_and_put(self, threads: int, task: Task) -> Written | None:
        """For a worker on another machine, whose files need not travel."""
        product = _produce(self.convert, self.overwrite is False, threads, task)
        return product and self._put(task, product)

    def _deliver(
        self, is_alone: bool, task: Task, made: Product | Written | None, say: Say
    ) -> None:
        name = output_name(task.target)
        if made is None:
            self.skipped += 1
            if is_alone and not self.quiet:
                say(printable(f"{name}: skipped, since it exists"))
            return
        size, product = self._put(task, made) if isinstance(made, Product) else made
        self.written += 1
        self.bytes_before += product.input_size
        self.bytes_after += size
        self.left_out.update(product.left_out)
        for note in product.notes:
            say(printable(f"Warning: {input_name(task.source)}: {note}"))
        if not self.quiet:
            left_out = f"; left out {', '.join(product.left_out)}" if product.left_out else ""
            say(printable(f"{name}: {product.summary}{left_out}"))

    def run(self, plan: Plan, threads: int, parallel: bool, scheduler: str | None = None) -> None:
        for error in plan.errors:
            click.echo(error_line(error), err=True)
        work: Callable[[int, Task], Product | Written | None] = (
            self._produce_and_put
            if scheduler
            else partial(_produce, self.convert, self.overwrite is False)
        )
        failed = len(plan.errors) + run_each(
            work,
            plan.tasks,
            partial(self._deliver, not plan.is_many),
            threads=threads,
            parallel=parallel,
            quiet=self.quiet,
            scheduler=scheduler,
        )
        if plan.is_many and (failed or not self.quiet):
            outcome = f"{self.skipped} skipped, {failed} failed"
            outcome += f"; left out {listed(self.left_out)}" if self.left_out else ""
            say_totals(self.written, self.bytes_before, self.bytes_after, outcome, plan.passed_over)
        if failed:
            raise SystemExit(1)
