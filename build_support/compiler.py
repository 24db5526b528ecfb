"""Compiles patched libwebp and csrc/, each file with the flags that it needs."""

import hashlib
import os
import shlex
import shutil
import subprocess
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from build_support import ROOT, BuildError, libwebp

CSRC = ROOT / "csrc"
LIBWEBP_FOLDERS = ("src/dec", "src/enc", "src/dsp", "src/utils", "sharpyuv")
FOREIGN_CPUS = ("_mips", "_msa")
WARNINGS = ("-Wall", "-Wextra")
# These come after the user's flags, so that nothing the user passes can change a decoded pixel.
FIXED_FLAGS = (
    "-std=gnu11",
    "-fno-fast-math",
    "-ffp-contract=off",
    "-fno-math-errno",
    "-fPIC",
    # Pillow loads its own libwebp into the same process.
    "-fvisibility=hidden",
    "-DWEBP_EXTERN=extern",
    # Puts a lock around the filling of libwebp's function tables.
    "-DWEBP_USE_THREAD",
)
# Code in these files runs only after a check of the processor.
X86_FILE_FLAGS = {"_sse41": ("-msse4.1",), "_avx2": ("-mavx2",)}


@dataclass(frozen=True)
class Toolchain:
    """A compiler command, and the flags that the user chose for it."""

    command: tuple[str, ...]
    flags: tuple[str, ...] = ("-O2",)
    warnings_are_errors: bool = False

    @classmethod
    def from_environment(cls) -> "Toolchain":
        command = os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc"
        flags = f"-O2 -DNDEBUG {os.environ.get('CFLAGS', '')} {os.environ.get('ARCHFLAGS', '')}"
        strict = bool(os.environ.get("HYBRIDWEBP_WERROR"))
        return cls(tuple(shlex.split(command)), tuple(shlex.split(flags)), strict)

    def run(self, *arguments: str | Path) -> str:
        if not shutil.which(self.command[0]):
            raise BuildError(
                f"The C compiler {self.command[0]!r} was not found. Install gcc or clang "
                "(on Debian: apt-get install build-essential), or set CC to the one you have."
            )
        command = [*self.command, *self.flags, *map(str, arguments)]
        result = subprocess.run(command, capture_output=True, text=True, check=False)
        if result.returncode:
            raise BuildError(f"{shlex.join(command)} failed:\n{result.stderr}")
        return result.stdout

    def objects(self, *programs: Path) -> list[Path]:
        """Object files of the whole codec, and of `programs`. Unchanged ones are reused."""
        macros = self.run("-dM", "-E", "-x", "c", os.devnull)
        x86 = "__x86_64__" in macros
        source = libwebp.patched_source()
        theirs = [
            path
            for folder in LIBWEBP_FOLDERS
            for path in sorted((source / folder).glob("*.c"))
            if not any(cpu in path.name for cpu in FOREIGN_CPUS)
        ]
        ours = [*sorted(CSRC.rglob("*.c")), *programs]
        common = [*FIXED_FLAGS, f"-I{CSRC}", "-isystem", str(source)]
        if x86:
            common += ["-mfpmath=sse", "-DWEBP_HAVE_SSE41"]
        strict = [*WARNINGS, *(["-Werror"] if self.warnings_are_errors else [])]
        our_headers = "".join(path.read_text() for path in sorted(CSRC.rglob("*.h")))
        hooks = (CSRC / "paper" / "hooks.h").read_text()
        folder = ROOT / "build" / "objects"
        folder.mkdir(exist_ok=True)

        def compile_file(path: Path, flags: list[str], headers: str) -> Path:
            for suffix, extra in X86_FILE_FLAGS.items():
                if x86 and path.stem.endswith(suffix):
                    flags = [*flags, *extra]
            recipe = repr((self.command, self.flags, macros, flags, headers, path.read_bytes()))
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

    def program(self, source: Path, target: Path, *link_flags: str) -> Path:
        """Links one C file with the whole codec."""
        target.parent.mkdir(parents=True, exist_ok=True)
        self.run(*self.objects(source), *link_flags, "-lm", "-pthread", "-o", target)
        return target
