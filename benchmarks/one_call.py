"""Times one encode or decode, and takes its peak memory. Each needs a fresh process, on Linux."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np
from PIL import Image

import hybridwebp
from benchmarks.coders import Coder

Result = TypeVar("Result")


class Cost(NamedTuple):
    seconds: float
    peak_bytes: int  # Beyond the interpreter's own; the picture and the file both count.


def memory(kind: str) -> int:
    # getrusage will not do: its peak is inherited from the parent process.
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(1024 * int(line.split()[1]) for line in lines if line.startswith(f"{kind}:"))


def memory_at_rest(coder: Coder) -> int:
    """Memory in use once the imports and tables that any call needs are loaded."""
    Image.preinit()
    coder.decode(coder.encode(Image.new("RGB", (16, 16))))
    return memory("VmRSS")


def cost_of(call: Callable[[], Result], at_rest: int) -> tuple[Result, Cost]:
    start = time.perf_counter()
    result = call()
    return result, Cost(time.perf_counter() - start, memory("VmHWM") - at_rest)


def is_deep(coder: Coder) -> bool:
    """Pillow has no 16-bit RGB, so such pictures go in and come out as arrays."""
    return coder.settings.get("depth") == 16


def encode(coder: Coder, source: Path, target: Path) -> Cost:
    at_rest = memory_at_rest(coder)
    if is_deep(coder):
        picture = np.load(source)
    else:
        picture = Image.open(source)
        picture.load()
    file, cost = cost_of(lambda: coder.encode(picture), at_rest)
    target.write_bytes(file)
    return cost


def decode(coder: Coder, source: Path) -> Cost:
    at_rest = memory_at_rest(coder)
    file = source.read_bytes()
    if is_deep(coder):
        return cost_of(lambda: hybridwebp.decode_array(file, threads=coder.threads), at_rest)[1]
    return cost_of(lambda: coder.decode(file), at_rest)[1]
