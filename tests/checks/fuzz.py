"""Fuzzes the decoders, and the JPEG parser, with libFuzzer under ASan and UBSan."""

import io
import itertools
import os
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click
from PIL import Image

import hybridwebp
from benchmarks.samples import sample
from build_support import ROOT
from build_support.compiler import CSRC, Toolchain
from tests.checks import conformance_set, native_tools
from tests.support import frames, jpegs
from tests.support.coding import as_asked, paper_tiles

FOLDER = ROOT / "build" / "fuzz"
FLAGS = ("-O1", "-g", "-DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION")
SANITIZERS = ("-fsanitize=fuzzer,address,undefined", "-fno-sanitize-recover=all")
COUNTERS = ("-fsanitize=fuzzer", "-fprofile-instr-generate", "-fcoverage-mapping")
LIMITS = ("-max_len=16384", "-timeout=25", "-malloc_limit_mb=256")
SETTINGS: list[dict[str, Any]] = [
    *(
        {**coder, "K": K, "quality": quality, "method": method}
        for coder in ({"profile": "paper"}, {"chroma": "420"}, {"chroma": "444", "tune": "psnr"})
        for K, quality, method in ((0, 95, 6), (4, 60, 4), (16, 10, 0))
    ),
    {"depth": 16, "cicp": (9, 16)},
    *(
        {"lossless": True, "method": method, "K": K}
        for method, K in ((0, 4), (4, 16), (4, 4), (6, 4))
    ),
    {"lossless": True, "depth": 16},
    {"profile": "paper", "model": "dct", "samples": 4},
    {"profile": "paper", "solver": "lagrangian", "rho": 2},
]


def small_pictures() -> Iterator[Image.Image]:
    face = sample("astronaut").crop((180, 80, 221, 127))
    face.info["dpi"] = (300, 200)
    letters = sample("page").crop((10, 10, 75, 43))
    yield from (face, letters, face.resize((1, 1)), Image.new("RGB", (64, 64), "teal"))
    # Few levels of alpha and many take different paths through libwebp's lossless decoder.
    yield Image.merge("RGBA", (*face.split(), face.convert("L")))
    yield Image.merge("LA", (letters, letters.point(lambda level: level & 192)))


def jpeg_seeds() -> Iterator[bytes]:
    yield from (*jpegs.modelled().values(), *jpegs.unmodelled().values())


def animation_seeds() -> Iterator[bytes]:
    yield from (path.read_bytes() for path in conformance_set.ANIMATIONS.glob("*.hwebp"))
    yield frames.encode(frames.with_alpha(frames.filmed(4, 40, 36)), quality=40)


def decoder_seeds() -> Iterator[bytes]:
    yield from (path.read_bytes() for path in conformance_set.expected_hashes())
    yield from (hybridwebp.encode(io.BytesIO(jpeg), lossless=True) for jpeg in jpeg_seeds())
    for picture, settings in itertools.product(small_pictures(), SETTINGS):
        yield as_asked(picture, **settings)
        if settings.get("profile") == "paper":
            with paper_tiles(1):
                tiled = hybridwebp.encode(picture, **settings)
            yield tiled


# Each target's seeds, and its sources.
TARGETS = {
    "decoder": (decoder_seeds, ("fuzz_decoder", "fuzz_mutator", "decode_file")),
    "animation": (animation_seeds, ("fuzz_decoder", "fuzz_mutator", "decode_file")),
    "jpeg": (jpeg_seeds, ("fuzz_jpeg", "decode_file")),
}


def build(target: str, folder: Path, flags: tuple[str, ...]) -> Path:
    toolchain = Toolchain(("clang",), FLAGS + flags, warnings_are_errors=True)
    _, sources = TARGETS[target]
    return native_tools.build(toolchain, folder, *sources, decoder_only=target != "jpeg")


def report_coverage(target: str, *inputs: Path) -> None:
    """Prints a table, and writes each source with its lines' counts."""
    folder = FOLDER / target / "coverage"
    program, raw, merged = build(target, folder, COUNTERS), folder / "raw", folder / "merged"
    variables = os.environ | {"LLVM_PROFILE_FILE": str(raw)}
    subprocess.run([program, "-runs=0", *inputs], cwd=ROOT, env=variables, check=True)
    subprocess.run(["llvm-profdata", "merge", raw, "-o", merged], check=True)
    sources = CSRC / target if target == "jpeg" else CSRC
    for command in (["show", f"-output-dir={folder}"], ["report", "-show-region-summary=false"]):
        subprocess.run(
            ["llvm-cov", *command, f"-instr-profile={merged}", program, sources], check=True
        )


def fuzz(target: str, seconds: int, coverage: bool) -> None:
    seeds, corpus, findings = (FOLDER / target / name for name in ("seeds", "corpus", "findings"))
    shutil.rmtree(seeds, ignore_errors=True)
    for folder in (seeds, corpus, findings):
        folder.mkdir(parents=True, exist_ok=True)
    make_seeds, _ = TARGETS[target]
    for number, seed in enumerate(make_seeds()):
        (seeds / str(number)).write_bytes(seed)
    fuzzer = build(target, FOLDER / target, SANITIZERS)
    options = [
        f"-max_total_time={seconds}",
        f"-artifact_prefix={findings}/",
        "-entropic_scale_per_exec_time=1",  # Or the slowest solver takes most of the time.
        "-verbosity=0",
        "-print_funcs=0",
        "-print_final_stats=1",
    ]
    click.echo(f"Fuzzing for {seconds} s; a failing input will be saved in {findings}")
    if status := subprocess.run([fuzzer, *LIMITS, *options, corpus, seeds], cwd=ROOT).returncode:
        raise SystemExit(status)
    if coverage:
        report_coverage(target, corpus, seeds)


@click.command(help=__doc__)
@click.argument("targets", nargs=-1, type=click.Choice(list(TARGETS)))
@click.option("--seconds", type=click.IntRange(min=1), required=True, help="For each target.")
@click.option("--coverage", is_flag=True, help="Then report which lines the corpus reaches.")
def main(targets: tuple[str, ...], seconds: int, coverage: bool) -> None:
    for target in targets or TARGETS:
        fuzz(target, seconds, coverage)


if __name__ == "__main__":
    main()
