"""Turns an HwStatus into an exception."""

from hybridwebp.errors import DecodeError, HybridWebPError
from hybridwebp.native._native import ffi, lib


def message(status: int) -> str:
    return str(ffi.string(lib.HwStatusMessage(status)).decode())


def check(status: int) -> None:
    if status == lib.HW_OUT_OF_MEMORY:
        raise MemoryError
    if status == lib.HW_CANCELLED:
        raise HybridWebPError(message(status))
    if status != lib.HW_OK:
        raise DecodeError(message(status))
