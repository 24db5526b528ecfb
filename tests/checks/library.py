"""Installs the C library outside the checkout, and builds and runs examples/decode.c with it."""

import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import hybridwebp
from build_support import ROOT, library
from build_support.compiler import WARNINGS
from tests.checks import decoder_cases
from tests.checks.installs import require

EXAMPLE = ROOT / "examples" / "decode.c"
PAM_HEADER = "P7\nWIDTH {}\nHEIGHT {}\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n"


def output(*command: str | Path, **variables: str) -> str:
    return subprocess.check_output(command, env=os.environ | variables, text=True)


def check_names(libdir: Path) -> None:
    declared = set(re.findall(r"^HW_API [^(]*\b(\w+)\(", library.HEADER.read_text(), re.MULTILINE))
    for name, table in (("libhybridwebp.so", "--dynamic"), ("libhybridwebp.a", "--extern-only")):
        listing = output("nm", "--defined-only", table, libdir / name)
        exported = set(re.findall(r"^\w+ \w (\S+)$", listing, re.MULTILINE))
        require(exported == declared, f"{name} and the header differ in {exported ^ declared}")


def build_example(libdir: Path, program: Path, *, static: bool) -> None:
    def pkg_config(*options: str) -> list[str]:
        path = str(libdir / "pkgconfig")
        return shlex.split(output("pkg-config", *options, "hybridwebp", PKG_CONFIG_PATH=path))

    require(pkg_config("--modversion") == [hybridwebp.__version__], "the version differs")
    flags = pkg_config("--cflags", "--libs", *["--static"] * static)
    linking = "-static" if static else f"-Wl,-rpath,{libdir}"
    output(
        "cc", "-std=c11", "-pedantic", *WARNINGS, "-Werror", EXAMPLE, *flags, linking, "-o", program
    )


def check_example(program: Path, files: dict[str, bytes]) -> None:
    source, target = program.with_suffix(".hwebp"), program.with_suffix(".pam")
    for name, data in files.items():
        source.write_bytes(data)
        output(program, source, target)
        pixels = decoder_cases.rgba(data, 8)
        header = PAM_HEADER.format(pixels.shape[1], pixels.shape[0]).encode()
        require(target.read_bytes() == header + pixels.tobytes(), f"{name} decodes differently")
    target.unlink()
    whole = files["fresh-photo"]
    for data, cause in (
        (whole[:-1], "truncated file"),
        (b"GIF89a" * 9, "not a hybridwebp file"),
        (whole[:-1] + bytes([whole[-1] ^ 1]), "damaged file"),
    ):
        source.write_bytes(data)
        result = subprocess.run([program, source, target], capture_output=True, text=True)
        said_why = result.returncode == 1 and result.stderr.startswith(f"{source}: {cause}")
        require(said_why and not target.exists(), f"expected '{cause}', not {result}")


def main() -> None:
    files = decoder_cases.files()
    with tempfile.TemporaryDirectory() as name:
        prefix = Path(name, "a prefix")
        libdir = prefix / "lib"
        output(sys.executable, "-m", library.__name__, f"--prefix={prefix}", "--install")
        check_names(libdir)
        output("c++", "-fsyntax-only", *WARNINGS, "-Werror", prefix / "include" / "hybridwebp.h")
        for kind in ("shared", "static"):
            build_example(libdir, Path(name, kind), static=kind == "static")
            check_example(Path(name, kind), files)
            print(f"{kind}: the example decodes {len(files)} files as Python does", flush=True)


if __name__ == "__main__":
    main()
