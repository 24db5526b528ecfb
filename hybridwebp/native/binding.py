"""The one module that touches cffi. Its calls release the GIL."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, fields
from types import TracebackType
from typing import Any, NamedTuple

from hybridwebp.errors import DecodeError, HybridWebPError
from hybridwebp.format.header import MACROBLOCK, Flag, Header
from hybridwebp.format.options import SOLVERS, Options
from hybridwebp.native._native import ffi, lib

PLAIN_VARIABLE = "HYBRIDWEBP_PLAIN"
WINDOW: int = lib.HW_WINDOW
MATRIX_BYTES = 16 * 16 * 4
Matrix = Any  # A C-contiguous 16x16 float32 array; naming its type would import NumPy.


class Request(NamedTuple):
    """HwEngineRequest: either `window` or `covariance` is empty."""

    x: int
    y: int
    has_left: bool
    has_top: bool
    window: bytes
    covariance: bytes


Callback = Callable[[Request], bytes]


class CodedTile(NamedTuple):
    colour: bytes
    alpha: bytes
    checksum: int


@dataclass(frozen=True)
class Analysis:
    luma_histogram: list[int]
    chroma_total: int


def _plain_kernels() -> bool:
    return os.environ.get(PLAIN_VARIABLE, "0") not in ("", "0")


def _check(status: int) -> None:
    if status == lib.HW_OUT_OF_MEMORY:
        raise MemoryError
    if status == lib.HW_CANCELLED:
        raise HybridWebPError("cancelled")
    if status == lib.HW_NEWER:
        raise DecodeError("the file uses a newer format than this hybridwebp reads: upgrade it")
    if status != lib.HW_OK:
        raise DecodeError("damaged file: its contents do not follow the format")


def parse_container(data: bytes) -> tuple[Header, Iterator[tuple[str, bytes]]]:
    """The header, and each chunk's tag and contents."""
    header, position, chunk = ffi.new("HwHeader*"), ffi.new("size_t*"), ffi.new("HwChunk*")
    _check(lib.HwParseContainer(data, len(data), header, position))

    def chunks() -> Iterator[tuple[str, bytes]]:
        while lib.HwNextChunk(data, len(data), position, chunk):
            yield chr(chunk.tag), data[chunk.offset : chunk.offset + chunk.size]

    return Header(*(getattr(header, field.name) for field in fields(Header))), chunks()


def join_checksums(tiles: Sequence[int]) -> int:
    return int(lib.HwJoinChecksums(list(tiles), len(tiles)))


def _copy(pointer: Any, size: int) -> bytes:
    return bytes(ffi.buffer(pointer, size)) if pointer else b""


class _EngineState:
    def __init__(self, callback: Callback) -> None:
        self.callback = callback
        self.error: BaseException | None = None


def _keep_error(kind: type, error: BaseException, traceback: TracebackType | None) -> None:
    """No exception can cross the C frames, not even Ctrl-C, so it waits for the call's end."""
    if traceback is not None:
        ffi.from_handle(traceback.tb_frame.f_locals["handle"]).error = error


def _call_engine(handle: Any, request: Any, basis: Any) -> int:
    window = _copy(request.window, WINDOW * WINDOW)
    covariance = _copy(request.covariance, MATRIX_BYTES)
    ffi.buffer(basis, MATRIX_BYTES)[:] = ffi.from_handle(handle).callback(
        Request(request.x, request.y, request.has_left, request.has_top, window, covariance)
    )
    return 1


ffi.def_extern("call_engine", error=0, onerror=_keep_error)(_call_engine)


def constant(name: str) -> int:
    """An enumerator of the C headers."""
    return int(getattr(lib, name))


def table_shapes() -> dict[str, tuple[int, ...]]:
    """The tables of a model file, in their order."""

    def shape(kind: Any) -> tuple[int, ...]:
        return (kind.length, *shape(kind.item)) if kind.kind == "array" else ()

    return {name: shape(field.type) for name, field in ffi.typeof("HwLegacyTables").fields}


class GraphModel:
    """The bytes of a model file, ready to code with."""

    def __init__(self, tables: bytes) -> None:
        if len(tables) != ffi.sizeof("HwLegacyTables"):
            raise HybridWebPError("the model file has the wrong size: install hybridwebp again")
        self._tables = tables  # The C model points into them.
        model = lib.HwLegacyLoadModel(tables, len(tables))
        if not model:
            raise MemoryError
        self.pointer = ffi.gc(model, lib.HwLegacyFreeModel)


class TrainingLog:
    """HwLegacyLog, with room for `capacity` values in each stream."""

    def __init__(self, capacity: int, probabilities: int) -> None:
        self.pointer = ffi.new("HwLegacyLog*")
        self._streams = [*self.pointer.blocks, self.pointer.nodes, self.pointer.source]
        self._memory = [ffi.new("int16_t[]", capacity) for _ in self._streams]
        for stream, memory in zip(self._streams, self._memory, strict=True):
            stream.values, stream.capacity = memory, capacity
        self.pointer.counts = self._counts = ffi.new("uint32_t[]", 2 * probabilities)

    def streams(self) -> list[bytes]:
        """The blocks of each kind, then the nodes, then the source."""
        return [_copy(stream.values, 2 * stream.size) for stream in self._streams]

    def counts(self) -> bytes:
        return bytes(ffi.buffer(self._counts))


