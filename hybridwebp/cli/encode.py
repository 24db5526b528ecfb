"""hybridwebp encode."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import click
from PIL import Image, _imaging

from hybridwebp import info
from hybridwebp.cli.batch import Batch, Product
from hybridwebp.cli.plan import SUFFIX, Direction, Task, plan
from hybridwebp.cli.shared_options import shared_options
from hybridwebp.cli.streams import read_input
from hybridwebp.codec.encoder import Encoder
from hybridwebp.codec.workers import thread_ceiling
from hybridwebp.format.header import MAX_SIDE
from hybridwebp.format.options import MAX_SAMPLES, MODELS, PROFILES, SOLVERS, Options, PaperOptions
from hybridwebp.picture.folders import picture_suffixes
from hybridwebp.picture.preparation import METADATA_CHOICES
from hybridwebp.picture.reading import read_picture


@contextmanager
def _format_pixel_limit() -> Iterator[int | None]:
    """Yields Pillow's pixel limit, and puts the format's own in its place."""
    usual, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, MAX_SIDE**2
    try:
        yield usual
    finally:
        Image.MAX_IMAGE_PIXELS = usual


def _hush_libtiff() -> None:
    """It prints its own line about a damaged file, under a made-up name, before ours."""
    with suppress(OSError, AttributeError):
        ctypes.CDLL(_imaging.__file__).TIFFSetErrorHandler(None)


@click.command("encode")
@click.option("-q", "--quality", type=float, help=f"0 to 100 (default: {Options.quality}).")
@click.option("--size", type=int, metavar="BYTES", help="Land at most 3% under this size.")
@click.option("--psnr", type=float, metavar="DB", help="Reach this PSNR with the smallest file.")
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
@shared_options
def command(
    paths: tuple[str, ...],
    output: str | None,
    overwrite: bool | None,
    threads: int | None,
    quiet: bool,
    metadata: str,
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
      hybridwebp encode photos/ -o small/
      hybridwebp encode - - < in.png > out.hwebp
    """
    encoder, ceiling = Encoder.of(**settings), thread_ceiling(threads)
    tasks = plan(paths, output, Direction("pictures", picture_suffixes, SUFFIX))

    def convert(task: Task, threads: int) -> Product:
        picture = read_picture(task.source or read_input(None), frame, metadata)
        data, notes = encoder.encode(picture, threads)
        facts, pixels = info(data), picture.image.width * picture.image.height
        if usual_limit and pixels > usual_limit:
            notes.append(f"decoding so large a picture will need --max-pixels {pixels}")
        line = "{width}x{height}, {bytes} bytes, {bpp:.3f} bits per pixel, quality {quality:g}"
        return Product(data, line.format_map(facts), notes)

    _hush_libtiff()
    parallel = encoder.engine.name == "native"
    with _format_pixel_limit() as usual_limit:
        Batch(convert, lambda _: overwrite is not False, ceiling, parallel, quiet).run(tasks)
