"""A picture as the encoders take it."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from hybridwebp.native._native import ffi, lib
from hybridwebp.native.callbacks import Calls, define
from hybridwebp.native.status import check


@define
def read_bands(handle: Any, samples: Any) -> int:
    ffi.from_handle(handle).function(samples)
    return 1


def _fill(bands: Callable[[], Iterable[bytes]], size: int, samples: Any) -> None:
    room, end = ffi.buffer(samples, size), 0
    for band in bands():
        start, end = end, end + len(band)
        room[start:end] = band
    assert end == size


class Samples:
    """HwInput. `source` is a buffer, or a function that gives the rows in bands whenever asked."""

    def __init__(self, source: Any, width: int, height: int, channels: int, depth: int) -> None:
        stride = width * channels * depth // 8
        pixels = ffi.NULL, stride, width, height, channels, depth
        self.input = ffi.gc(ffi.new("HwInput*", [pixels]), lib.HwDropInput)
        self.reader = Calls(partial(_fill, source, stride * height))
        if callable(source):
            self.input.state = self._kept = ffi.new_handle(self.reader)
            self.input.read = lib.read_bands
        else:
            self.input.pixels.samples = self._kept = ffi.from_buffer(source)
            assert len(self._kept) == stride * height

    def pixels(self) -> Any:
        status = lib.HwHoldInput(self.input)
        self.reader.raise_error()
        check(status)
        return ffi.addressof(self.input.pixels)

    def have_few_colours(self) -> bool:
        return bool(lib.HwHasFewColours(self.pixels()))