class Frame:
    """A picture being decoded."""

    def __init__(self, header: Header) -> None:
        frame = lib.HwLegacyNewFrame(header.width, header.height, bool(header.flags & Flag.ALPHA))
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

    def filter_classes(self, plane: int) -> bytes:
        """The class and the limit of each of the plane's cells, as 16-bit integers."""
        cells = (4 if plane else 16) * self.pointer.mb_columns * self.pointer.mb_rows
        out = ffi.new("int16_t[]", 2 * cells)
        lib.HwLegacyClassifyCells(self.pointer, plane, out)
        return bytes(ffi.buffer(out))


class Job:
    """One encode or decode. Threads may work on different tiles or bands at once."""

    def __init__(
        self,
        header: Header,
        callback: Callback | None = None,
        *,
        model: GraphModel | None = None,
        hook_off: bool = False,
        unfiltered: bool = False,
    ) -> None:
        self.header = header
        self.calls_python = callback is not None
        self._job = ffi.new("HwJob*", {"header": asdict(header)})
        self._job.plain_kernels = _plain_kernels()
        self._model = model
        self._job.legacy_model = model.pointer if model else ffi.NULL
        self._job.hook_off = hook_off
        self._job.unfiltered = unfiltered
        self._engine = _EngineState(callback) if callback else None
        if self._engine:
            self._handle = ffi.new_handle(self._engine)
            self._job.engine, self._job.engine_state = lib.call_engine, self._handle

    def _check(self, status: int) -> None:
        if self._engine and self._engine.error:
            raise self._engine.error
        _check(status)

    def cancel(self) -> None:
        lib.HwCancel(self._job)

    @staticmethod
    def _settings(options: Options) -> Any:
        settings = ffi.new("HwEncoderSettings*")
        settings.sharp_yuv, settings.exact = bool(options.sharp_yuv), bool(options.exact)
        settings.alpha_quality = options.alpha_quality
        settings.disabled_tools = options.disabled_tools
        return settings

    def analyse_tile(self, options: Options, tile: int, pixels: bytes) -> Analysis:
        result = ffi.new("HwAnalysis*")
        self._check(lib.HwAnalyseTile(self._job, self._settings(options), tile, pixels, result))
        return Analysis(list(result.luma_histogram), result.chroma_total)

    def encode_tile(
        self,
        options: Options,
        tile: int,
        pixels: bytes,
        analysis: Analysis | None = None,
        log: TrainingLog | None = None,
    ) -> CodedTile:
        settings = self._settings(options)
        settings.legacy_log = log.pointer if log else ffi.NULL
        shared = ffi.new("HwAnalysis*", asdict(analysis)) if analysis else ffi.NULL
        settings.analysis = shared
        with ffi.gc(ffi.new("HwCodedTile*"), lib.HwFreeCodedTile) as coded:
            self._check(lib.HwEncodeTile(self._job, settings, tile, pixels, coded))
            colour, alpha = (_copy(part.data, part.size) for part in (coded.colour, coded.alpha))
            return CodedTile(colour, alpha, coded.checksum)

    def decode_tile(self, frame: Frame, tile: int, data: bytes) -> int:
        """Returns the checksum of the tile's reconstruction."""
        checksum = ffi.new("uint32_t*")
        self._check(lib.HwDecodeTile(self._job, tile, data, len(data), frame.pointer, checksum))
        return int(checksum[0])

    def decode_alpha(self, frame: Frame, tile: int, data: bytes) -> None:
        self._check(lib.HwDecodeAlpha(self._job, tile, data, len(data), frame.pointer))

    def join_tiles(self, frame: Frame) -> None:
        lib.HwJoinTiles(self._job, frame.pointer)

    def learned_graph(self, frame: Frame, x: int, y: int) -> bytes:
        """HwLegacyDescribeLearnedGraph's covariance, and then its model."""
        out = ffi.new("float[2][256]")
        self._check(lib.HwLegacyDescribeLearnedGraph(self._job, frame.pointer, x, y, out[0], out[1]))
        return bytes(ffi.buffer(out))

    def render_band(self, frame: Frame, rows: range) -> Any:
        """A buffer of the rows as RGBA."""
        allocate = ffi.new_allocator(should_clear_after_alloc=False)
        rgba = allocate("uint8_t[]", 4 * self.header.width * len(rows))
        self._check(lib.HwRenderBand(self._job, frame.pointer, rows.start, len(rows), rgba))
        return ffi.buffer(rgba)


def _floats(matrix: Matrix) -> Any:
    return ffi.from_buffer("float[256]", matrix)


def diagonalise(K: int, matrix: Matrix, basis: Matrix) -> None:
    lib.HwDiagonalise(_plain_kernels(), K, _floats(matrix), _floats(basis))


def lasso_sweep(covariance: Matrix, rho: float, estimate: Matrix, weights: Matrix) -> None:
    lib.HwLassoSweep(_floats(covariance), rho, _floats(estimate), _floats(weights))


def learn_basis(covariance: Matrix, model: Matrix, K: int, solver: str, rho: float) -> bytes:
    learner = ffi.new("HwLearner*", [K, SOLVERS.index(solver), rho, _plain_kernels()])
    basis = ffi.new("float[256]")
    lib.HwLearnBasis(learner, _floats(covariance), _floats(model), basis)
    return _copy(basis, MATRIX_BYTES)
