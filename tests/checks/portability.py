"""Decodes the conformance files, and checks the kernels, under several compilers and processors."""

import hashlib
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import click

import hybridwebp
from build_support import ROOT
from build_support.compiler import Toolchain
from tests.checks import conformance_set, decoder_cases, native_tools

FOLDER = ROOT / "build" / "portability"


class Build(NamedTuple):
    compiler: str
    flags: tuple[str, ...]
    emulator: tuple[str, ...] = ()


BUILDS = {
    "gcc-O0": Build("gcc", ("-O0",)),
    "gcc-O3": Build("gcc", ("-O3", "-march=native")),
    "clang-O0": Build("clang", ("-O0",)),
    "clang-O3": Build("clang", ("-O3", "-march=native")),
    "aarch64": Build("aarch64-linux-gnu-gcc", ("-O2", "-static"), ("qemu-aarch64",)),
}


def fresh_hashes() -> dict[Path, str]:
    """Writes files with today's encoder, and hashes the samples that Python gets from them."""
    FOLDER.mkdir(parents=True, exist_ok=True)
    hashes = {}
    for name, data in decoder_cases.fresh_files():
        (path := FOLDER / f"fresh-{name}.hwebp").write_bytes(data)
        hashes[path] = hashlib.sha256(hybridwebp.decode_array(data)).hexdigest()
    for name, (data, jpeg) in decoder_cases.stored_jpegs().items():
        (path := FOLDER / f"fresh-{name}.hwebp").write_bytes(data)
        hashes[path] = hashlib.sha256(jpeg).hexdigest()
    return hashes


def outcomes(name: str, hashes: dict[Path, str]) -> Iterator[tuple[str, str]]:
    """Each check of one build, with what went wrong in it, or nothing."""
    build = BUILDS[name]
    toolchain = Toolchain((build.compiler,), build.flags, warnings_are_errors=True)
    folder = FOLDER / name

    def run(*command: str | Path) -> tuple[bytes, str]:
        result = subprocess.run([*build.emulator, *command], cwd=ROOT, capture_output=True)
        if result.returncode == 0:
            return result.stdout, ""
        said = (result.stderr or result.stdout).decode(errors="replace").strip()
        return b"", f"exit status {result.returncode}: {said}"

    decoder = native_tools.build(toolchain, folder, "write_pixels", "decode_file")
    for path, expected in hashes.items():
        for kernels in ("vector", "plain"):
            pixels, problem = run(decoder, kernels, path)
            if not problem and hashlib.sha256(pixels).hexdigest() != expected:
                problem = "the pixels differ"
            yield f"{path.name} with {kernels} kernels", problem
    for check in (["check_kernels"], ["check_lossless_kernels"], ["check_lanes", "lanes_avx2"]):
        yield check[0], run(native_tools.build(toolchain, folder, *check))[1]


@click.command(help=__doc__)
@click.argument("builds", nargs=-1, type=click.Choice(list(BUILDS)))
def main(builds: tuple[str, ...]) -> None:
    hashes = conformance_set.expected_hashes() | fresh_hashes()
    hashes |= conformance_set.expected_hashes(conformance_set.ANIMATIONS)
    all_passed = True
    for name in builds or BUILDS:
        results = list(outcomes(name, hashes))
        failures = [f"{name}: {check}: {problem}" for check, problem in results if problem]
        summary = f"{name}: {len(results) - len(failures)} passed, {len(failures)} failed"
        click.echo("\n".join([*failures, summary]))
        all_passed &= not failures
    raise SystemExit(0 if all_passed else 1)


if __name__ == "__main__":
    main()
