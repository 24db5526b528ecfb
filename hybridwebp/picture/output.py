"""Writes a file whole or not at all."""

import errno
import os
import stat
from contextlib import suppress
from pathlib import Path


def _is_stream(path: Path) -> bool:
    """A device or a pipe, which renaming would destroy. Opening a folder fails by itself."""
    return path.exists() and not path.is_file()


def check_absent(path: Path) -> None:
    """Lets a caller that may not overwrite find out before it does the work."""
    if os.path.lexists(path) and not _is_stream(path):
        raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(path))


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


def _write_by_draft(target: Path, data: bytes, overwrite: bool) -> None:
    draft = target.with_name(f".hybridwebp-{os.urandom(8).hex()}.part")
    try:
        with draft.open("xb") as file:
            _inherit_permissions(draft, target)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())  # A full disk may show only now.
        if overwrite:
            draft.replace(target)
        else:
            _publish_if_absent(draft, target)
    finally:
        with suppress(OSError):
            draft.unlink()


def write_atomically(path: str | Path, data: bytes, *, overwrite: bool = True) -> None:
    """Writes through a symbolic link, and straight into a device or a pipe."""
    path = Path(path)
    try:
        if not overwrite:
            check_absent(path)
        if _is_stream(path):
            path.write_bytes(data)
        else:
            _write_by_draft(Path(os.path.realpath(path)), data, overwrite)
    except OSError as error:
        # The draft's name would mean nothing to the user.
        raise OSError(error.errno, error.strerror, str(path)) from error
