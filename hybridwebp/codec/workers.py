"""How many threads a native call may use, and how Ctrl-C stops a long one."""

import os
import threading
from collections.abc import Callable
from typing import TypeVar

from hybridwebp.format.options import check_number
from hybridwebp.native.binding import Job

Result = TypeVar("Result")

# Below this a native call is over before anyone misses Ctrl-C, unless it searches or iterates.
QUICK_PIXELS = 1 << 20
THOROUGH_METHOD, THOROUGH_SLOWDOWN = 5, 16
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


def _is_quick(job: Job, encodes: bool) -> bool:
    header = job.header
    iterates = header.is_paper and (header.rho > 0 or header.paper().solver != "exact")
    slowdown = THOROUGH_SLOWDOWN if encodes and header.method >= THOROUGH_METHOD else 1
    return header.width * header.height * slowdown <= QUICK_PIXELS and not iterates


def interruptibly(job: Job, call: Callable[[], Result], *, encodes: bool = False) -> Result:
    """Signals reach only the main thread, and only outside C. So that one waits for another."""
    in_main_thread = threading.get_ident() == threading.main_thread().ident
    if job.calls_python or not in_main_thread or _is_quick(job, encodes):
        return call()
    results: list[Result] = []
    errors: list[BaseException] = []

    def work() -> None:
        try:
            results.append(call())
        except BaseException as error:
            errors.append(error)

    worker = threading.Thread(target=work, name="hybridwebp")
    try:
        try:
            worker.start()
        except RuntimeError:  # There is no room for a thread, or Python is shutting down.
            work()
        else:
            worker.join()
    except BaseException:
        job.cancel()
        raise
    if errors:
        raise errors.pop()
    return results.pop()
