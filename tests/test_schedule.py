import sys
from functools import partial

import pytest

from benchmarks.coders import ours
from benchmarks.cores import Recorder
from benchmarks.schedule import Event, Kind, duration
from tests.support.pictures import photo


def wavefront(rows, columns, lanes):
    for row in range(rows):
        yield Event(0, Kind.TASK)
        if row >= lanes:
            yield Event(0, Kind.AWAIT, row - lanes, columns)
        for column in range(columns):
            above = Event(1, Kind.AWAIT, row - 1, min(column + 2, columns))
            yield above if row else Event(1, Kind.PUBLISH, row, column)
            yield Event(0, Kind.PUBLISH, row, column + 1)


@pytest.mark.parametrize(
    ("cores", "lanes", "expected"), [(1, 4, 40), (2, 4, 22), (4, 4, 16), (16, 4, 16), (16, 2, 22)]
)
def test_rows_wait_for_cores_lanes_and_the_row_above(cores, lanes, expected):
    assert duration(wavefront(4, 10, lanes), cores) == expected


@pytest.mark.parametrize(("cores", "expected"), [(1, 314), (2, 308), (3, 306)])
def test_serial_work_waits_for_every_task_and_delays_the_next(cores, expected):
    first, second = ([Event(time, Kind.TASK) for time in times] for times in ([4, 1, 2, 3], [2, 2]))
    events = [Event(100, Kind.SERIAL), *first, Event(200, Kind.SERIAL), *second]
    assert duration(events, cores) == expected


@pytest.mark.skipif(sys.platform != "linux", reason="needs the linker's --wrap")
def test_the_recorder_sees_the_tasks_of_both_coders():
    recorder, picture = Recorder(), photo(800, 64)
    for coder in ours(), ours(lossless=True):
        encode = partial(coder.encode, picture)
        for call in encode, partial(coder.decode, encode()):
            assert sum(event.kind == Kind.TASK for event in recorder.events(call)) >= 2
