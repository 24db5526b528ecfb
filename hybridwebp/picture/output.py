"""Writes a file whole or not at all, and no more readable than what it was made from."""

import errno
import os
import stat
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO

Status = os.stat_result
Contents = bytes | IO[bytes]  # The second is a temporary file, for what memory should not hold.

PRIVATE, PUBLIC = 0o600, 0o666
PIECE_BYTES = 1 << 20


def length_of(data: Contents) -> int:
    return len(data) if isinstance(data, bytes) else data.seek(0, os.SEEK_END)


def pieces_of(data: Contents) -> Iterator[bytes]:
    if isinstance(data, bytes):
        return iter([data])
    data.seek(0)
    return iter(lambda: data.read(PIECE_BYTES), b"")


def is_stream(path: Path) -> bool:
    """A device or a pipe, which renaming would destroy. Opening a folder fails by itself."""
    return path.exists() and not path.is_file()


def is_taken(path: Path) -> bool:
    return path.is_file()


def has_contents(path: Path, data: Contents) -> bool:
    if not path.is_file() or path.stat().st_size != length_of(data):
        return False
    with path.open("rb") as file:
        return all(file.read(len(piece)) == piece for piece in pieces_of(data))


def is_namesake(path: Path, file: Path) -> bool:
    """Whether it lies beside the file and has its stem, as the file's original would."""

    def places(each: Path) -> set[tuple[str, str]]:
        names = each, Path(os.path.realpath(each))
        return {(os.path.realpath(name.parent), name.stem.casefold()) for name in names}

    return bool(places(path) & places(file))


def statuses(paths: Iterable[Path]) -> list[Status]:
    """Of those that are regular files."""
    return [path.stat() for path in paths if os.path.isfile(path)]  # noqa: PTH113 - never raises


def _shared_bits(source: Status, group: int) -> int:
    """What the source lets others than its owner do, as the mode of a file in that group."""
    if source.st_gid == group:
        return source.st_mode & 0o077
    return (source.st_mode >> 3 & source.st_mode & 0o007) * 0o011


def _narrow(path: Path, sources: Sequence[Status]) -> None:
    with suppress(OSError):  # Some file systems have no permissions.
        status = path.stat()
        mode = stat.S_IMODE(status.st_mode)
        for source in sources:
            mode &= ~0o077 | _shared_bits(source, status.st_gid)
        if mode != stat.S_IMODE(status.st_mode):
            path.chmod(mode)


def stamp(path: Path, source: Status) -> None:
    """Gives a file that is there its source's time, and at most its permissions."""
    _narrow(path, [source])
    with suppress(OSError):
        os.utime(path, ns=(source.st_atime_ns, source.st_mtime_ns))


def make_folder(folder: Path, model: Path | None) -> None:
    """With its parents. If it is new, it is no more open than `model`."""
    if not folder.is_dir():
        make_folder(folder.parent, None)
        folder.mkdir(exist_ok=True)
        _narrow(folder, [model.stat()] if model else [])


def _inherit_permissions(draft: Path, target: Path) -> None:
    if not target.exists():
        return
    if not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    with suppress(OSError):
        draft.chmod(stat.S_IMODE(target.stat().st_mode))


def _publish_if_absent(draft: Path, target: Path) -> None:
    try:
        os.link(draft, target)  # Unlike a rename, this fails if another writer came first.
    except OSError:  # Or the file system has no hard links.
        if is_taken(target):
            raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST)) from None
        draft.replace(target)


def _write_by_draft(
    target: Path, data: Contents, overwrite: bool, sources: Sequence[Status], dated: bool, mode: int
) -> None:
    draft = target.with_name(f".hybridwebp-{os.urandom(8).hex()}.part")
    for source in sources:  # From the start: whoever opens the draft can read on afterwards.
        mode &= source.st_mode | PRIVATE
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            _inherit_permissions(draft, target)
            _narrow(draft, sources)
            file.writelines(pieces_of(data))
            file.flush()
            os.fsync(file.fileno())  # A full disk may show only now.
        if dated and sources:
            stamp(draft, sources[0])
        if overwrite:
            draft.replace(target)
        else:
            _publish_if_absent(draft, target)
    finally:
        with suppress(OSError):
            draft.unlink()


def write_atomically(
    path: str | Path,
    data: Contents,
    *,
    overwrite: bool = True,
    sources: Sequence[Status] = (),
    dated: bool = False,
    mode: int = PUBLIC,
) -> None:
    """Writes through a symbolic link, and straight into a device or a pipe.

    A `dated` file gets the time of the first of its sources.
    """
    path = Path(path)
    try:
        if is_stream(path):
            with path.open("wb") as file:
                file.writelines(pieces_of(data))
        else:
            _write_by_draft(Path(os.path.realpath(path)), data, overwrite, sources, dated, mode)
    except OSError as error:
        # The draft's name would mean nothing to the user.
        raise OSError(error.errno, error.strerror, str(path)) from error
