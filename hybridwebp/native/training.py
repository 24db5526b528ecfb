"""What training needs of the C code: the layout of a model file, and the encoder's log."""

from typing import Any, NamedTuple

from hybridwebp.native._native import ffi, lib
from hybridwebp.native.encoding import Samples
from hybridwebp.native.status import check


class Family(NamedTuple):
    """HwFamily of csrc/lossy/tables.h."""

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


def families() -> list[Family]:
    return [Family(*(getattr(each, name) for name in Family._fields)) for each in lib.kHwFamilies]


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
        loaded = lib.HwLoadModel(model, len(model))
        if not loaded:
            raise MemoryError
        self._model = ffi.gc(loaded, lib.HwFreeModel)

    def observe(self, trial: Trial, rgb: bytes) -> tuple[int, list[bytes]]:
        """The size of the file, and the streams of the log."""
        with ffi.gc(ffi.new("struct HwTrainingLog*"), lib.HwFreeLog) as log:
            if not lib.HwObserve(self._model, ffi.new("HwTrial*", trial), rgb, log):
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
