"""Installs the C library outside the checkout, and builds and runs the examples with it."""

import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import hybridwebp
from build_support import ROOT, library
from build_support.compiler import WARNINGS
from tests.checks import conformance_set, decoder_cases
from tests.checks.installs import require
from tests.support import frames, pictures

EXAMPLES = ROOT / "examples"
PAM_HEADER = "P7\nWIDTH {}\nHEIGHT {}\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n"


def output(*command: str | Path, **variables: str) -> str:
    return subprocess.check_output(command, env=os.environ | variables, text=True)


def check_names(libdir: Path, headers: list[Path]) -> None:
    text = "".join(header.read_text() for header in headers)
    declared = set(re.findall(r"^HW_API [^(]*\b(\w+)\(", text, re.MULTILINE))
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
    source = EXAMPLES / f"{program.name}.c"
    output(
        "cc", "-std=c11", "-pedantic", *WARNINGS, "-Werror", source, *flags, linking, "-o", program
    )


def as_pam(rgba: NDArray[np.uint8]) -> bytes:
    return PAM_HEADER.format(rgba.shape[1], rgba.shape[0]).encode() + rgba.tobytes()


def check_decoding(program: Path, files: dict[str, bytes]) -> None:
    source, target = program.with_suffix(".hwebp"), program.with_suffix(".pam")
    for name, data in files.items():
        source.write_bytes(data)
        output(program, source, target)
        expected = as_pam(decoder_cases.rgba(data, 8))
        require(target.read_bytes() == expected, f"{name} decodes differently")
    for name, (data, jpeg) in decoder_cases.stored_jpegs().items():
        source.write_bytes(data)
        output(program, source, target)
        require(target.read_bytes() == jpeg, f"{name} does not come back")
    for path in conformance_set.expected_hashes(conformance_set.ANIMATIONS):
        output(program, path, target)
        each = b"".join(map(as_pam, frames.decode(path.read_bytes(), depth=8)))
        require(target.read_bytes() == each, f"{path.name} decodes differently")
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


def check_encoding(program: Path) -> None:
    source, target = program.with_suffix(".pam"), program.with_suffix(".hwebp")
    photo = np.array(pictures.photo(150, 130).convert("RGBA"))
    photo[20:70, 30:, 3] = 0
    for pixels in (photo, photo[..., :3], photo[..., :1], np.array(pictures.text())):
        header = "P7\nWIDTH {1}\nHEIGHT {0}\nDEPTH {2}\nMAXVAL 255\nENDHDR\n".format(*pixels.shape)
        source.write_bytes(header.encode() + pixels.tobytes())
        output(program, source, target)
        require(target.read_bytes() == hybridwebp.encode(pixels.squeeze()), "the bytes differ")
    target.unlink()
    source.write_bytes(source.read_bytes()[:-1])
    result = subprocess.run([program, source, target], capture_output=True, text=True)
    require(result.returncode == 1 and not target.exists(), f"a cut file gave {result}")


def check_install(folder: Path, files: dict[str, bytes], *options: str) -> None:
    prefix = folder / "a prefix"
    libdir = prefix / "lib"
    output(sys.executable, "-m", library.__name__, f"--prefix={prefix}", "--install", *options)
    headers = sorted((prefix / "include").iterdir())
    require(len(headers) == (1 if options else 2), f"it installed {headers}")
    check_names(libdir, headers)
    output("c++", "-fsyntax-only", *WARNINGS, "-Werror", *headers)
    for kind in ("shared", "static"):
        build_example(libdir, folder / "decode", static=kind == "static")
        check_decoding(folder / "decode", files)
        if not options:
            build_example(libdir, folder / "encode", static=kind == "static")
            check_encoding(folder / "encode")
        print(kind, *options, "agrees with Python", flush=True)


def main() -> None:
    files = decoder_cases.files()
    for options in (["--decoder-only"], []):
        with tempfile.TemporaryDirectory() as name:
            check_install(Path(name), files, *options)


if __name__ == "__main__":
    main()
