"""Shows a decoder a file with parts left out or put in, without copying the rest."""

import bisect
import io
import itertools
from collections.abc import Iterable
from typing import Any, BinaryIO

Piece = range | bytes  # Positions in the file, or bytes from elsewhere.


def size_of_file(file: BinaryIO) -> int:
    return file.seek(0, io.SEEK_END)


def read_at(file: BinaryIO, start: int = 0, size: int = -1) -> bytes:
    file.seek(start)
    return file.read(size)


class _Splice(io.RawIOBase):
    def __init__(self, file: BinaryIO, pieces: Iterable[Piece]) -> None:
        self._file, self._pieces, self._position = file, list(pieces), 0
        self._starts = [0, *itertools.accumulate(map(len, self._pieces))]

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = (0, self._position, self._starts[-1])[whence] + offset
        return self._position

    def readinto(self, buffer: Any) -> int:
        index = bisect.bisect_right(self._starts, self._position) - 1
        if index >= len(self._pieces):
            return 0
        part = self._pieces[index][self._position - self._starts[index] :][: len(buffer)]
        data = read_at(self._file, part.start, len(part)) if isinstance(part, range) else part
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)


def spliced(file: BinaryIO, pieces: Iterable[Piece]) -> BinaryIO:
    return io.BufferedReader(_Splice(file, pieces), 1 << 16)
