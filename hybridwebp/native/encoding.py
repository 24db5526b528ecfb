"""A client of csrc/include/hybridwebp_encode.h."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from hybridwebp.errors import OptionError, PictureError
from hybridwebp.format.header import METADATA_TAGS
from hybridwebp.format.options import CHROMAS, MODELS, PROFILES, SOLVERS, TUNES, Options
from hybridwebp.native._native import ffi, lib
from hybridwebp.native.binding import Call, Callback, GraphModel, keep_error

SIZE_PROMISE = 0.97


class Samples(NamedTuple):
    """HwPixels, with no gaps between the rows. The encoder may write to a bytearray."""

    buffer: Any
    width: int
    height: int
    channels: int
    depth: int

    def fields(self) -> list[Any]:
        samples = ffi.from_buffer(self.buffer)
        stride = self.width * self.channels * self.depth // 8
        assert len(samples) == stride * self.height
        return [samples, stride, *self[1:]]


class Reel:
    """What C holds a handle to, while it asks for an animation's frames."""

    def __init__(
        self, read: Callable[[], Iterable[tuple[Samples, int]]], frames: int, loop: int
    ) -> None:
        self.read, self.frames, self.loop = read, frames, loop
        self.rest: Iterator[tuple[Samples, int]] = iter(())
        self.held: list[Any] = []  # The last frame's fields, which C still reads.
        self.error: BaseException | None = None


def read_frame(handle: Any, index: int, pixels: Any, duration: Any) -> int:
    reel: Reel = ffi.from_handle(handle)
    reel.rest, reel.held = reel.rest if index else iter(reel.read()), []
    samples, duration[0] = next(reel.rest)
    pixels[0] = reel.held = samples.fields()
    return int(lib.HW_OK)


ffi.def_extern(error=lib.HW_CANCELLED, onerror=keep_error)(read_frame)


def span(data: bytes) -> list[Any]:
    """The fields of an HwSpan or of HwBytes, which are valid while `data` lives."""
    return [ffi.from_buffer("uint8_t[]", data), len(data)]


def metadata_fields(
    chunks: Mapping[str, bytes], cicp: tuple[int, int] | None, dpi: tuple[float, float] | None
) -> dict[str, Any]:
    """The fields of an HwMetadata."""
    fields: dict[str, Any] = {key: span(chunks[key]) for key in METADATA_TAGS if key in chunks}
    fields["primaries"], fields["transfer"] = cicp or (0, 0)
    fields["dpi_x"], fields["dpi_y"] = dpi or (0, 0)
    return fields


def settings_of(options: Options, size: int | None = None, psnr: float | None = None) -> Any:
    paper = options.paper()
    fields = {
        "quality": float(options.quality),
        "size": int(size or 0),
        "psnr": float(psnr or 0),
        "lossless": bool(options.lossless),
        "method": int(options.method),
        "K": int(options.K),
        "profile": PROFILES.index(options.profile),
        "tune": TUNES.index(options.tune),
        "chroma": CHROMAS.index(options.chroma),
        "sharp_yuv": bool(options.sharp_yuv),
        "grain": bool(options.grain),
        "alpha_quality": int(options.alpha_quality),
        "exact": bool(options.exact),
        "model": MODELS.index(paper.model),
        "samples": int(paper.samples),
        "solver": SOLVERS.index(paper.solver),
        "rho": paper.rho,
    }
    return ffi.new("HwSettings*", fields)


class Encoding(Call):
    def __init__(
        self,
        options: Options,
        callback: Callback | None = None,
        *,
        own_engine: str = "",
        model: GraphModel | None = None,
        threads: int = 1,
    ) -> None:
        self._encoder = encoder = ffi.new("HwEncoder*")
        super().__init__(ffi.addressof(encoder.decoder), callback, model, threads)
        self._options, self._engine_name = options, own_engine.encode(errors="replace")
        if own_engine:
            encoder.engine_name = span(self._engine_name)
        for name in ("disabled_tools", "tile_mb_rows", "skips_rival"):
            setattr(encoder, name, getattr(options, name))

    def _encode_reel(self, settings: Any, reel: Reel, metadata: dict[str, Any], file: Any) -> Any:
        fields = [reel.frames, reel.loop, metadata, lib.read_frame, ffi.new_handle(reel)]
        status = lib.HwEncodeAnimation(
            self._encoder, settings, ffi.new("HwAnimation*", fields), file
        )
        reel.rest = iter(())
        if reel.error:
            raise reel.error
        return status

    def encode(
        self,
        samples: Samples | Reel,
        metadata: dict[str, Any],
        unrounded: Samples | None = None,
        size: int | None = None,
        psnr: float | None = None,
    ) -> tuple[bytes, list[str]]:
        """The file, and what the user should hear about the search for it."""
        settings = settings_of(self._options, size, psnr)
        with ffi.gc(ffi.new("HwEncoded*"), lib.HwFreeEncoded) as file:
            if isinstance(samples, Reel):
                status = self._encode_reel(settings, samples, metadata, file)
            else:
                self._encoder.owns_samples = isinstance(samples.buffer, bytearray)
                fields = [samples.fields(), metadata, unrounded.fields() if unrounded else []]
                status = lib.HwEncode(self._encoder, settings, ffi.new("HwPicture*", fields), file)
            if status == lib.HW_TOO_LARGE:
                raise PictureError("the file would have 4 GiB or more, which the format forbids")
            if status == lib.HW_UNREACHABLE:
                raise OptionError(_out_of_reach(size, psnr, file.nearest))
            self.check(status)
            return bytes(ffi.buffer(file.data, file.size)), _notes(size, file)


def _out_of_reach(size: int | None, psnr: float | None, nearest: float) -> str:
    if size:
        return f"cannot reach {size} bytes: the smallest file has {nearest:.0f}"
    return f"cannot reach {psnr:g} dB: the best file has {math.floor(100 * nearest) / 100:.2f} dB"


def _notes(size: int | None, file: Any) -> list[str]:
    if not size or file.size >= SIZE_PROMISE * size:
        return []
    spares = file.has_room_to_spare
    cause = "even quality 100 needs no more" if spares else "the next quality is too large"
    return [f"cannot come within 3% of {size} bytes: wrote {file.size}, since {cause}"]
