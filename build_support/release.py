"""What the C library and the npm package take from the Python package."""

import os
import re
import shutil
from collections.abc import Collection
from pathlib import Path

from build_support import ROOT, libwebp

MODELS = ROOT / "hybridwebp" / "codec" / "models"
# Only an encoder reads the newest model's advisers, and zeros cost a web page next to nothing.
ADVISERS = "sizeof(HwModelHeader) + offsetof(HwTables, advisers)"
NO_ADVISERS = f"[{ADVISERS} ... {ADVISERS} + sizeof(((HwTables*)0)->advisers) - 1] = 0"


def version() -> str:
    """Read as text, because importing the package would need its compiled extension."""
    source = (ROOT / "hybridwebp" / "__init__.py").read_text()
    [found] = re.findall(r'^__version__ = "(.+)"$', source, re.MULTILINE)
    return str(found)


def models() -> dict[int, Path]:
    return {int(path.stem.removeprefix("graph-")): path for path in MODELS.glob("graph-*.bin")}


def _as_string(data: bytes) -> str:
    """Compilers read one long string many times faster than a list of numbers."""
    return '"\\x' + data.hex("x").replace("x", r"\x") + '"'


def models_as_c(numbers: Collection[int], *, advisers: bool = True) -> Path:
    """Writes the C file that builds these models in, and the one for JPEG files."""
    lines = ['#include "library/models.h"', '#include "lossy/tables.h"']
    lines.append('#pragma GCC diagnostic ignored "-Woverride-init"')
    for number in sorted(numbers):
        data = models()[number].read_bytes()
        if advisers or number != max(models()):
            contents = _as_string(data)
        else:
            contents = "{" + ",".join([*map(str, data), NO_ADVISERS]) + "}"
        lines.append(f"static const uint8_t kModel{number}[] = {contents};")
    jpeg = _as_string((MODELS / "jpeg-1.bin").read_bytes())
    lines.append(f"_Alignas(32) const uint8_t kHwBuiltInJpegModel[] = {jpeg};")
    lines.append("const HwSpan kHwBuiltInModels[] = {{NULL, 0},")
    lines += [f"[{each}] = {{kModel{each}, {models()[each].stat().st_size}}}," for each in numbers]
    text = "\n".join([*lines, "};\n"])
    name = "-".join(map(str, ["models" if advisers else "decoder-models", *sorted(numbers)]))
    source = ROOT / "build" / "models" / f"{name}.c"
    source.parent.mkdir(parents=True, exist_ok=True)
    partial = source.with_suffix(f".{os.getpid()}.c")  # Another build may be reading the file.
    partial.write_text(text)
    return partial.replace(source)


def copy_licences(folder: Path) -> None:
    libwebp.copy_notices(folder / "licenses" / "libwebp")
    shutil.copyfile(ROOT / "LICENSE", folder / "LICENSE")
