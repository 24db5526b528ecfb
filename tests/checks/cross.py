"""Links the C library and its examples for macOS and Windows, and runs the second under Wine."""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from build_support import ROOT, library
from build_support.compiler import Toolchain
from tests.checks import decoder_cases
from tests.checks.installs import require
from tests.checks.library import EXAMPLES, check_decoding, check_encoding

# Each target, with how its programs start: Mach-O's magic and processor, and Windows' magic.
TARGETS = {"aarch64-macos": bytes.fromhex("cffaedfe0c000001"), "x86_64-windows-gnu": b"MZ"}
WINE = Path("/usr/lib/wine")  # Debian's wine64 puts nothing on the PATH.


def run_under_wine(folder: Path) -> None:
    # Without it, Linux now and then puts the heap at an address that Windows reserves.
    require((WINE / "wine64-preloader").exists(), "run: apt-get install wine64 wine64-preloader")
    with tempfile.TemporaryDirectory() as name:
        # Wine would offer to fetch a browser and .NET for a new prefix.
        os.environ.update(WINEPREFIX=name, WINEDLLOVERRIDES="mscoree,mshtml=")
        os.environ["WINEDEBUG"] = "-all,err+virtual,err+module"  # Why a program did not start.
        for example in "decode", "encode":
            command = shlex.join([str(WINE / "wine64"), str(folder / f"{example}.exe")])
            Path(name, example).write_text(f'#!/bin/sh\nexec {command} "$@"\n')
            Path(name, example).chmod(0o700)
        # Started by a checked program, Wine's services would hold its pipes open.
        subprocess.run([WINE / "wineserver64", "--persistent"], check=True)
        try:
            subprocess.run([WINE / "wine64", "wineboot"], check=True)
            check_decoding(Path(name, "decode"), decoder_cases.files())
            check_encoding(Path(name, "encode"))
        finally:
            for option in "--kill", "--wait":
                subprocess.run([WINE / "wineserver64", option], check=False)
    print("under Wine, the examples agree with Python", flush=True)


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
        if "windows" in target:
            run_under_wine(folder)


if __name__ == "__main__":
    main()
