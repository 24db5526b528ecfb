"""Stores JPEG files and rebuilds them, in C."""

from typing import Any

from hybridwebp.errors import HybridWebPError, PictureError
from hybridwebp.format.options import Options
from hybridwebp.native._native import ffi, lib
from hybridwebp.native.binding import Call, uncleared
from hybridwebp.native.encoding import settings_of, span
from hybridwebp.native.parsing import ParsedFile

MODEL_BYTES = lib.kJpegKinds * ffi.sizeof("HwJpegNetwork") + lib.kJpegPrimerBytes


def stored_size(jpeg: bytes) -> tuple[int, int] | None:
    """The sides that its frame states, if it has one."""
    frame = ffi.new("HwJpegFrame*")
    return (frame.width, frame.height) if lib.HwReadJpegFrame(span(jpeg), frame) else None


def has_whole_scans(jpeg: bytes) -> bool:
    """False also for the kinds of JPEG that are not modelled."""
    with ffi.gc(ffi.new("HwJpegParts*"), lib.HwFreeJpegParts) as parts:
        return split(jpeg, parts)


def split(jpeg: bytes, parts: Any) -> bool:
    """Fills an HwJpegParts, if it can."""
    if not lib.HwReadJpegFrame(span(jpeg), ffi.addressof(parts.frame)):
        return False
    status = lib.HwSplitJpeg(span(jpeg), parts) if parts.frame.is_modelled else lib.HW_DAMAGED
    if status == lib.HW_OUT_OF_MEMORY:
        raise MemoryError
    return bool(status == lib.HW_OK)


class JpegCall(Call):
    def __init__(self, model: bytes, threads: int) -> None:
        if len(model) != MODEL_BYTES:
            raise HybridWebPError("the model file is damaged: install hybridwebp again")
        self._encoder, self._weights = ffi.new("HwEncoder*"), ffi.from_buffer(model)
        super().__init__(ffi.addressof(self._encoder.decoder), None, None, threads)
        self.decoder.job.jpeg_model = ffi.cast("HwJpegModel*", self._weights)

    def store(self, jpeg: bytes, options: Options) -> bytes:
        with ffi.gc(ffi.new("HwEncoded*"), lib.HwFreeEncoded) as file:
            status = lib.HwEncodeJpeg(self._encoder, settings_of(options), jpeg, len(jpeg), file)
            if status == lib.HW_TOO_LARGE:
                raise PictureError("the file has 4 GiB or more, which the format forbids")
            self.check(status)
            return bytes(ffi.buffer(file.data, file.size))

    def rebuild(self, file: ParsedFile) -> bytes:
        jpeg = uncleared("uint8_t[]", file.jpeg_size)
        self.check(lib.HwDecodeJpeg(self.decoder, file.data, len(file.data), jpeg, len(jpeg)))
        return bytes(ffi.buffer(jpeg))

    def skeleton(self, file: ParsedFile) -> bytes:
        """The JPEG's headers, and at least all of it that is not coefficients."""
        parsed: Any = file.pointer
        job, skeleton = ffi.new("HwJob*"), uncleared("uint8_t[]", parsed.jpeg.skeleton_size)
        self.check(lib.HwStartJpegJob(self.decoder, ffi.addressof(parsed.header), job))
        self.check(lib.HwDecodeJpegSkeleton(job, ffi.addressof(parsed.jpeg), skeleton))
        return bytes(ffi.buffer(skeleton))
