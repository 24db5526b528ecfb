"""Runs the analysis commands as a user would, but within the test's process."""

import json
from unittest import mock

from click.testing import CliRunner

from hybridwebp.cli import main


def run(*arguments, cores=1):
    """One core spares the start of worker processes, which takes longer than the work."""
    with mock.patch("hybridwebp.analysis.shared.parallel.usable_cores", return_value=cores):
        return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def load(path):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return json.loads(path.read_bytes(), parse_constant=refuse)


def assert_one_line(result, *words):
    assert result.exit_code != 0
    (line,) = result.stderr.splitlines()
    assert all(word in line for word in words), line
