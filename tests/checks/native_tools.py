"""Builds the programs of tests/native. They run from the repository's root."""

from pathlib import Path

from build_support import ROOT
from build_support.compiler import NOT_FOR_DECODERS, NOT_FOR_LIBRARIES, Toolchain

SOURCES = ROOT / "tests" / "native"


def build(
    toolchain: Toolchain, folder: Path, main: str, *helpers: str, decoder_only: bool = True
) -> Path:
    sources = [SOURCES / f"{name}.c" for name in (main, *helpers)]
    without = NOT_FOR_DECODERS if decoder_only else NOT_FOR_LIBRARIES
    return toolchain.link(toolchain.objects(*sources, without=without), folder / main)
