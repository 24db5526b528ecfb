"""How many threads a native call may use, and how Ctrl-C stops a long one."""

import os
import threading
from collections.abc import Callable
from typing import TypeVar

from hybridwebp.format.header import Coding
from hybridwebp.format.options import check_number
from hybridwebp.native.binding import Call

Result = TypeVar("Result")

# Below this a native call is over before anyone misses Ctrl-C, unless it iterates.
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


def is_quick(coding: Coding, pixels: int) -> bool:
    iterates = coding.is_paper and (coding.paper().rho > 0 or coding.paper().solver != "exact")
    return pixels <= QUICK_PIXELS and not iterates


def interruptibly(job: Call, call: Callable[[], Result], quick: bool) -> Result:
    """Signals reach only the main thread, and only outside C. So that one waits for another."""
    in_main_thread = threading.get_ident() == threading.main_thread().ident
    if job.calls_python or not in_main_thread or quick:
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
