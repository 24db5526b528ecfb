"""Spreads a job's tiles or bands over threads, and keeps Ctrl-C prompt."""

import os
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, TypeVar

from hybridwebp.format.options import check_number
from hybridwebp.native.binding import Job

if TYPE_CHECKING:
    from concurrent.futures import Executor

Item = TypeVar("Item")
Result = TypeVar("Result")

# Below this a native call is over before anyone misses Ctrl-C, unless its solver iterates.
QUICK_PIXELS = 1 << 20
MAX_THREADS = 1 << 16


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def thread_ceiling(threads: int | None) -> int:
    if threads is None:
        return usable_cores()
    check_number("threads", threads, 1, MAX_THREADS)
    return threads


def _is_quick(job: Job) -> bool:
    header = job.header
    iterates = header.is_paper and (header.rho > 0 or header.paper().solver != "exact")
    return header.width * header.height <= QUICK_PIXELS and not iterates


def _started(
    pool: "Executor", work: Callable[[Item], Result], items: Sequence[Item]
) -> Iterator[Result]:
    try:
        return pool.map(work, items)
    except RuntimeError as error:  # There was no room for a thread's stack.
        raise MemoryError from error


def spread(
    job: Job, work: Callable[[Item], Result], items: Sequence[Item], threads: int
) -> list[Result]:
    """`work` on each item, in order of the items."""
    # An engine in Python would gain nothing from threads, and need not be safe in them.
    if job.calls_python or _is_quick(job):
        return [work(item) for item in items]
    from concurrent.futures import ThreadPoolExecutor

    # Even one worker gets a thread of its own: signals reach Python only in a waiting caller.
    with ThreadPoolExecutor(min(threads, len(items))) as pool:
        try:
            return list(_started(pool, work, items))
        except BaseException:
            job.cancel()
            pool.shutdown(cancel_futures=True)
            raise
