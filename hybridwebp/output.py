"""Writes a file whole or not at all."""

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO


def _is_stream(path: Path) -> bool:
    """A device or a pipe, which renaming would destroy. Opening a folder fails by itself."""
    return path.exists() and not path.is_file()


def _exists_error(path: Path) -> FileExistsError:
    return FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(path))


def check_absent(path: Path) -> None:
    """Lets a caller that may not overwrite find out before it does the work."""
    if os.path.lexists(path) and not _is_stream(path):
        raise _exists_error(path)


def _inherit_permissions(draft: Path, target: Path) -> None:
    if not target.exists():
        return
    if not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    with suppress(OSError):  # Some file systems have no permissions.
        draft.chmod(stat.S_IMODE(target.stat().st_mode))


def _publish_if_absent(draft: Path, target: Path) -> None:
    try:
        os.link(draft, target)  # Unlike a rename, this fails if another writer came first.
    except OSError:  # Or the file system has no hard links.
        check_absent(target)
        draft.replace(target)


@contextmanager
def _open_draft(target: Path, overwrite: bool) -> Iterator[BinaryIO]:
    draft = target.with_name(f".hybridwebp-{os.urandom(8).hex()}.part")
    try:
        with draft.open("x+b") as file:
            _inherit_permissions(draft, target)
            yield file
            file.flush()
            os.fsync(file.fileno())  # A full disk may show only now.
        if overwrite:
            draft.replace(target)
        else:
            _publish_if_absent(draft, target)
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def open_atomically(path: str | Path, *, overwrite: bool = True) -> Iterator[BinaryIO]:
    """A file that appears at `path`, or where that links to, once the block has ended well."""
    path = Path(path)
    try:
        if not overwrite:
            check_absent(path)
        target = Path(os.path.realpath(path))
        with path.open("wb") if _is_stream(path) else _open_draft(target, overwrite) as file:
            yield file
    except OSError as error:
        if error.errno is None:
            raise
        # The draft's name would mean nothing to the user.
        raise OSError(error.errno, error.strerror, str(path)) from error


def write_atomically(path: str | Path, data: bytes, *, overwrite: bool = True) -> None:
    with open_atomically(path, overwrite=overwrite) as file:
        file.write(data)
