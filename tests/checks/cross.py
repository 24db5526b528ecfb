"""Compiles and links the C library and its examples for macOS and Windows. Nothing is run."""

import shutil
import sys

from build_support import ROOT, library
from build_support.compiler import Toolchain
from tests.checks.installs import require
from tests.checks.library import EXAMPLES

# Each target, with how its programs start: Mach-O's magic and processor, and Windows' magic.
TARGETS = {"aarch64-macos": bytes.fromhex("cffaedfe0c000001"), "x86_64-windows-gnu": b"MZ"}


def main() -> None:
    for target, magic in TARGETS.items():
        zig = (sys.executable, "-m", "ziglang", "cc", "-target", target)
        toolchain = Toolchain(zig, ("-O2", "-g0", "-DNDEBUG"), warnings_are_errors=True)
        folder = ROOT / "build" / "cross" / target
        shutil.rmtree(folder, ignore_errors=True)
        shared = library.link_shared(toolchain, library.library_objects(toolchain), folder, folder)
        for example in EXAMPLES.glob("*.c"):
            program = folder / f"{example.stem}.exe"
            toolchain.run(f"-I{library.HEADER.parent}", example, shared, "-o", program)
            require(program.read_bytes().startswith(magic), f"{program} is not for {target}")
        print(f"{target}: the library and the examples link", flush=True)


if __name__ == "__main__":
    main()
