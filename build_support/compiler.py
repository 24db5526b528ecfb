"""Compiles patched libwebp and csrc/, each file with the flags that it needs."""

import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sysconfig
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path

from build_support import ROOT, BuildError, libwebp

CSRC = ROOT / "csrc"
INCLUDE_FOLDERS = (CSRC, CSRC / "include")
PUBLIC_FUNCTIONS = CSRC / "library"
LIBWEBP_FOLDERS = ("src/dec", "src/enc", "src/dsp", "src/utils", "sharpyuv")
FOREIGN_CPUS = ("_mips", "_msa")
# The folders of ours that a build leaves out.
NOT_FOR_LIBRARIES = ("research",)
NOT_FOR_DECODERS = ("research", "encoder")
# libwebp's dsp/ and utils/ serve both directions, so there the words of a file's name count too.
LIBWEBP_ENCODER = {"enc", "encode", "sharpyuv", "cost", "ssim", "writer"}
WARNINGS = ("-Wall", "-Wextra")
# These come after the user's flags, so that nothing the user passes can change a decoded pixel.
FIXED_FLAGS = (
    "-std=gnu11",
    "-fno-fast-math",
    "-ffp-contract=off",
    "-fno-math-errno",
    "-fno-lto",  # It would make the code at link time, under other flags than these.
    "-fPIC",
    # Pillow loads its own libwebp into the same process.
    "-fvisibility=hidden",
    "-DWEBP_EXTERN=extern",
    # Puts a lock around the filling of libwebp's function tables.
    "-DWEBP_USE_THREAD",
)
NOT_FOR_WEBASSEMBLY = ("-fPIC", "-DWEBP_USE_THREAD")
# The vectoriser of gcc 12.2 can fuse a multiply and an add even with contraction off.
X86_FLAGS = ("-mfpmath=sse", "-mno-fma", "-mno-fma4", "-mno-avx512f", "-DWEBP_HAVE_SSE41")
# Code in files whose names end like this runs only after a check of the processor.
X86_FILE_FLAGS = {"sse41": ("-msse4.1",), "avx2": ("-mavx2",)}
# On a link line, these add start-up code that flushes tiny floats to zero in the whole process.
FAST_MATH_LINK_FLAGS = ("-Ofast", "-ffast-math", "-funsafe-math-optimizations", "-mdaz-ftz")
GET_A_COMPILER = (
    "Install gcc or clang (on Debian: apt-get install build-essential), "
    "or set CC to the one you have."
)


def run_tool(
    words: Sequence[str | Path], remedy: str = GET_A_COMPILER
) -> subprocess.CompletedProcess[str]:
    command = [str(word) for word in words]
    if not shutil.which(command[0]):
        raise BuildError(f"The program {command[0]!r} was not found. {remedy}")
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode:
        raise BuildError(f"{shlex.join(command)} failed:\n{result.stderr}")
    return result


def _is_libwebp_encoder(path: Path) -> bool:
    return not LIBWEBP_ENCODER.isdisjoint([path.parent.name, *path.stem.split("_")])


def _with_headers(source: Path, read: Callable[[Path], str]) -> list[str]:
    """The text of a file of ours, and of each of our headers that it may include."""
    found = [source]
    for path in found:
        for name in re.findall(r'^ *# *include "(.+)"', read(path), re.MULTILINE):
            headers = ((folder / name).resolve() for folder in (path.parent, *INCLUDE_FOLDERS))
            found += [header for header in headers if header not in found and header.is_file()]
    return [read(path) for path in found]


def _architectures() -> str:
    """Apple's -arch options. As in setuptools, Python's own hold unless ARCHFLAGS is set."""
    pythons_own = re.findall(r"-arch \S+", sysconfig.get_config_var("CFLAGS") or "")
    return os.environ.get("ARCHFLAGS", " ".join(pythons_own))


def exact_linker(command: Sequence[str]) -> list[str]:
    """The link command, without the flags that would switch on flush-to-zero."""
    kept = [word for word in command if word not in FAST_MATH_LINK_FLAGS]
    # A wrapper or a response file can hide such a flag, so ask what would be linked.
    if "crtfastmath" in run_tool([*kept, "-###", os.devnull]).stderr:
        raise BuildError(
            f"{shlex.join(kept)} links fast-math start-up code, which would change decoded "
            "pixels. Remove the fast-math option from CC, CFLAGS and LDFLAGS."
        )
    return kept


