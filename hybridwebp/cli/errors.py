"""Turns what can go wrong with a file into one line."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from hybridwebp.errors import HybridWebPError

EXPECTED = (HybridWebPError, OSError, MemoryError)


class FileError(HybridWebPError):
    """An error whose message already starts with a file's name."""


def printable(text: str) -> str:
    """Keeps a file's name, or its contents, from breaking the line or steering the terminal."""
    shown = click.format_filename(text)
    return "".join("?" if letter < " " or "\x7f" <= letter < "\xa0" else letter for letter in shown)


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


def report(error: BaseException) -> None:
    click.echo(f"Error: {describe(error)}", err=True)


@contextmanager
def naming(path: str | Path) -> Iterator[None]:
    """Puts the file's name before any expected error that does not name a file yet."""
    try:
        yield
    except EXPECTED as error:
        if _names_a_file(error) or isinstance(error, BrokenPipeError):
            raise
        raise FileError(f"{path}: {describe(error)}") from error
