"""Runs the tests that lean on the picture libraries, with their newest releases."""

import os
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from tests.checks.installs import find_python

TESTS = ("tests/picture", "tests/test_pillow_plugin.py", "tests/codec/test_colour_and_depth.py")
FOR_TESTS = ("hypothesis", "netpbmfile", "pillow-heif", "pytest", "pytest-xdist", "scikit-image")
NEWER_MINORS = range(sys.version_info.minor + 10, sys.version_info.minor, -1)


def main() -> None:
    found = (find_python(f"python3.{minor}") for minor in NEWER_MINORS)
    python = next(filter(None, found), sys.executable)
    needed = tomllib.loads(Path("pyproject.toml").read_text())["project"]["dependencies"]
    print(f"Testing with {python}", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([python, "-m", "venv", folder], check=True)
        install = ["install", "--quiet", "--disable-pip-version-check", "--no-compile"]
        subprocess.run([Path(folder, "bin/pip"), *install, *needed, *FOR_TESTS], check=True)
        # The extension in the checkout serves every Python, since it keeps to the stable ABI.
        variables = {**os.environ, "PYTHONPATH": str(Path.cwd()), "OPENBLAS_NUM_THREADS": "1"}
        pytest = [Path(folder, "bin/pytest"), "--quiet", "--numprocesses", "auto", *TESTS]
        subprocess.run(pytest, env=variables, check=True)


if __name__ == "__main__":
    main()
