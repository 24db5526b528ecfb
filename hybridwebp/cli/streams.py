"""Files, where "-" stands for standard input or output."""

import errno
import os
import stat
import sys
from pathlib import Path
from typing import BinaryIO, TextIO

from hybridwebp.errors import OptionError

STANDARD = "-"
File = Path | None  # None is standard input or output.


def file_of(argument: str) -> File:
    if not argument:
        raise OptionError("a file's name cannot be empty")
    return None if argument == STANDARD else Path(argument)


def for_workers(argument: str) -> str:
    """The same path for a machine whose current folder is another."""
    if file_of(argument) is None:
        raise OptionError("--scheduler needs files that its workers can reach, not -")
    return os.path.join(Path.cwd(), argument)  # noqa: PTH118 (It keeps a final slash.)


def input_name(file: File) -> str:
    return str(file or "standard input")


def output_name(file: File) -> str:
    return str(file or "standard output")


def _binary(stream: TextIO | None) -> BinaryIO:
    if stream is None:
        raise OSError(errno.EBADF, "it is closed")
    return stream.buffer


def read_input(file: File) -> bytes:
    return file.read_bytes() if file else _binary(sys.stdin).read()


def input_status(file: File) -> os.stat_result | None:
    """Of a regular file, under whatever name or link."""
    try:
        status = file.stat() if file else os.fstat(_binary(sys.stdin).fileno())
    except (OSError, ValueError):
        return None
    return status if stat.S_ISREG(status.st_mode) else None


def check_not_terminal() -> None:
    if _binary(sys.stdout).isatty():
        raise OptionError("will not write a binary file to a terminal: redirect it, or use -o")


def write_standard_output(data: bytes) -> None:
    stream, rest = _binary(sys.stdout), memoryview(data)
    try:
        while rest:  # Under `python -u` a write may take only a part.
            rest = rest[stream.write(rest) :]
        stream.flush()
    except OSError:
        # Python would fail again, and noisily, when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise
