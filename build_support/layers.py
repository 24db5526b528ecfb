"""Checks that the includes of csrc/ run downwards."""

import re
from collections.abc import Iterator
from pathlib import Path

from build_support.compiler import CSRC

# A folder may include itself and any later line, but not the others of its own line.
LAYERS = (
    {"research"},
    {"library"},
    {"lossy", "lossless", "jpeg", "paper", "legacy"},
    {"format1"},
    {"learner"},
    {"base"},
    {"include"},
)
DEPTHS = {folder: depth for depth, folders in enumerate(LAYERS) for folder in folders}


def fault(source: Path, header: Path) -> str | None:
    """Both are relative to csrc/."""
    own, other = source.parts[0], header.parts[0]
    if unknown := {own, other} - DEPTHS.keys():
        return f"{min(unknown)} is in no layer"
    if own != other and DEPTHS[other] <= DEPTHS[own]:
        return f"{other}/ is not below {own}/"
    if "encoder" in header.parts and not {"encoder", "research"} & {*source.parts}:
        return "a decoder's build has no encoder/"
    return None


def faults(root: Path) -> Iterator[str]:
    for path in sorted(root.rglob("*.[ch]")):
        source = path.relative_to(root)
        for name in re.findall(r'^ *# *include "(.+)"', path.read_text(), re.MULTILINE):
            header = Path(name)
            if (root / header).is_file() and (reason := fault(source, header)):
                yield f"{root.name}/{source} includes {name}: {reason}"


if __name__ == "__main__":
    raise SystemExit("\n".join(faults(CSRC)) or 0)
