"""Runs the hybridwebp command for tests."""

import subprocess
import sys

from click.testing import CliRunner

from hybridwebp.cli import main

COMMAND = [sys.executable, "-m", "hybridwebp"]


def run(*arguments, stdin=None):
    return CliRunner().invoke(main, list(map(str, arguments)), stdin, catch_exceptions=False)


def succeed(*arguments, stdin=None):
    result = run(*arguments, stdin=stdin)
    assert result.exit_code == 0, result.stderr
    return result


def fail(*arguments):
    """Returns the one line that the command prints as it fails."""
    result = run(*arguments)
    assert result.exit_code == 1
    (line,) = result.stderr.splitlines()
    return line


def run_process(*arguments, prelude="", **settings):
    """In a process of its own, after the Python code in `prelude`."""
    program = f"{prelude}\nfrom hybridwebp.cli import main\nmain()"
    settings = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **settings}
    return subprocess.run([sys.executable, "-c", program, *arguments], timeout=60, **settings)
