"""Lets C call Python."""

from collections.abc import Callable
from types import TracebackType
from typing import Any

from hybridwebp.native._native import ffi


class Calls:
    """What C holds a handle to.

    No exception can cross the C frames, not even Ctrl-C, so it waits here for the call's end.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.error: BaseException | None = None

    def raise_error(self) -> None:
        if self.error:
            raise self.error


def _keep_error(kind: type, error: BaseException, traceback: TracebackType | None) -> None:
    if traceback is not None:
        ffi.from_handle(traceback.tb_frame.f_locals["handle"]).error = error


def define(function: Callable[..., int]) -> None:
    """Gives a body to one of build_ffi.py's functions, whose `handle` is to its Calls."""
    ffi.def_extern(error=0, onerror=_keep_error)(function)
