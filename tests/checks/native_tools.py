"""Builds the programs of tests/native. They run from the repository's root."""

from pathlib import Path

from build_support import ROOT
from build_support.compiler import Toolchain

SOURCES = ROOT / "tests" / "native"


def build(
    toolchain: Toolchain, folder: Path, main: str, *helpers: str, decoder_only: bool = True
) -> Path:
    sources = [SOURCES / f"{name}.c" for name in (main, *helpers)]
    return toolchain.link(toolchain.objects(*sources, decoder_only=decoder_only), folder / main)
