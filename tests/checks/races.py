"""Runs threaded encodes and decodes of each coder under ThreadSanitizer."""

import io
import subprocess
from collections.abc import Iterator

import click
import numpy as np
from PIL import Image

import hybridwebp
from benchmarks.samples import sample
from build_support import ROOT
from build_support.compiler import Toolchain
from tests.checks import conformance_set, native_tools
from tests.support import frames
from tests.support.coding import paper_tiles
from tests.support.jpegs import jpeg

FOLDER = ROOT / "build" / "races"
FLAGS = ("-O1", "-g", "-fsanitize=thread")


def files() -> Iterator[tuple[str, bytes]]:
    photo = sample("astronaut").crop((0, 0, 500, 400))
    translucent = Image.merge("RGBA", (*photo.split(), photo.convert("L")))
    # A megapixel and more has several lossless tiles, of alpha or of colour.
    large = translucent.resize((1100, 1000))
    deep = np.asarray(large.convert("LA")) * np.uint16(257)
    yield "graph", hybridwebp.encode(photo, chroma="420")
    yield "graph-444", hybridwebp.encode(photo, chroma="444", method=6, quality=40)
    yield "graph-alpha", hybridwebp.encode(large, method=0)
    yield "graph-deep-alpha", hybridwebp.encode(deep, depth=16, method=0)
    yield "lossless", hybridwebp.encode(large.convert("RGB"), lossless=True)
    yield "lossless-drawn", hybridwebp.encode(large.quantize(8), lossless=True)
    yield (
        "lossless-patterns",
        hybridwebp.encode(large.quantize(40).resize((1500, 1400)), lossless=True),
    )
    filmed = frames.with_alpha(frames.filmed(3, 400, 330))
    yield "frames", frames.encode(filmed, method=0)
    yield (
        "frames-lossless",
        frames.encode(filmed[..., 2:] * np.uint16(257), lossless=True, method=0),
    )
    with paper_tiles(6):
        yield "paper", hybridwebp.encode(translucent, profile="paper")
    yield "jpeg", hybridwebp.encode(io.BytesIO(jpeg(photo.resize((1500, 1400)))), lossless=True)
    yield "format-1", (conformance_set.FOLDER / "graph-tiles-alpha.hwebp").read_bytes()


@click.command(help=__doc__)
def main() -> None:
    toolchain = Toolchain(("clang",), FLAGS, warnings_are_errors=True)
    program = native_tools.build(
        toolchain, FOLDER, "check_races", "decode_file", decoder_only=False
    )
    failures = 0
    for name, data in files():
        path = FOLDER / f"{name}.hwebp"
        path.write_bytes(data)
        failed = subprocess.run([program, path], cwd=ROOT).returncode != 0
        click.echo(f"{name}: {'failed' if failed else 'passed'}")
        failures += failed
    raise SystemExit(1 if failures else 0)


if __name__ == "__main__":
    main()
