"""How long the command takes for one small picture, imports and all."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.coders import ours
from benchmarks.measures import Row, fastest
from benchmarks.workload import Workload
from hybridwebp.format.options import PROFILES

BASELINE = "import PIL.Image, click"
ROUNDS = 15


def startup(workload: Workload) -> Iterator[Row]:
    """`hybridwebp decode` to PPM, against `python -c "import PIL.Image, click"`."""
    picture = workload.pictures[0]
    for profile in PROFILES:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "in.hwebp").write_bytes(ours(profile=profile).encode(picture))
            run = partial(subprocess.run, cwd=folder, check=True, capture_output=True)
            command = [
                Path(sys.executable).with_name("hybridwebp"),
                "decode",
                "in.hwebp",
                "out.ppm",
            ]
            calls = {
                "decode": partial(run, command),
                "imports": partial(run, [sys.executable, "-c", BASELINE]),
            }
            seconds = fastest(calls, ROUNDS)
        yield {
            "Profile": profile,
            "Picture": f"{picture.width}x{picture.height}",
            "Decode, ms": 1000 * seconds["decode"],
            "Imports, ms": 1000 * seconds["imports"],
            "Ratio": seconds["decode"] / seconds["imports"],
        }
