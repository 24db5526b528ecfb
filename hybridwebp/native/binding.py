"""Decodes and learns in C. Every call releases the GIL."""

import os
from collections.abc import Callable
from types import TracebackType
from typing import Any, NamedTuple

from hybridwebp.errors import EngineError, OptionError
from hybridwebp.format.header import MACROBLOCK, Flag, Header
from hybridwebp.format.options import SOLVERS
from hybridwebp.native._native import ffi, lib
from hybridwebp.native.parsing import ParsedFile
from hybridwebp.native.status import check

PLAIN_VARIABLE = "HYBRIDWEBP_PLAIN"
WINDOW: int = lib.HW_WINDOW
LEGACY_MODEL = 1
OWN_MODEL: int = lib.HW_OWN_MODEL
MATRIX_BYTES = 16 * 16 * 4
Matrix = Any  # A C-contiguous 16x16 float32 array; naming its type would import NumPy.


class Request(NamedTuple):
    """HwEngineRequest: only one of `window`, `covariance` and `coefficients` is not empty."""

    x: int
    y: int
    has_left: bool
    has_top: bool
    window: bytes
    covariance: bytes
    coefficients: bytes = b""
    distances: bytes = b""
    step: float = 0
    size: int = 16  # Of the basis.


Callback = Callable[[Request], bytes]

uncleared = ffi.new_allocator(should_clear_after_alloc=False)


def _plain_kernels() -> bool:
    return os.environ.get(PLAIN_VARIABLE, "0") not in ("", "0")


def _copy(pointer: Any, size: int) -> bytes:
    return bytes(ffi.buffer(pointer, size)) if pointer else b""


def keep_error(kind: type, error: BaseException, traceback: TracebackType | None) -> None:
    """No exception can cross the C frames, not even Ctrl-C, so it waits for the call's end."""
    if traceback is not None:
        ffi.from_handle(traceback.tb_frame.f_locals["handle"]).error = error


def call_engine(handle: Any, request: Any, basis: Any) -> int:
    window = _copy(request.window, WINDOW * WINDOW)
    covariance = _copy(request.covariance, MATRIX_BYTES)
    coefficients = _copy(request.coefficients, 4 * request.size * request.examples)
    distances = _copy(request.distances, 4 * request.examples)
    place = request.x, request.y, request.has_left, request.has_top
    size = request.size or 16
    ffi.buffer(basis, 4 * size * size)[:] = ffi.from_handle(handle).function(
        Request(*place, window, covariance, coefficients, distances, request.step, size)
    )
    return 1


ffi.def_extern(error=0, onerror=keep_error)(call_engine)


def constant(name: str) -> int:
    """An enumerator of the C headers."""
    return int(getattr(lib, name))


class GraphModel:
    """The bytes of a model file, checked and ready to code with."""

    def __init__(self, data: bytes, number: int) -> None:
        found = ffi.new("uint32_t*")
        if fault := lib.HwCheckModelAs(number, data, len(data), found):
            raise OptionError(ffi.string(fault).decode())
        self.number, self.hash = number, int(found[0])
        if number == LEGACY_MODEL:
            self.pointer = ffi.gc(lib.HwLegacyLoadModel(data, len(data)), lib.HwLegacyFreeModel)
        else:
            self.pointer = ffi.gc(lib.HwLoadModel(data), lib.HwFreeModel)
        if not self.pointer:
            raise MemoryError

    def lend_to(self, decoder: Any) -> None:
        if self.number == LEGACY_MODEL:
            decoder.job.legacy_model = self.pointer
        elif self.number == OWN_MODEL:
            decoder.own_model = self.pointer
        else:
            decoder.models[self.number] = self.pointer


class Frame:
    """The planes of a version 1 picture."""

    def __init__(self, header: Header) -> None:
        frame = lib.HwLegacyNewFrame(header.width, header.height)
        if not frame:
            raise MemoryError
        self.pointer = ffi.gc(frame, lib.HwLegacyFreeFrame)

    def plane(self, index: int) -> tuple[bytes, int, int]:
        """The rows of Y, U or V over whole macroblocks, their stride and their width."""
        plane = self.pointer.planes[index]
        side = MACROBLOCK // 2 if index else MACROBLOCK
        rows = _copy(plane.pixels, side * self.pointer.mb_rows * plane.stride)
        return rows, plane.stride, side * self.pointer.mb_columns

    def cells(self) -> bytes:
        """The HwLegacyCell of each 4x4 cell, over whole macroblocks."""
        count = 16 * self.pointer.mb_columns * self.pointer.mb_rows
        return _copy(self.pointer.cells, count * ffi.sizeof("HwLegacyCell"))


