"""Runs the hybridwebp command for tests."""

import subprocess
import sys
from pathlib import Path
from unittest import mock

from click.testing import CliRunner

from hybridwebp.cli import main

COMMAND = [sys.executable, "-m", "hybridwebp"]


def files():
    return {str(path): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def run(*arguments, stdin=None, cores=1):
    """Within the test's process. One core spares a report the slow start of its workers."""
    with mock.patch("hybridwebp.analysis.shared.parallel.usable_cores", return_value=cores):
        return CliRunner().invoke(main, list(map(str, arguments)), stdin, catch_exceptions=False)


def succeed(*arguments, stdin=None):
    result = run(*arguments, stdin=stdin)
    assert result.exit_code == 0, result.stderr
    return result


def assert_one_line(result, *words):
    """Returns the one line, with these words in it, that the command printed as it failed."""
    assert result.exit_code == 1
    (line,) = result.stderr.splitlines()
    assert all(word in line for word in words), line
    return line


def fail(*arguments):
    return assert_one_line(run(*arguments))


def run_process(*arguments, prelude="", **settings):
    """In a process of its own, after the Python code in `prelude`."""
    program = f"{prelude}\nfrom hybridwebp.cli import main\nmain()"
    settings = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **settings}
    return subprocess.run([sys.executable, "-c", program, *arguments], timeout=60, **settings)
