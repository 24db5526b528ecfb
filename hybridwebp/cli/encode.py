"""hybridwebp encode."""

import ctypes
import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import click
from PIL import Image, _imaging

from hybridwebp import info
from hybridwebp.cli.batch import Batch, Product
from hybridwebp.cli.cwebp import CwebpAwareCommand
from hybridwebp.cli.numbers import numbers
from hybridwebp.cli.plan import SUFFIX, Direction, Task, plan
from hybridwebp.cli.shared_options import shared_options
from hybridwebp.cli.streams import File, read_input
from hybridwebp.codec.encoder import Encoder
from hybridwebp.codec.workers import thread_ceiling
from hybridwebp.format.options import (
    CHROMAS,
    MAX_SAMPLES,
    MODELS,
    PROFILES,
    SOLVERS,
    TUNES,
    Options,
    PaperOptions,
)
from hybridwebp.picture.folders import picture_suffixes
from hybridwebp.picture.reading import read_picture
from hybridwebp.picture.wishes import DEPTHS, METADATA_CHOICES

INPUT_PIXELS = 1 << 28  # Pillow refuses twice this, which would take 8 GB to encode.


@contextmanager
def _raised_pixel_limit() -> Iterator[int | None]:
    """Yields Pillow's pixel limit, and puts a larger one in its place."""
    usual, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, INPUT_PIXELS
    try:
        yield usual
    finally:
        Image.MAX_IMAGE_PIXELS = usual


def _hush_libtiff() -> None:
    """It prints its own line about a damaged file, under a made-up name, before ours."""
    with suppress(OSError, AttributeError):
        ctypes.CDLL(_imaging.__file__).TIFFSetErrorHandler(None)


def _summary(facts: dict[str, Any], input_size: int) -> str:
    rate = "lossless" if facts["lossless"] else f"quality {facts['quality']:g}"
    line = "{width}x{height}, {bytes} bytes, {bpp:.3f} bits per pixel, ".format_map(facts) + rate
    if 0 < input_size < facts["bytes"]:
        line += f"; larger than the input's {input_size} bytes"
    return line


def _note_misleading_name(target: File, notes: list[str]) -> None:
    suffix = target.suffix.lower() if target else SUFFIX
    if suffix != SUFFIX and suffix in picture_suffixes():
        notes.append(f"{target} is named like another format, but holds {SUFFIX} data")


@click.command("encode", cls=CwebpAwareCommand)
@click.option("-q", "--quality", type=float, help=f"0 to 100 (default: {Options.quality}).")
@click.option("--size", type=int, metavar="BYTES", help="Land at most 3% under this size.")
@click.option("--psnr", type=float, metavar="DB", help="Reach this PSNR with the smallest file.")
@click.option("--lossless", is_flag=True, help="Keep every sample exactly.")
@click.option(
    "-m", "--method", type=int, help=f"0 (fast) to 6 (small) (default: {Options.method})."
)
@click.option(
    "-K",
    "--K",
    "K",
    type=int,
    help=f"Basis vectors kept from the model, 0 (KLT) to 16 (default: {Options.K}).",
)
@click.option("--profile", type=click.Choice(PROFILES), help=f"(default: {Options.profile})")
@click.option(
    "--tune", type=click.Choice(TUNES), help=f"What to spend bits on (default: {Options.tune})."
)
@click.option(
    "--chroma", type=click.Choice(CHROMAS), help=f"Colour resolution (default: {Options.chroma})."
)
@click.option(
    "--depth",
    type=click.Choice(DEPTHS),
    help="Bits that the file decodes to (default: 16 for HDR, the source's if lossless, else 8).",
)
@click.option(
    "--model", type=click.Choice(MODELS), help=f"paper: the model (default: {PaperOptions.model})."
)
@click.option(
    "--samples",
    type=int,
    help=f"paper: blocks to learn from, 1 to {MAX_SAMPLES} (default: {PaperOptions.samples}).",
)
@click.option(
    "--solver",
    type=click.Choice(SOLVERS),
    help=f"paper: the solver (default: {PaperOptions.solver}).",
)
@click.option("--rho", type=float, help=f"paper: lasso weight (default: {PaperOptions.rho:g}).")
@click.option("--sharp-yuv", is_flag=True, help="Slower conversion that keeps colour edges sharp.")
@click.option("--alpha-quality", type=int, help="0 to 100 (default: 100, which is lossless).")
@click.option("--exact", is_flag=True, help="Keep the colour under transparent pixels.")
@click.option(
    "--metadata",
    type=click.Choice(METADATA_CHOICES),
    default="icc",
    help="all adds EXIF and XMP; none converts to sRGB (default: icc).",
)
@click.option("--frame", type=int, metavar="N", help="The frame or page to take, from 0.")
@click.option(
    "--crop",
    **numbers("X,Y,W,H", ",", "0,0,640,480"),
    help="Take this rectangle of the upright picture.",
)
@click.option(
    "--resize",
    **numbers("WxH", "x", "800x0"),
    help="Scale, after any crop. A 0 keeps the aspect ratio.",
)
@shared_options
def command(
    paths: tuple[str, ...],
    output: str | None,
    overwrite: bool | None,
    threads: int | None,
    quiet: bool,
    frame: int | None,
    **settings: Any,
) -> None:
    """Encode pictures as .hwebp files.

    An INPUT is a picture, a folder of them, or - for standard input. With no OUTPUT, in.png
    becomes in.hwebp.

    \b
    Examples:
      hybridwebp encode in.png out.hwebp -q 80
      hybridwebp encode photo.jpg --size 50000 --metadata all
      hybridwebp encode scan.tif --lossless
      hybridwebp encode photo.jpg web.hwebp --resize 1600x0
      hybridwebp encode photos/ -o small/
      hybridwebp encode - - < in.png > out.hwebp
    """
    encoder, ceiling = Encoder.of(**settings), thread_ceiling(threads)
    tasks = plan(paths, output, Direction("pictures", picture_suffixes, SUFFIX))

    def convert(task: Task, threads: int) -> Product:
        source = task.source or read_input(None)
        picture = read_picture(source, frame, **vars(encoder.wishes))
        data, notes = encoder.encode(picture, threads)
        facts, pixels = info(data), math.prod(picture.size)
        if usual_limit and pixels > usual_limit:
            notes.append(f"decoding so large a picture will need --max-pixels {pixels}")
        _note_misleading_name(task.target, notes)
        input_size = len(source) if isinstance(source, bytes) else source.stat().st_size
        return Product(data, _summary(facts, input_size), notes)

    _hush_libtiff()
    parallel = encoder.engine.name == "native"
    with _raised_pixel_limit() as usual_limit:
        Batch(convert, lambda _: overwrite is not False, ceiling, parallel, quiet).run(tasks)
