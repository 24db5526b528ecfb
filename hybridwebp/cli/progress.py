"""Lines on standard error, above a progress bar if a person is watching many files."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

import click


class Progress(NamedTuple):
    say: Callable[[str], None]
    advance: Callable[[], None]


@contextmanager
def progress(files: int, quiet: bool) -> Iterator[Progress]:
    if quiet or files < 2 or not (sys.stderr and sys.stderr.isatty()):
        yield Progress(partial(click.echo, err=True), lambda: None)
        return
    from rich import progress as bars
    from rich.console import Console

    console = Console(stderr=True, markup=False, emoji=False, highlight=False, soft_wrap=True)
    columns = bars.BarColumn(), bars.MofNCompleteColumn(), bars.TimeRemainingColumn()
    with bars.Progress(*columns, console=console, transient=True) as bar:
        yield Progress(console.print, partial(bar.advance, bar.add_task("", total=files)))
