"""Turns what can go wrong with a file into one line."""

import logging
import os
import signal
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from hybridwebp.errors import HybridWebPError
from hybridwebp.text import printable

EXPECTED = (HybridWebPError, OSError, MemoryError)
SIGNAL_EXIT_BASE = 128  # As shells report a death by signal.
_NO_LOG = logging.NullHandler()


class FileError(HybridWebPError):
    """An error whose message already starts with a file's name."""


def describe(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError) and error.strerror:
        name = f"{os.fsdecode(error.filename)}: " if _names_a_file(error) else ""
        return printable(name + error.strerror)
    return printable(" ".join(str(error).splitlines()))


def _names_a_file(error: BaseException) -> bool:
    if isinstance(error, OSError):
        return isinstance(error.filename, str | bytes | Path)
    return isinstance(error, FileError)


def error_line(error: BaseException) -> str:
    return f"Error: {describe(error)}"


def exit_code(stop: KeyboardInterrupt | SystemExit) -> int:
    """The status to leave with. After Ctrl-C, says so first."""
    if isinstance(stop, SystemExit):
        return stop.code if isinstance(stop.code, int) else 1
    click.echo("Interrupted", err=True)
    return SIGNAL_EXIT_BASE + signal.SIGINT


@contextmanager
def quiet_libraries() -> Iterator[None]:
    """Picture readers warn about a bad file on their way to the error that the user sees."""
    for name in ("PIL", "tifffile", "imagecodecs"):
        logging.getLogger(name).addHandler(_NO_LOG)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module=r"PIL\.")
        yield


@contextmanager
def naming(path: str | Path) -> Iterator[None]:
    """Puts the file's name before any expected error that does not name a file yet."""
    try:
        yield
    except EXPECTED as error:
        if _names_a_file(error) or isinstance(error, BrokenPipeError):
            raise
        raise FileError(f"{path}: {describe(error)}") from error
