"""What more cores than the machine has would gain."""

import ctypes
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import numpy as np
from hybridwebp.native._native import ffi, lib
from numpy.typing import NDArray

from benchmarks.coders import ours
from benchmarks.measures import Row
from benchmarks.schedule import Event, Kind, duration
from benchmarks.workload import Workload
from build_support import ROOT
from build_support.compiler import Toolchain
from hybridwebp.native import binding

MEGAPIXELS = (2, 12)
CORES = (2, 8, 16)
SETTINGS = {"graph": ours(), "lossless": ours(lossless=True)}
ROUNDS = 3
MOST_EVENTS = 1 << 18
WRAPPED = ("HwRunTasks", "HwTryTasks", "HwAwait", "HwFinishSuperblock")
ENTRIES = ("HwEncodePicture", "HwDecodeFile")


class Recorder:
    """A second build of the codec, with record_work.c, that stands in for the package's own."""

    def __init__(self) -> None:
        path = Toolchain.from_environment().program(
            Path(__file__).with_name("record_work.c"),
            ROOT / "build" / "benchmarks" / "record_work.so",
            "-shared",
            *(f"-Wl,--wrap={name}" for name in WRAPPED),
        )
        self._c = ctypes.CDLL(str(path))
        self._lib = SimpleNamespace(**vars(lib))
        for name in ENTRIES:
            address = ctypes.c_void_p.in_dll(self._c, f"Recorded{name}").value
            setattr(self._lib, name, ffi.cast(ffi.typeof(getattr(lib, name)), address))

    def _record(self, call: Callable[[], object]) -> NDArray[np.int64]:
        room = np.ones((MOST_EVENTS, len(Event._fields)), np.int64)
        self._c.StartRecording(room.ctypes, len(room))
        with mock.patch.object(binding, "lib", self._lib):
            self._c.NoteSerial()
            call()
            self._c.NoteSerial()
        count = ctypes.c_int.in_dll(self._c, "event_count").value
        if count > len(room):
            raise RuntimeError(f"MOST_EVENTS is under {count}")
        return room[:count]

    def events(self, call: Callable[[], object]) -> list[Event]:
        """The whole call, Python included, with each unit's median time."""
        rounds = np.stack([self._record(call) for _ in range(ROUNDS)])
        events = rounds[0, :-1]
        events[:, 0] = np.median(np.diff(rounds[..., 0]), axis=0)
        return list(map(Event._make, events.tolist()))


def cores(workload: Workload) -> Iterator[Row]:
    """A model, not a measurement: speed-ups from each unit of work's CPU time on one thread, and
    what it waits for. Starting threads, and sharing caches and memory, cost nothing in it."""
    recorder = Recorder()
    for megapixels in MEGAPIXELS:
        picture = workload.photo(megapixels)
        for name, coder in SETTINGS.items():
            encode = partial(coder.encode, picture)
            for step, call in ("Encode", encode), ("Decode", partial(coder.decode, encode())):
                events = recorder.events(call)
                whole = duration(events, 1)
                serial = sum(event.nanoseconds for event in events if event.kind == Kind.SERIAL)
                yield {
                    "Picture": f"{picture.width}x{picture.height}",
                    "Setting": name,
                    "Step": step,
                    "Serial, %": 100 * serial / whole,
                    **{f"Model, {n} cores": whole / duration(events, n) for n in CORES},
                }
