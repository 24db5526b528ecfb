"""hybridwebp encode."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import click

from hybridwebp import info
from hybridwebp.cli.batch import Batch, Product
from hybridwebp.cli.cwebp import CwebpAwareCommand
from hybridwebp.cli.input_limits import reading_large_pictures
from hybridwebp.cli.numbers import fit_option, numbers
from hybridwebp.cli.plan import SUFFIX, Direction, Task, plan
from hybridwebp.cli.shared_options import scheduler_option, shared_options
from hybridwebp.cli.streams import File, for_workers, read_input
from hybridwebp.codec.encoder import Encoder
from hybridwebp.codec.workers import thread_ceiling
from hybridwebp.errors import DecodeError
from hybridwebp.format.header import MAGIC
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
from hybridwebp.picture.wishes import DEPTHS, METADATA_CHOICES


def _summary(facts: dict[str, Any], input_size: int) -> str:
    rate = "lossless" if facts["lossless"] else f"quality {facts['quality']:g}"
    size = "{width}x{height}" + ", {frames} frames" * (facts["frames"] > 1)
    line: str = (size + ", {bytes} bytes, {bpp:.3f} bits per pixel, ").format_map(facts) + rate
    if facts["holds"] == "jpeg":
        how = "" if facts["modelled"] else ", stored as bytes and not modelled"
        line += f", the whole JPEG file{how}"
    if 0 < input_size < facts["bytes"]:
        line += f"; larger than the input's {input_size} bytes"
    return line


def _note_misleading_name(target: File, notes: list[str]) -> None:
    suffix = target.suffix.lower() if target else SUFFIX
    if suffix != SUFFIX and suffix in picture_suffixes():
        notes.append(f"{target} is named like another format, but holds {SUFFIX} data")


def encode_file(
    encoder: Encoder, frame: int | None, decoding_limit: int | None, task: Task, threads: int
) -> Product:
    source = task.source or read_input(None)
    data, notes, omitted, attachments = encoder.encode_file(
        source, task.page if frame is None else frame, threads
    )
    facts = info(data)
    if decoding_limit and (pixels := facts["width"] * facts["height"]) > decoding_limit:
        notes.append(f"decoding so large a picture will need --max-pixels {pixels}")
    _note_misleading_name(task.target, notes)
    input_size = len(source) if isinstance(source, bytes) else source.stat().st_size
    input_size //= task.pages
    return Product(data, input_size, _summary(facts, input_size), notes, omitted + attachments)


def _objection(_source: File, target: Path) -> str | None:
    """Only a lossy file can be taken for an earlier try."""
    with target.open("rb") as file, suppress(DecodeError):
        if not (start := file.read(len(MAGIC))):
            return None
        if start == MAGIC:
            return "it exists, and is lossless" if info(start + file.read())["lossless"] else None
    return f"it exists, and is not a lossy {SUFFIX} file"


def _frame(
    _context: click.Context, _option: click.Parameter, given: str | None
) -> int | str | None:
    try:
        return given if given is None or given == "all" else int(given)
    except ValueError:
        raise click.BadParameter(f"{given!r} is neither a number nor all") from None


@click.command("encode", cls=CwebpAwareCommand)
@click.option("-q", "--quality", type=float, help=f"0 to 100 (default: {Options.quality}).")
@click.option("--size", type=int, metavar="BYTES", help="Land at most 3% under this size.")
@click.option("--psnr", type=float, metavar="DB", help="Reach this PSNR with the smallest file.")
@click.option(
    "--lossless", is_flag=True, help="Keep every sample and all metadata, and a JPEG byte for byte."
)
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
    help="Bits that the file decodes to (default: the source's).",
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
@click.option("--grain", is_flag=True, help="Put back noise like that which coding removes.")
@click.option("--alpha-quality", type=int, help="0 to 100 (default: 100, which is lossless).")
@click.option("--exact", is_flag=True, help="Keep the colour under transparent pixels.")
@click.option(
    "--metadata",
    type=click.Choice(METADATA_CHOICES),
    help="all adds EXIF and XMP; none converts to sRGB (default: all if lossless, else icc).",
)
@click.option(
    "--frame",
    metavar="N|all",
    callback=_frame,
    help="The one frame or page to take, from 0. all gives each page a file.",
)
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
@fit_option
@scheduler_option
@shared_options
def command(
    paths: tuple[str, ...],
    output: str | None,
    overwrite: bool | None,
    threads: int | None,
    quiet: bool,
    frame: int | str | None,
    scheduler: str | None,
    **settings: Any,
) -> None:
    """Encode pictures as .hwebp files.

    An INPUT is a picture, a folder of them, or - for standard input. With no OUTPUT, in.png
    becomes in.hwebp. An animated GIF, PNG, WebP or AVIF is taken whole.

    \b
    Examples:
      hybridwebp encode in.png out.hwebp -q 80
      hybridwebp encode photo.jpg --size 50000 --metadata all
      hybridwebp encode photo.jpg --lossless
      hybridwebp encode photo.jpg web.hwebp --fit 1600x1600
      hybridwebp encode photos/ -o small/
      hybridwebp encode - - < in.png > out.hwebp
    """
    if scheduler and settings["model_file"]:
        settings["model_file"] = for_workers(settings["model_file"])
    encoder, ceiling = Encoder.of(**settings), thread_ceiling(threads)
    if scheduler:
        paths, output = tuple(map(for_workers, paths)), output and for_workers(output)
    planned = plan(paths, output, Direction("pictures", picture_suffixes, SUFFIX), frame == "all")
    chosen = frame if isinstance(frame, int) else None
    with reading_large_pictures() as usual_limit:
        batch = Batch(
            partial(encode_file, encoder, chosen, usual_limit), _objection, overwrite, quiet
        )
        batch.run(planned, ceiling, encoder.engine.name == "native", scheduler)
