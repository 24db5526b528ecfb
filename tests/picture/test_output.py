import os
import stat

import pytest

from hybridwebp.picture.output import write_atomically


@pytest.fixture
def old(tmp_path):
    (tmp_path / "out").write_bytes(b"old")
    return tmp_path / "out"


@pytest.mark.parametrize("error", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_a_failed_write_leaves_the_old_file_and_nothing_else(old, monkeypatch, error):
    def failing(_descriptor):
        raise error

    monkeypatch.setattr(os, "fsync", failing)
    with pytest.raises(type(error)):
        write_atomically(old, b"new")
    assert [path.read_bytes() for path in old.parent.iterdir()] == [b"old"]


def test_a_link_and_permissions_survive(old):
    old.chmod(0o640)
    link = old.with_name("x" * 250)
    link.symlink_to(old)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (old.read_bytes(), stat.S_IMODE(old.stat().st_mode)) == (b"new", 0o640)


def test_no_overwrite_holds_against_a_file_that_appears_meanwhile(tmp_path, monkeypatch):
    path = tmp_path / "out"
    monkeypatch.setattr(os, "fsync", lambda _descriptor: path.write_bytes(b"rival"))
    with pytest.raises(FileExistsError):
        write_atomically(path, b"new", overwrite=False)
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"rival"]


def test_a_pipe_is_written_into_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_atomically(pipe, b"new", overwrite=False)
        assert reader.read() == b"new"
    assert pipe.is_fifo()
