"""Installs the MIME type, the gdk-pixbuf loader and the thumbnailer."""

import argparse
import shlex
import shutil
from pathlib import Path

from build_support import ROOT, BuildError, library, release
from build_support.compiler import WARNINGS, Toolchain, run_tool

SOURCES = ROOT / "desktop"
LOADER = ROOT / "build" / "desktop" / "libpixbufloader-hwebp.so"
SYSTEM_PREFIXES = Path("/usr"), Path("/usr/local")
CACHE_VARIABLE = "GDK_PIXBUF_MODULE_FILE"
REMEDY = "On Debian: apt-get install pkg-config libgdk-pixbuf-2.0-dev."
THUMBNAILER = """\
[Thumbnailer Entry]
TryExec={program}
Exec={command} -s %s %u %o
MimeType=image/x-hwebp;
"""


def gdk_pixbuf(*options: str) -> str:
    try:
        return run_tool(["pkg-config", *options, "gdk-pixbuf-2.0"], REMEDY).stdout.strip()
    except BuildError:
        raise BuildError(f"pkg-config does not find gdk-pixbuf. {REMEDY}") from None


def build(toolchain: Toolchain) -> None:
    """With the decoder inside, since thumbnailers run where few libraries can be seen."""
    flags = [*toolchain.fixed_flags(), *WARNINGS, *shlex.split(gdk_pixbuf("--cflags"))]
    flags += ["-Werror"] * toolchain.warnings_are_errors
    inputs: list[str | Path] = [
        *sorted(SOURCES.glob("*.c")),
        *library.library_objects(toolchain, decoder_only=True),
        *shlex.split(gdk_pixbuf("--libs")),
    ]
    # The program that loads it may have another libhybridwebp.
    toolchain.link(inputs, LOADER, *flags, "-shared", "-Wl,-Bsymbolic", "-Wl,--no-undefined")


def install(prefix: Path, libdir: Path, staging: str) -> None:
    """gdk-pixbuf looks in one folder, so any prefix but the system's needs a cache of its own."""
    usual, query = (
        gdk_pixbuf(f"--variable=gdk_pixbuf_{name}") for name in ("moduledir", "query_loaders")
    )
    is_system = prefix in SYSTEM_PREFIXES
    loaders = Path(usual) if is_system else libdir.joinpath(*Path(usual).parts[-3:])
    cache = loaders.with_name("loaders.cache")
    program = shutil.which("gdk-pixbuf-thumbnailer") or "gdk-pixbuf-thumbnailer"
    command = [program] if is_system else ["env", f"{CACHE_VARIABLE}={cache}", program]
    library.put(LOADER, library.staged(staging, loaders))
    share = library.staged(staging, prefix / "share")
    library.put(SOURCES / "hybridwebp.xml", library.staged("", share / "mime" / "packages"))
    (library.staged("", share / "thumbnailers") / "hybridwebp.thumbnailer").write_text(
        THUMBNAILER.format(program=program, command=shlex.join(command))
    )
    release.copy_licences(library.staged("", share / "doc" / "hybridwebp"))
    if staging:  # A package's own scripts update the caches.
        return
    run_tool(["update-mime-database", share / "mime"], "Install shared-mime-info.")
    if is_system:
        run_tool([query, "--update-cache"], REMEDY)
    else:
        every = [*sorted(Path(usual).glob("*.so")), loaders / LOADER.name]
        cache.write_text(run_tool([query, *every], REMEDY).stdout)
        print(f"Viewers will need {CACHE_VARIABLE}={shlex.quote(str(cache))}")


def main() -> None:
    arguments = library.parse_places(argparse.ArgumentParser(description=__doc__))
    try:
        build(Toolchain.from_environment())
        if arguments.install:
            install(arguments.prefix, arguments.libdir, arguments.destdir)
    except (BuildError, OSError) as error:
        raise SystemExit(f"error: {error}") from None


if __name__ == "__main__":
    main()
