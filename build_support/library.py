"""Builds libhybridwebp, with its models, and installs it."""

import argparse
import os
import shlex
import shutil
from functools import partial
from pathlib import Path

from build_support import ROOT, BuildError, release
from build_support.compiler import CSRC, NOT_FOR_DECODERS, NOT_FOR_LIBRARIES, Toolchain, run_tool

FOLDER = ROOT / "build" / "library"
HEADER = CSRC / "include" / "hybridwebp.h"
ENCODER_HEADER = HEADER.with_name("hybridwebp_encode.h")
ABI_VERSION = 1  # Goes up when a program built against an older header would break.
PKG_CONFIG = """\
prefix={prefix}
libdir={libdir}
includedir=${{prefix}}/include

Name: hybridwebp
Description: The .hwebp picture format
Version: {version}
Cflags: -I${{includedir}}
Libs: -L${{libdir}} -lhybridwebp
Libs.private: -lm -pthread
"""


def library_objects(toolchain: Toolchain, decoder_only: bool = False) -> list[Path]:
    return toolchain.objects(
        release.models_as_c(release.models(), advisers=not decoder_only),
        without=NOT_FOR_DECODERS if decoder_only else NOT_FOR_LIBRARIES,
        public_flags=("-DHW_EXPORTS", "-DHW_BUILT_IN_MODELS"),
    )


def link_shared(toolchain: Toolchain, objects: list[Path], folder: Path, libdir: Path) -> Path:
    """Returns the file that programs link with. Only macOS records `libdir` in a library."""
    if toolchain.defines("_WIN32"):
        imports = folder / "libhybridwebp.dll.a"
        toolchain.link(objects, folder / "hybridwebp.dll", "-shared", f"-Wl,--out-implib,{imports}")
        return imports
    if toolchain.defines("__APPLE__"):
        name, alias = f"libhybridwebp.{ABI_VERSION}.dylib", folder / "libhybridwebp.dylib"
        flags = ["-dynamiclib", f"-Wl,-install_name,{libdir / name}"]
    else:
        name, alias = f"libhybridwebp.so.{ABI_VERSION}", folder / "libhybridwebp.so"
        flags = ["-shared", f"-Wl,-soname,{name}", "-Wl,--no-undefined"]
    toolchain.link(objects, folder / name, *flags, *shlex.split(os.environ.get("LDFLAGS", "")))
    alias.symlink_to(name)
    return alias


def link_static(toolchain: Toolchain, objects: list[Path], folder: Path) -> None:
    """As one object whose inner names are local, so that a program may link its own libwebp."""

    def binutil(name: str, *arguments: str | Path) -> None:
        command = shlex.split(os.environ.get(name.upper(), name))
        run_tool([*command, *arguments], f"Install binutils, or set {name.upper()}.")

    whole = folder / "hybridwebp.o"
    toolchain.run("-r", "-nostdlib", *objects, "-o", whole)
    if not toolchain.defines("__APPLE__"):  # Apple's linker has done it already.
        binutil("objcopy", "--localize-hidden", whole)
    binutil("ar", "rcs", folder / "libhybridwebp.a", whole)
    whole.unlink()


def build(toolchain: Toolchain, libdir: Path, decoder_only: bool) -> None:
    objects = library_objects(toolchain, decoder_only)
    shutil.rmtree(FOLDER, ignore_errors=True)
    link_shared(toolchain, objects, FOLDER, libdir)
    if not toolchain.defines("_WIN32"):  # Its object files have no hidden names to make local.
        link_static(toolchain, objects, FOLDER)


def staged(staging: str, path: Path) -> Path:
    """The folder that stands for `path`, made if need be."""
    (folder := Path(f"{staging}{path}")).mkdir(parents=True, exist_ok=True)
    return folder


def put(file: Path, folder: Path) -> None:
    target = folder / file.name
    target.unlink(missing_ok=True)  # Writing into it would crash the programs that use it now.
    shutil.copy(file, target, follow_symlinks=False)


def install(prefix: Path, libdir: Path, staging: str, decoder_only: bool) -> None:
    folder = partial(staged, staging)

    def escaped(path: Path) -> str:
        return str(path).replace(" ", r"\ ")

    for built in FOLDER.iterdir():
        put(built, folder(libdir))
    for header in (HEADER,) if decoder_only else (HEADER, ENCODER_HEADER):
        shutil.copy(header, folder(prefix / "include"))
    # Relative to the prefix if it can be, so that pkg-config can move the two together.
    inside = libdir.is_relative_to(prefix)
    description = PKG_CONFIG.format(
        prefix=escaped(prefix),
        libdir=escaped("${prefix}" / libdir.relative_to(prefix) if inside else libdir),
        version=release.version(),
    )
    (folder(libdir / "pkgconfig") / "hybridwebp.pc").write_text(description)
    release.copy_licences(folder(prefix / "share" / "doc" / "hybridwebp"))


def parse_places(parser: argparse.ArgumentParser) -> argparse.Namespace:
    def absolute(text: str) -> Path:
        return Path(text).expanduser().absolute()

    parser.add_argument("--prefix", type=absolute, required=True)
    parser.add_argument("--libdir", type=absolute, help="by default, lib in the prefix")
    parser.add_argument("--destdir", default="", help="goes before every installed path")
    parser.add_argument("--install", action="store_true")
    arguments = parser.parse_args()
    arguments.libdir = arguments.libdir or arguments.prefix / "lib"
    return arguments


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--decoder-only", action="store_true")
    libdir = (arguments := parse_places(parser)).libdir
    try:
        build(Toolchain.from_environment(), libdir, arguments.decoder_only)
        if arguments.install:
            install(arguments.prefix, libdir, arguments.destdir, arguments.decoder_only)
    except (BuildError, OSError) as error:
        raise SystemExit(f"error: {error}") from None


if __name__ == "__main__":
    main()
