"""A .hwebp file, as csrc/library/container.c reads it."""

import re
from dataclasses import fields
from functools import cached_property
from typing import Any

from hybridwebp.errors import DecodeError
from hybridwebp.format.header import METADATA_TAGS, PREFIX, Header
from hybridwebp.native._native import ffi, lib
from hybridwebp.native.status import check, message
from hybridwebp.text import printable

HEADER_FIELDS = [field.name for field in fields(Header)]
MAX_ENGINE_NAME = 200


def _detail(status: int, data: bytes) -> str | None:
    """More than the C library's message can say."""
    if status == lib.HW_FOREIGN:
        is_webp = data[:4] == b"RIFF" and data[8:12] == b"WEBP"
        return f"{message(status)} (it is a WebP file)" if is_webp else None
    if len(data) <= PREFIX.size:
        extent = f"ends after {len(data)} bytes, inside the header" if data else "is empty"
        return f"{message(status)}: it {extent}"
    size = PREFIX.unpack_from(data)[1]
    if status == lib.HW_TRUNCATED:
        return f"{message(status)}: it has {len(data)} of its {size} bytes"
    if len(data) != size:
        return f"damaged file: it has {len(data)} bytes, but its header says {size}"
    return None


def _bytes(span: Any) -> bytes:
    return bytes(ffi.buffer(span.data, span.size)) if span.data else b""


class ParsedFile:
    """A whole, intact file. Only its metadata is copied."""

    def __init__(self, data: bytes) -> None:
        if not isinstance(data, bytes | bytearray | memoryview):
            raise DecodeError(f"expected the bytes of a .hwebp file, not {type(data).__name__}")
        self.data = bytes(data)  # The C structure points into these.
        self.pointer = ffi.new("HwFile*")
        status = lib.HwParseFile(self.data, len(self.data), self.pointer)
        if status != lib.HW_OK and (detail := _detail(status, self.data)):
            raise DecodeError(detail)
        check(status)
        header, found = self.pointer.header, self.pointer.metadata
        self.header = Header(*[getattr(header, name) for name in HEADER_FIELDS])
        spans = {key: getattr(found, key) for key in METADATA_TAGS}
        self.metadata = {key: _bytes(span) for key, span in spans.items() if span.data}
        self.cicp = (found.primaries, found.transfer) if found.primaries else None
        self.dpi = (found.dpi_x, found.dpi_y) if found.dpi_x else None
        self.frames: int = self.pointer.timing.frames
        self.loop: int = self.pointer.timing.loop
        self.duration: int = self.pointer.duration
        self.jpeg_size: int = self.pointer.jpeg.size  # 0 if it holds pixels.
        self.is_jpeg_modelled = bool(self.pointer.jpeg.strips)

    @cached_property
    def durations(self) -> list[int]:
        """Of each frame, in milliseconds. A still's is 0."""
        numbers = re.findall(rb"[\x80-\xff]*[\0-\x7f]", _bytes(self.pointer.timing.durations))
        return [sum((byte & 127) << 7 * i for i, byte in enumerate(each)) for each in numbers] or [
            0
        ]

    @property
    def engine_name(self) -> str:
        """Only ever shown; never imported."""
        name = _bytes(self.pointer.engine_name)[:MAX_ENGINE_NAME].decode(errors="replace")
        return printable(name)
