"""Compiles patched libwebp and csrc/, each file with the flags that it needs."""

import hashlib
import os
import shlex
import shutil
import subprocess
import sysconfig
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from build_support import ROOT, BuildError, libwebp

CSRC = ROOT / "csrc"
LIBWEBP_FOLDERS = ("src/dec", "src/enc", "src/dsp", "src/utils", "sharpyuv")
FOREIGN_CPUS = ("_mips", "_msa")
# A file that has one of these in its path is of no use to a decoder.
ENCODER_WORDS = frozenset(("encoder", "enc", "encode", "sharpyuv", "cost", "ssim", "writer"))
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
# The vectoriser of gcc 12.2 can fuse a multiply and an add even with contraction off.
X86_FLAGS = ("-mfpmath=sse", "-mno-fma", "-mno-fma4", "-mno-avx512f", "-DWEBP_HAVE_SSE41")
# Code in these files runs only after a check of the processor.
X86_FILE_FLAGS = {"_sse41": ("-msse4.1",), "_avx2": ("-mavx2",)}
# On a link line, these add start-up code that flushes tiny floats to zero in the whole process.
FAST_MATH_LINK_FLAGS = ("-Ofast", "-ffast-math", "-funsafe-math-optimizations", "-mdaz-ftz")


def _run(command: Sequence[str]) -> subprocess.CompletedProcess[str]:
    if not shutil.which(command[0]):
        raise BuildError(
            f"The C compiler {command[0]!r} was not found. Install gcc or clang "
            "(on Debian: apt-get install build-essential), or set CC to the one you have."
        )
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode:
        raise BuildError(f"{shlex.join(command)} failed:\n{result.stderr}")
    return result


def _only_encodes(path: Path) -> bool:
    return not ENCODER_WORDS.isdisjoint([*path.parent.parts, *path.stem.split("_")])


def exact_linker(command: Sequence[str]) -> list[str]:
    """The link command, without the flags that would switch on flush-to-zero."""
    kept = [word for word in command if word not in FAST_MATH_LINK_FLAGS]
    # A wrapper or a response file can hide such a flag, so ask what would be linked.
    if "crtfastmath" in _run([*kept, "-###", os.devnull]).stderr:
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
        flags = f"-O3 -DNDEBUG {os.environ.get('CFLAGS', '')} {os.environ.get('ARCHFLAGS', '')}"
        strict = bool(os.environ.get("HYBRIDWEBP_WERROR"))
        return cls(tuple(shlex.split(command)), tuple(shlex.split(flags)), strict)

    def run(self, *arguments: str | Path) -> str:
        return _run([*self.command, *self.flags, *map(str, arguments)]).stdout

    @cached_property
    def macros(self) -> str:
        """What the compiler defines by itself, which tells its version and its target."""
        return self.run("-dM", "-E", "-x", "c", os.devnull)

    @property
    def targets_x86(self) -> bool:
        return "__x86_64__" in self.macros

    def fixed_flags(self) -> list[str]:
        return [
            *FIXED_FLAGS,
            *(X86_FLAGS if self.targets_x86 else ()),
            f"-I{CSRC}",
            f"-I{CSRC / 'include'}",
        ]

    def objects(self, *programs: Path, decoder_only: bool = False) -> list[Path]:
        """Object files of the codec, and of `programs`. Unchanged ones are reused."""
        common = self.fixed_flags()
        source = libwebp.patched_source()
        theirs = [
            path
            for folder in LIBWEBP_FOLDERS
            for path in sorted((source / folder).glob("*.c"))
            if not any(cpu in path.name for cpu in FOREIGN_CPUS)
        ]
        ours = sorted(CSRC.rglob("*.c"))
        if decoder_only:
            theirs = [path for path in theirs if not _only_encodes(path.relative_to(source))]
            ours = [path for path in ours if not _only_encodes(path.relative_to(CSRC))]
        ours += programs
        common += ["-isystem", str(source)]
        strict = [*WARNINGS, *(["-Werror"] if self.warnings_are_errors else [])]
        beside = {header for path in programs for header in path.parent.glob("*.h")}
        our_headers = "".join(path.read_text() for path in sorted({*CSRC.rglob("*.h"), *beside}))
        hooks = (CSRC / "paper" / "hooks.h").read_text()
        folder = ROOT / "build" / "objects"
        folder.mkdir(exist_ok=True)

        def compile_file(path: Path, flags: list[str], headers: str) -> Path:
            for suffix, extra in X86_FILE_FLAGS.items():
                if self.targets_x86 and path.stem.endswith(suffix):
                    flags = [*flags, *extra]
            recipe = repr((self.command, self.flags, self.macros, flags, headers, path.read_text()))
            target = folder / f"{path.stem}-{hashlib.sha256(recipe.encode()).hexdigest()[:16]}.o"
            if not target.exists():
                partial = target.with_suffix(f".{os.getpid()}")
                self.run(*flags, "-c", path, "-o", partial)
                partial.replace(target)
            return target

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            jobs = [pool.submit(compile_file, path, common + strict, our_headers) for path in ours]
            jobs += [pool.submit(compile_file, path, common, hooks) for path in theirs]
            return [job.result() for job in jobs]

    def link(self, objects: Sequence[Path], target: Path, *link_flags: str) -> Path:
        target.parent.mkdir(parents=True, exist_ok=True)
        linker = exact_linker([*self.command, *self.flags, *link_flags])
        _run([*linker, *map(str, objects), "-lm", "-pthread", "-o", str(target)])
        return target

    def program(self, source: Path, target: Path, *link_flags: str) -> Path:
        """Links one C file with the whole codec."""
        return self.link(self.objects(source), target, *link_flags)