@dataclass(frozen=True)
class Toolchain:
    """A compiler command, and the flags that the user chose for it."""

    command: tuple[str, ...]
    flags: tuple[str, ...] = ("-O2",)
    warnings_are_errors: bool = False

    @classmethod
    def from_environment(cls) -> "Toolchain":
        command = os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc"
        flags = f"-O3 -DNDEBUG {os.environ.get('CFLAGS', '')} {_architectures()}"
        strict = bool(os.environ.get("HYBRIDWEBP_WERROR"))
        return cls(tuple(shlex.split(command)), tuple(shlex.split(flags)), strict)

    def run(self, *arguments: str | Path) -> str:
        return run_tool([*self.command, *self.flags, *arguments]).stdout

    @cached_property
    def slices(self) -> list["Toolchain"]:
        """One toolchain for each processor of a universal macOS build; otherwise just this."""
        places = [at for at, flag in enumerate(self.flags) if flag == "-arch"]
        if len(places) < 2:
            return [self]
        rest = [flag for at, flag in enumerate(self.flags) if not {at, at - 1} & {*places}]
        return [replace(self, flags=(*rest, *self.flags[at : at + 2])) for at in places]

    @cached_property
    def macros(self) -> str:
        """What the compiler defines by itself, which tells its version and its targets."""
        return "".join(each.run("-dM", "-E", "-x", "c", os.devnull) for each in self.slices)

    def defines(self, macro: str) -> bool:
        return f"#define {macro} " in self.macros

    def for_x86(self, flags: Sequence[str]) -> list[str]:
        """The flags, in a form that reaches only the code for x86-64."""
        if not self.defines("__x86_64__"):
            return []
        prefix = ("-Xarch_x86_64",) if len(self.slices) > 1 else ()
        return [word for flag in flags for word in (*prefix, flag)]

    def fixed_flags(self) -> list[str]:
        unwanted = NOT_FOR_WEBASSEMBLY if self.defines("__wasm__") else ()
        return [
            *(flag for flag in FIXED_FLAGS if flag not in unwanted),
            *self.for_x86(X86_FLAGS),
            *(f"-I{folder}" for folder in INCLUDE_FOLDERS),
        ]

    def vector_flags(self, source: Path) -> list[str]:
        return self.for_x86(X86_FILE_FLAGS.get(source.stem.rpartition("_")[2], ()))

    def objects(
        self,
        *programs: Path,
        without: Sequence[str] = (),
        public_flags: Sequence[str] = (),
    ) -> list[Path]:
        """Object files of csrc/ `without` some folders, and of `programs`. Old ones are reused.

        Only the folder of public functions gets `public_flags`, so that builds share all others.
        """
        source = libwebp.patched_source()
        theirs = [
            path
            for folder in LIBWEBP_FOLDERS
            for path in sorted((source / folder).glob("*.c"))
            if not any(cpu in path.name for cpu in FOREIGN_CPUS)
        ]
        ours = [
            path
            for path in sorted(CSRC.rglob("*.c"))
            if {*without}.isdisjoint(path.relative_to(CSRC).parts)
        ]
        if "encoder" in without:
            theirs = [path for path in theirs if not _is_libwebp_encoder(path)]
        common = [*self.fixed_flags(), "-isystem", str(source)]
        strict = [*common, *WARNINGS, *(["-Werror"] if self.warnings_are_errors else [])]
        read = cache(Path.read_text)
        hooks = "".join(map(read, sorted(CSRC.rglob("hooks.h"))))
        folder = ROOT / "build" / "objects"
        folder.mkdir(exist_ok=True)

        def compile_file(path: Path, flags: list[str], *texts: str) -> Path:
            flags = [*flags, *self.vector_flags(path)]
            flags += public_flags if path.is_relative_to(PUBLIC_FUNCTIONS) else ()
            recipe = repr((self.command, self.flags, self.macros, flags, *texts))
            target = folder / f"{path.stem}-{hashlib.sha256(recipe.encode()).hexdigest()[:16]}.o"
            if not target.exists():
                partial = target.with_suffix(f".{os.getpid()}.o")
                self.run(*flags, "-c", path, "-o", partial)
                partial.replace(target)
            return target

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            jobs = [
                pool.submit(compile_file, path, strict, *_with_headers(path, read))
                for path in (*ours, *programs)
            ]
            jobs += [pool.submit(compile_file, path, common, hooks, read(path)) for path in theirs]
            return [job.result() for job in jobs]

    def link(self, objects: Sequence[str | Path], target: Path, *link_flags: str) -> Path:
        target.parent.mkdir(parents=True, exist_ok=True)
        linker = exact_linker([*self.command, *self.flags, *link_flags])
        run_tool([*linker, *objects, "-lm", "-pthread", "-o", target])
        return target
