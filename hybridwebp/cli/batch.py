"""Runs a command's tasks. Workers only compute; the main thread, which gets signals, writes."""

import errno
import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from hybridwebp.cli.errors import EXPECTED, FileError, error_line, exit_code, naming, printable
from hybridwebp.cli.plan import Task
from hybridwebp.cli.progress import Progress, progress
from hybridwebp.cli.streams import (
    check_not_terminal,
    input_name,
    output_name,
    write_standard_output,
)
from hybridwebp.picture.output import check_absent, write_atomically


class Product(NamedTuple):
    data: bytes
    summary: str
    notes: Sequence[str] = ()


Outcome = tuple[Task, Callable[[], Product]]  # The call returns the product, or raises.


class Batch(NamedTuple):
    convert: Callable[[Task, int], Product]  # Takes the number of threads that it may use.
    may_overwrite: Callable[[Task], bool]
    threads: int
    parallel: bool
    quiet: bool

    def _check_target(self, task: Task) -> None:
        if task.target is None:
            with naming(output_name(None)):
                check_not_terminal()
        elif not task.in_folder and not task.unasked and not task.target.parent.is_dir():
            raise OSError(errno.ENOENT, "its folder does not exist", task.target)
        elif not self.may_overwrite(task):
            try:
                check_absent(task.target)
            except FileExistsError as error:
                raise FileError(f"{task.target}: it exists; --overwrite replaces it") from error

    def _produce(self, task: Task, threads: int) -> Product:
        self._check_target(task)
        with naming(input_name(task.source)):
            return self.convert(task, threads)

    def _deliver(self, task: Task, product: Product, shown: Progress) -> None:
        with naming(output_name(task.target)):
            if task.target is None:
                write_standard_output(product.data)
            else:
                if task.in_folder:
                    task.target.parent.mkdir(parents=True, exist_ok=True)
                write_atomically(task.target, product.data, overwrite=self.may_overwrite(task))
        for note in product.notes:
            shown.say(printable(f"Warning: {input_name(task.source)}: {note}"))
        if not self.quiet:
            shown.say(printable(f"{output_name(task.target)}: {product.summary}"))

    def _in_parallel(self, tasks: Sequence[Task], workers: int) -> Iterator[Outcome]:
        from concurrent.futures import Future
        from queue import SimpleQueue

        finished: SimpleQueue[Outcome] = SimpleQueue()

        def work(task: Task) -> None:
            future: Future[Product] = Future()
            try:
                future.set_result(self._produce(task, self.threads // workers))
            except Exception as error:
                future.set_exception(error)
            finished.put((task, future.result))

        for started, task in enumerate(tasks):
            # Starting no more than can run keeps finished files from piling up in memory.
            if started >= workers:
                yield finished.get()
            try:
                threading.Thread(target=work, args=(task,)).start()
            except RuntimeError:  # There is no room for another thread.
                work(task)
        for _ in range(workers):
            yield finished.get()

    def _count_failures(self, outcomes: Iterator[Outcome], total: int) -> int:
        failures = 0
        with progress(total, self.quiet) as shown:
            for task, product in outcomes:
                try:
                    self._deliver(task, product(), shown)
                except BrokenPipeError:
                    raise
                except EXPECTED as error:
                    failures += 1
                    shown.say(error_line(error))
                shown.advance()
        return failures

    def run(self, tasks: Sequence[Task]) -> None:
        workers = min(self.threads, len(tasks)) if self.parallel else 1
        in_turn = ((task, partial(self._produce, task, self.threads)) for task in tasks)
        outcomes = self._in_parallel(tasks, workers) if workers > 1 else in_turn
        try:
            failures = self._count_failures(outcomes, len(tasks))
        except (KeyboardInterrupt, SystemExit) as stop:
            if workers == 1:
                raise
            # An orderly exit would wait for the workers, which have nothing to clean up.
            code = exit_code(stop)
            with suppress(OSError):
                sys.stderr.flush()
            os._exit(code)
        if failures and len(tasks) > 1:
            raise FileError(f"{failures} of {len(tasks)} files failed")
        if failures:
            raise SystemExit(1)
