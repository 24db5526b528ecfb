"""What the C library and the npm package take from the Python package."""

import os
import re
import shutil
from collections.abc import Collection
from pathlib import Path

from build_support import ROOT, libwebp

MODELS = ROOT / "hybridwebp" / "codec" / "models"
# Where model 2 has HwTables' advisers, which only an encoder reads.
ADVISERS = slice(38208, 72320)


def version() -> str:
    """Read as text, because importing the package would need its compiled extension."""
    source = (ROOT / "hybridwebp" / "__init__.py").read_text()
    [found] = re.findall(r'^__version__ = "(.+)"$', source, re.MULTILINE)
    return str(found)


def models() -> dict[int, Path]:
    return {int(path.stem.removeprefix("graph-")): path for path in MODELS.glob("graph-*.bin")}


def models_as_c(numbers: Collection[int]) -> Path:
    """Writes the C file that builds these models into a decoder."""
    lines = ['#include "library/decoder.h"', "const HwSpan kHwBuiltInModels[] = {{NULL, 0},"]
    for number in sorted(numbers):
        data = bytearray(models()[number].read_bytes())
        if number == 2:  # Zeros cost a web page next to nothing.
            data[ADVISERS] = bytes(len(data[ADVISERS]))
        # Compilers read one long string many times faster than a list of numbers.
        escaped = data.hex("x").replace("x", r"\x")
        lines.append(rf'[{number}] = {{(const uint8_t*)"\x{escaped}", {len(data)}}},')
    text = "\n".join([*lines, "};\n"])
    source = ROOT / "build" / "models" / f"models-{'-'.join(map(str, sorted(numbers)))}.c"
    source.parent.mkdir(parents=True, exist_ok=True)
    partial = source.with_suffix(f".{os.getpid()}.c")  # Another build may be reading the file.
    partial.write_text(text)
    return partial.replace(source)


def copy_licences(folder: Path) -> None:
    libwebp.copy_notices(folder / "licenses" / "libwebp")
    shutil.copyfile(ROOT / "LICENSE", folder / "LICENSE")
