"""What the analysis commands share on the terminal: progress, warnings, tables."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from rich import box
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress, TaskID
from rich.table import Table

from hybridwebp.text import printable


def _console(*, stderr: bool = False) -> Console:
    stream = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() else 200  # A table in a file need not fold.
    return Console(file=stream, width=width, markup=False, emoji=False, highlight=False)


def _showable(console: Console, text: str) -> str:
    """Replaces what the terminal cannot show before rich measures it, so that columns align."""
    return printable(text).encode(console.encoding, "backslashreplace").decode(console.encoding)


def say(line: str) -> None:
    console = _console()
    console.print(_showable(console, line), soft_wrap=True)


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]], labels: int = 1) -> None:
    """The first `labels` columns are text, and the rest are figures."""
    console, table = _console(), Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for column, heading in enumerate(headings):
        table.add_column(heading, justify="left" if column < labels else "right", overflow="fold")
    for row in rows:
        table.add_row(*(_showable(console, cell) for cell in row))
    console.print(table)


@dataclass(frozen=True)
class Bar:
    progress: Progress
    task: TaskID

    def begin(self, stage: str, steps: int) -> None:
        self.progress.reset(self.task, description=stage, total=steps)

    def advance(self, steps: int = 1) -> None:
        self.progress.advance(self.task, steps)

    def warn(self, line: str) -> None:
        console = self.progress.console
        console.print(_showable(console, line), soft_wrap=True)


@contextmanager
def progress_bar() -> Iterator[Bar]:
    console = _console(stderr=True)
    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    hidden = not console.is_terminal
    with Progress(*columns, console=console, transient=True, disable=hidden) as progress:
        yield Bar(progress, progress.add_task("Starting", total=None))
