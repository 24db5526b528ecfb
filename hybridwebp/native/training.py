"""What training needs of the C code: the layout of a model file, and the encoder's log."""

import zlib
from collections.abc import Sequence
from typing import Any, NamedTuple

from hybridwebp.native._native import ffi, lib
from hybridwebp.native.binding import OWN_MODEL, GraphModel
from hybridwebp.native.encoding import Samples
from hybridwebp.native.status import check


class Family(NamedTuple):
    """HwFamily of csrc/lossy/tables.h, and what a model states of it."""

    width: int
    height: int
    graphs: int
    leading: int
    reflections: int


class Trial(NamedTuple):
    """HwTrial of csrc/research/lossy_training.h."""

    width: int
    height: int
    quality: int
    K: int
    method: int
    tune: int
    full_chroma: bool
    frames: int = 1


def families(graphs: Sequence[int], reflections: Sequence[int]) -> list[Family]:
    return [
        Family(each.width, each.height, count, each.leading, mirrors)
        for each, count, mirrors in zip(lib.kHwFamilies, graphs, reflections, strict=True)
    ]


def model_file(shapes: Sequence[Family], tools: int, body: bytes) -> bytes:
    """`body` is the tables and then the graphs."""
    header = ffi.new("HwModelHeader*", [list(lib.kHwModelMagic), 0, len(shapes), tools])
    header.graphs = [each.graphs for each in shapes]
    header.reflections = [each.reflections for each in shapes]
    header.hash = zlib.crc32(ffi.buffer(header)[ffi.offsetof("HwModelHeader", "families") :] + body)
    return bytes(ffi.buffer(header)) + body


def struct_type(name: str) -> list[Any]:
    """A C structure, in the form that numpy.dtype takes."""

    def describe(kind: Any) -> tuple[Any, tuple[int, ...]]:
        if kind.kind == "array":
            item, shape = describe(kind.item)
            return item, (kind.length, *shape)
        if kind.kind == "struct":
            return [(name, *describe(field.type)) for name, field in kind.fields], ()
        return kind.cname.removesuffix("_t"), ()

    return list(describe(ffi.typeof(name))[0])


class Observer:
    """Encodes with a model that is being trained. Threads may share it."""

    def __init__(self, model: bytes) -> None:
        self._model = GraphModel(model, OWN_MODEL)

    def observe(self, trial: Trial, rgb: bytes) -> tuple[int, list[bytes]]:
        """The size of the file, and the streams of the log."""
        with ffi.gc(ffi.new("struct HwTrainingLog*"), lib.HwFreeLog) as log:
            if not lib.HwObserve(self._model.pointer, ffi.new("HwTrial*", trial), rgb, log):
                raise MemoryError
            streams = [(each.values, 2 * each.size) for each in log.streams]
            return log.file_size, [bytes(ffi.buffer(*each)) if each[1] else b"" for each in streams]


def observe_lossless(samples: Samples, method: int, K: int, period: int) -> bytes:
    """The records of HwObserveLossless."""
    pixels, records = ffi.new("HwPixels*", samples.fields()), ffi.new("HwBytes*")
    status = lib.HwObserveLossless(pixels, method, K, period, records)
    with ffi.gc(records.data, lib.free) as data:
        check(status)
        return bytes(ffi.buffer(data, records.size))
