"""What shows only in a process of its own: signals, limits, terminals and imports."""

import os
import pty
import re
import signal
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest

import hybridwebp
from tests.support import container, pictures
from tests.support.command_line import COMMAND, run_process

linux_only = pytest.mark.skipif(
    sys.platform != "linux", reason="relies on Linux's limits and loader"
)


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pictures.photo().save("in.png")
    Path("in.hwebp").write_bytes(hybridwebp.encode(pictures.photo()))


def limit(name, value):
    return f"import resource; resource.setrlimit(resource.RLIMIT_{name}, ({value}, {value}))"


def names():
    return sorted(path.name for path in Path().iterdir())


@linux_only
@pytest.mark.parametrize(
    ("flags", "cause"),
    [([], b"over the limit"), (["--max-pixels=300000000"], b"out of memory|damaged file")],
)
def test_a_tiny_file_that_claims_a_huge_picture(flags, cause):
    file = container.read(Path("in.hwebp").read_bytes())
    header = replace(file.header, width=16383, height=16383, tile_mb_rows=1024)
    Path("in.hwebp").write_bytes(container.write(replace(file, header=header)))
    result = run_process("decode", "in.hwebp", "out.png", *flags, prelude=limit("AS", 500 << 20))
    (line,) = result.stderr.splitlines()
    assert result.returncode == 1
    assert re.search(cause, line)
    assert names() == ["in.hwebp", "in.png"]


@linux_only
def test_a_damaged_tiff_gets_only_our_line():
    pictures.photo().save("in.tif", compression="tiff_lzw")
    data = Path("in.tif").read_bytes()
    Path("in.tif").write_bytes(data[:500] + b"\xff" * 400 + data[900:])
    (line,) = run_process("encode", "in.tif").stderr.splitlines()
    assert line.startswith(b"Error: in.tif: truncated or damaged")


def test_a_disk_that_fills_leaves_the_old_file():
    Path("out.ppm").write_text("old")
    result = run_process("decode", "in.hwebp", "out.ppm", prelude=limit("FSIZE", 1000))
    assert (result.returncode, result.stderr) == (1, b"Error: out.ppm: File too large\n")
    assert (names(), Path("out.ppm").read_text()) == (["in.hwebp", "in.png", "out.ppm"], "old")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_while_writing_leaves_nothing(number):
    prelude = (
        "import os, signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        f"os.fsync = lambda _: signal.raise_signal({number})"
    )
    result = run_process("encode", "in.png", "out.hwebp", prelude=prelude)
    assert result.returncode == 128 + number
    assert result.stderr == (b"Interrupted\n" if number == signal.SIGINT else b"")
    assert names() == ["in.hwebp", "in.png"]


def test_ctrl_c_does_not_wait_for_busy_workers():
    os.mkfifo("endless.png")  # Its worker waits for a writer that never comes.
    with subprocess.Popen(
        [*COMMAND, "encode", "in.png", "endless.png", "-o", "out", "--threads=2"],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert process.stderr.readline().startswith(b"out/in.hwebp")
            process.send_signal(signal.SIGINT)
            assert (process.wait(30), process.stderr.read()) == (130, b"Interrupted\n")
        finally:
            process.kill()
    assert [path.name for path in Path("out").iterdir()] == ["in.hwebp"]


def test_a_reader_that_leaves_gets_no_traceback():
    reader, writer = os.pipe()
    os.close(reader)
    result = run_process("decode", "in.hwebp", "-", stdout=writer)
    os.close(writer)
    assert (result.returncode, result.stderr) == (1, b"")


def test_a_terminal_gets_a_progress_bar_and_no_binary(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    pictures.flat().save("[b]other.png")
    screen, terminal = pty.openpty()
    assert b"to a terminal" in run_process("encode", "in.png", "-", stdout=terminal).stderr
    run_process("encode", "in.png", "[b]other.png", "-o", "out", stderr=terminal, check=True)
    os.close(terminal)
    shown = b""
    with suppress(OSError):
        while part := os.read(screen, 4096):
            shown += part
    os.close(screen)
    assert b"2/2" in shown
    assert b"out/[b]other.hwebp" in shown


@pytest.mark.parametrize(
    ("command", "unwanted"),
    [
        ("encode in.png", "PIL.ImageCms"),
        ("decode in.hwebp out.ppm", "hybridwebp.picture.preparation"),
    ],
)
def test_ordinary_work_imports_nothing_heavy(command, unwanted):
    prelude = "import atexit, sys; atexit.register(lambda: print(*sys.modules))"
    modules = set(
        run_process(*command.split(), prelude=prelude, check=True).stdout.decode().split()
    )
    assert "hybridwebp.native.binding" in modules
    assert not modules & {"numpy", "scipy", "matplotlib", "rich", unwanted}
