"""Runs independent tasks on this machine's cores, or on any other executor."""

import multiprocessing
import os
import signal
import threading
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


def _bind_to_parent() -> None:
    """A worker ends without a word at Ctrl-C, and when its parent is killed."""

    def follow() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=follow, daemon=True).start()


@contextmanager
def local_pool() -> Iterator[Pool]:
    if usable_cores() == 1:
        yield Pool()
        return
    # Forking is unsafe beside the progress bar's thread.
    spawning = multiprocessing.get_context("spawn")
    executor = ProcessPoolExecutor(usable_cores(), spawning, _bind_to_parent)
    try:
        yield Pool(executor)
    except BrokenExecutor as error:
        raise HybridWebPError("a worker process crashed or ran out of memory") from error
    finally:
        executor.shutdown(cancel_futures=True)
