"""Replays work that was timed on one thread, as csrc/base/threads.c would share it out."""

import heapq
from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple


class Kind(IntEnum):
    SERIAL = 0  # All tasks so far must end.
    TASK = 1  # The next one starts, on the first core that is free.
    AWAIT = 2  # The task waits until a counter has had a value.
    PUBLISH = 3  # It gives a counter a value.


class Event(NamedTuple):
    nanoseconds: int  # Of the work that follows it.
    kind: int
    counter: int = 0
    value: int = 0


def duration(events: Iterable[Event], cores: int) -> int:
    """Nanoseconds on so many cores. A task only waits for earlier ones, so one pass will do."""
    now = 0
    free_at = [now] * (cores - 1)  # A heap, of the cores other than the one being followed.
    published: dict[tuple[int, int], int] = {}
    in_tasks = False
    for nanoseconds, kind, counter, value in events:
        if kind == Kind.SERIAL:
            now, in_tasks = max([now, *free_at]), False
        elif kind == Kind.AWAIT:
            now = max(now, published[counter, value])
        elif kind == Kind.PUBLISH:
            published[counter, value] = now
        elif in_tasks:
            now = heapq.heappushpop(free_at, now)
        else:
            free_at, in_tasks = [now] * (cores - 1), True
        now += nanoseconds
    return max([now, *free_at])