class _Engine:
    """What C holds a handle to."""

    def __init__(self, function: Callback) -> None:
        self.function = function
        self.error: BaseException | None = None


class Call:
    """Sets up an HwDecoder for one call. It only borrows its model, which all calls share."""

    def __init__(
        self, decoder: Any, callback: Callback | None, model: GraphModel | None, threads: int
    ) -> None:
        self.decoder, self._model = decoder, model
        decoder.max_pixels = 2**64 - 1  # Its callers have checked theirs.
        job = decoder.job
        job.plain_kernels, job.threads = _plain_kernels(), threads
        if model:
            model.lend_to(decoder)
        self._engine = _Engine(callback) if callback else None
        if self._engine:
            self._handle = ffi.new_handle(self._engine)
            job.engine, job.engine_state = lib.call_engine, self._handle

    @property
    def calls_python(self) -> bool:
        return self._engine is not None

    def check(self, status: int) -> None:
        if self._engine and self._engine.error:
            raise self._engine.error
        check(status)

    def cancel(self) -> None:
        lib.HwCancel(self.decoder)


class Decoding(Call):
    def __init__(
        self,
        file: ParsedFile,
        callback: Callback | None = None,
        *,
        model: GraphModel | None = None,
        threads: int = 1,
        hook_off: bool = False,
        unfiltered: bool = False,
    ) -> None:
        super().__init__(ffi.new("HwDecoder*"), callback, model, threads)
        self.file, self.header = file, file.header
        self.decoder.job.hook_off, self.decoder.job.unfiltered = hook_off, unfiltered
        self._frames: Any = None

    def check(self, status: int) -> None:
        # Format 2's syntax depends on the pixels, so a wrong basis may also break its rules.
        derailed = status == lib.HW_DAMAGED and self.header.version > 1
        if (derailed or status == lib.HW_BAD_CHECKSUM) and self.header.flags & Flag.OWN_ENGINE:
            raise EngineError(
                "the decoded picture does not match the encoder's checksum: "
                f"the engine does not repeat {self.file.engine_name} exactly"
            )
        super().check(status)

    def decode(self) -> Any:
        """The next frame: a writable buffer of RGBA, at the file's depth."""
        data, depth = self.file.data, self.header.depth
        if self._frames is None:
            opened = ffi.new("HwFrames**")
            self.check(lib.HwOpenFrames(self.decoder, data, len(data), opened))
            self._frames = ffi.gc(opened[0], lib.HwCloseFrames)
        stride = self.header.width * depth // 2
        rgba = uncleared("uint8_t[]", stride * self.header.height)
        self.check(lib.HwNextFrame(self._frames, depth, rgba, stride, len(rgba), ffi.NULL))
        return ffi.buffer(rgba)

    def study(self, function: Any, *arguments: Any) -> None:
        """Calls one of the functions that take an HwJob first."""
        job = ffi.new("HwJob*")
        self.check(lib.HwStartJob(self.decoder, ffi.addressof(self.file.pointer.header), job))
        self.check(function(job, *arguments))

    def decode_frame(self) -> Frame:
        frame = Frame(self.header)
        self.study(lib.HwLegacyDecodeFrame, self.file.pointer, frame.pointer)
        return frame

    def learned_graph(self, frame: Frame, x: int, y: int) -> bytes:
        """HwLegacyDescribeLearnedGraph's covariance, and then its model."""
        out = ffi.new("float[2][256]")
        self.study(lib.HwLegacyDescribeLearnedGraph, frame.pointer, x, y, *out)
        return bytes(ffi.buffer(out))


def _floats(matrix: Matrix) -> Any:
    return ffi.from_buffer("float[256]", matrix)


def diagonalise(K: int, sweeps: int, matrix: Matrix, basis: Matrix) -> None:
    lib.HwDiagonalise(_plain_kernels(), K, sweeps, _floats(matrix), _floats(basis))


def lasso_sweep(covariance: Matrix, rho: float, estimate: Matrix, weights: Matrix) -> None:
    lib.HwLassoSweep(_floats(covariance), rho, _floats(estimate), _floats(weights))


def learn_basis(covariance: Matrix, model: Matrix, K: int, solver: str, rho: float) -> bytes:
    learner = ffi.new("HwLearner*", [K, SOLVERS.index(solver), rho, _plain_kernels()])
    basis = ffi.new("float[256]")
    lib.HwLearnBasis(learner, _floats(covariance), _floats(model), basis)
    return _copy(basis, MATRIX_BYTES)
