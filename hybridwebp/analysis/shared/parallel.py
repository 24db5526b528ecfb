"""Runs independent tasks on this machine's cores, or on any other executor."""

import multiprocessing
import signal
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from hybridwebp.codec.workers import usable_cores
from hybridwebp.errors import HybridWebPError

Task = TypeVar("Task")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Pool:
    executor: Executor | None = None  # None does the work in this process.
    slots: Callable[[], int] = usable_cores
    is_remote: bool = False

    def run(
        self, work: Callable[[Task], Result], tasks: Iterable[Task]
    ) -> Iterator[tuple[Task, Result]]:
        """Results as they come. Tasks hold pixels, so only a few are drawn ahead of time."""
        if self.executor is None:
            yield from ((task, work(task)) for task in tasks)
            return
        running: dict[Future[Result], Task] = {}

        def finished() -> Iterator[tuple[Task, Result]]:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future.result()

        for task in tasks:
            running[self.executor.submit(work, task)] = task
            while len(running) >= 2 * self.slots():
                yield from finished()
        while running:
            yield from finished()


@contextmanager
def local_pool() -> Iterator[Pool]:
    if usable_cores() == 1:
        yield Pool()
        return
    # Forking is unsafe beside the progress bar's thread. Ctrl-C ends a worker without a word.
    executor = ProcessPoolExecutor(
        usable_cores(),
        multiprocessing.get_context("spawn"),
        initializer=signal.signal,
        initargs=(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        yield Pool(executor)
    except BrokenExecutor as error:
        raise HybridWebPError("a worker process crashed or ran out of memory") from error
    finally:
        executor.shutdown(cancel_futures=True)
