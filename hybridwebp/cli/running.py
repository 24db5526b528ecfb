"""Runs a command's work on many files. Workers only compute; the main thread gets the signals."""

import os
import sys
import threading
from collections import Counter
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from functools import partial
from typing import TypeVar

import click

from hybridwebp.cli.errors import EXPECTED, error_line, exit_code
from hybridwebp.cli.progress import progress
from hybridwebp.text import counted, printable

Task = TypeVar("Task")
Result = TypeVar("Result")
Say = Callable[[str], None]
# Each call returns its task's result, or raises.
Outcomes = Generator[tuple[Task, Callable[[], Result]], None, None]

MOST_KINDS = 12


def listed(kinds: Counter[str]) -> str:
    names = [f"{kind} ({count})" for kind, count in kinds.most_common(MOST_KINDS)]
    return ", ".join(names + [f"{len(kinds) - len(names)} more kinds"] * (len(kinds) > len(names)))


def say_totals(
    files: int, before: int, after: int, outcome: str, passed_over: Counter[str]
) -> None:
    line = f"{counted(files, 'file')}, {before} bytes to {after}; {outcome}"
    line += f"; passed over {listed(passed_over)}" if passed_over else ""
    click.echo(printable(line), err=True)


def _in_parallel(
    work: Callable[[Task], Result], tasks: Sequence[Task], workers: int
) -> Outcomes[Task, Result]:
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


def _attempt_on_worker(work: Callable[[int, Task], Result], task: Task) -> "Result | Exception":
    from hybridwebp.cli.input_limits import raise_pixel_limit

    raise_pixel_limit()  # For good, since the worker's other threads are at such tasks too.
    try:
        return work(1, task)
    except EXPECTED as error:
        return error


def _unwrapped(outcome: "Result | Exception") -> Result:
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _on_cluster(
    address: str, work: Callable[[int, Task], Result], tasks: Sequence[Task]
) -> Outcomes[Task, Result]:
    from hybridwebp.analysis.shared.cluster import dask_pool

    with dask_pool(address, [__name__]) as pool:
        for task, outcome in pool.run(partial(_attempt_on_worker, work), tasks):
            yield task, partial(_unwrapped, outcome)


def run_each(
    work: Callable[[int, Task], Result],
    tasks: Sequence[Task],
    deliver: Callable[[Task, Result, Say], None],
    *,
    threads: int,
    parallel: bool,
    quiet: bool,
    scheduler: str | None = None,
) -> int:
    """Returns how many failed. `work` is told how many threads it may use, and can be pickled."""
    workers, failures = max(min(threads, len(tasks)), 1) if parallel else 1, 0
    shared = partial(work, threads // workers)
    if scheduler:
        workers, outcomes = 1, _on_cluster(scheduler, work, tasks)
    elif workers > 1:
        outcomes = _in_parallel(shared, tasks, workers)
    else:
        outcomes = ((task, partial(shared, task)) for task in tasks)
    try:
        with progress(len(tasks), quiet) as shown, closing(outcomes):
            for task, result in outcomes:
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
