"""Runs a command's work on many files. Workers only compute; the main thread gets the signals."""

import os
import sys
import threading
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import TypeVar

import click

from hybridwebp.cli.errors import EXPECTED, error_line, exit_code, printable
from hybridwebp.cli.progress import progress

Task = TypeVar("Task")
Result = TypeVar("Result")
Say = Callable[[str], None]

MOST_KINDS = 12


def listed(kinds: Counter[str]) -> str:
    names = [f"{kind} ({count})" for kind, count in kinds.most_common(MOST_KINDS)]
    return ", ".join(names + [f"{len(kinds) - len(names)} more kinds"] * (len(kinds) > len(names)))


def say_totals(
    files: int, before: int, after: int, outcome: str, passed_over: Counter[str]
) -> None:
    line = f"{files} file{'s' * (files != 1)}, {before} bytes to {after}; {outcome}"
    line += f"; passed over {listed(passed_over)}" if passed_over else ""
    click.echo(printable(line), err=True)


def _in_parallel(
    work: Callable[[Task], Result], tasks: Sequence[Task], workers: int
) -> Iterator[tuple[Task, Callable[[], Result]]]:
    """Each call returns the task's result, or raises."""
    from concurrent.futures import Future
    from queue import SimpleQueue

    finished: SimpleQueue[tuple[Task, Callable[[], Result]]] = SimpleQueue()

    def attempt(task: Task) -> None:
        future: Future[Result] = Future()
        try:
            future.set_result(work(task))
        except Exception as error:
            future.set_exception(error)
        finished.put((task, future.result))

    for started, task in enumerate(tasks):
        # Starting no more than can run keeps finished files from piling up in memory.
        if started >= workers:
            yield finished.get()
        try:
            threading.Thread(target=attempt, args=(task,)).start()
        except RuntimeError:  # There is no room for another thread.
            attempt(task)
    for _ in range(workers):
        yield finished.get()


def run_each(
    work: Callable[[int, Task], Result],
    tasks: Sequence[Task],
    deliver: Callable[[Task, Result, Say], None],
    *,
    threads: int,
    parallel: bool,
    quiet: bool,
) -> int:
    """Returns how many failed. `work` is told how many threads it may use, and can be pickled."""
    workers, failures = max(min(threads, len(tasks)), 1) if parallel else 1, 0
    shared = partial(work, threads // workers)
    in_turn = ((task, partial(shared, task)) for task in tasks)
    try:
        with progress(len(tasks), quiet) as shown:
            for task, result in _in_parallel(shared, tasks, workers) if workers > 1 else in_turn:
                try:
                    deliver(task, result(), shown.say)
                except BrokenPipeError:
                    raise
                except EXPECTED as error:
                    failures += 1
                    shown.say(error_line(error))
                shown.advance()
    except (KeyboardInterrupt, SystemExit) as stop:
        if workers == 1:
            raise
        # An orderly exit would wait for the workers, which have nothing to clean up.
        code = exit_code(stop)
        with suppress(OSError):
            sys.stderr.flush()
        os._exit(code)
    return failures
