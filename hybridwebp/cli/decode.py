"""hybridwebp decode."""

from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path

import click
from PIL import Image

from hybridwebp.cli.batch import Batch, Product
from hybridwebp.cli.cwebp import CwebpAwareCommand
from hybridwebp.cli.input_limits import reading_large_pictures
from hybridwebp.cli.numbers import fit_option
from hybridwebp.cli.plan import HWEBP_FILES, SUFFIX, Task, plan
from hybridwebp.cli.shared_options import shared_options
from hybridwebp.cli.streams import File, read_input
from hybridwebp.codec.decoder import decode_jpeg, decode_picture
from hybridwebp.codec.engine_choice import EngineArgument, choose_engine
from hybridwebp.codec.workers import thread_ceiling
from hybridwebp.errors import OptionError
from hybridwebp.format.header import starts_like_stored_jpeg
from hybridwebp.format.options import check_number
from hybridwebp.picture.animation import check_frame
from hybridwebp.picture.export import FORMATS, export, turned_upright
from hybridwebp.picture.geometry import Size
from hybridwebp.picture.output import is_namesake, length_of

DEFAULT_FORMAT, JPEG_FORMAT = "png", "jpg"
NETPBM_KINDS = (("ppm", "pnm"), ("pgm", "pnm"))


@dataclass(frozen=True)
class Decoder:
    """Checked settings, ready for any number of files."""

    engine: EngineArgument
    model_file: str | None
    max_pixels: int | None
    chosen_format: str | None
    quality: int | None
    fit: Size | None
    frame: int | None = None

    def format_of(self, target: File, default: str) -> str:
        suffix = target.suffix[1:].lower() if target else ""
        name = self.chosen_format or suffix or default
        if name not in FORMATS:
            raise OptionError(f"{target}: cannot write .{name}; use one of {', '.join(FORMATS)}")
        if suffix and _contradicts(name, suffix):
            raise OptionError(f"{target}: its extension contradicts --format {name}")
        if self.quality is not None and not FORMATS[name].has_quality:
            lossy = ", ".join(name for name, each in FORMATS.items() if each.has_quality)
            raise OptionError(f"--quality does not apply to {name}, but only to {lossy}")
        return name

    def __call__(self, task: Task, threads: int) -> Product:
        encoded = read_input(task.source)
        holds_jpeg = starts_like_stored_jpeg(encoded)
        name = self.format_of(task.target, JPEG_FORMAT if holds_jpeg else DEFAULT_FORMAT)
        if holds_jpeg:
            check_frame(self.frame or 0, 1)
        if holds_jpeg and FORMATS[name].family == "jpeg" and self.quality is None and not self.fit:
            jpeg = decode_jpeg(encoded, threads=threads, max_pixels=self.max_pixels)
            return Product(jpeg, len(encoded), f"the original JPEG file, {len(jpeg)} bytes")
        picture = turned_upright(
            decode_picture(
                encoded, self.engine, threads, self.max_pixels, self.model_file, self.frame
            )
        )
        if self.fit:
            from hybridwebp.picture.shaping import shrunk

            picture = shrunk(picture, self.fit)
        size, input_size = "{}x{}".format(*picture.size), len(encoded)
        size += f", {picture.animation.count} frames" if picture.animation else ""
        del encoded
        data, notes = export(picture, name, self.quality)
        return Product(data, input_size, f"{size}, {length_of(data)} bytes", notes)


def _contradicts(name: str, suffix: str) -> bool:
    if suffix in FORMATS:
        return FORMATS[suffix] != FORMATS[name] and (name, suffix) not in NETPBM_KINDS
    from hybridwebp.picture.folders import picture_suffixes

    kinds = Image.registered_extensions()
    is_known = f".{suffix}" in {SUFFIX, *picture_suffixes()}
    return is_known and kinds.get(f".{suffix}") != kinds[f".{name}"]


def _objection(source: File, target: Path) -> str | None:
    return "it exists, and may be the original" if source and is_namesake(target, source) else None


@click.command("decode", cls=CwebpAwareCommand)
@click.option(
    "--format",
    "chosen_format",
    type=click.Choice(list(FORMATS), case_sensitive=False),
    metavar="FORMAT",
    help=f"{', '.join(FORMATS)} (default: the output's extension, or {DEFAULT_FORMAT}).",
)
@click.option(
    "-q", "--quality", type=int, help="0 to 100, for jpg and avif (default: 95); makes webp lossy."
)
@click.option("--frame", type=int, metavar="N", help="The frame to take, from 0 (default: all).")
@fit_option
@click.option(
    "--max-pixels", type=int, metavar="N", help="Refuse a larger picture (default: Pillow's limit)."
)
@shared_options
def command(
    paths: tuple[str, ...],
    output: str | None,
    overwrite: bool | None,
    engine: str,
    model_file: str | None,
    threads: int | None,
    quiet: bool,
    chosen_format: str | None,
    quality: int | None,
    frame: int | None,
    fit: Size | None,
    max_pixels: int | None,
) -> None:
    """Decode .hwebp files to PNG or another format.

    An INPUT is a .hwebp file, a folder of them, or - for standard input. With no OUTPUT, in.hwebp
    becomes in.png, or the original in.jpg if it holds a JPEG file. If that exists it may be the
    original, so replacing it takes --overwrite. An animation stays one in png, webp, gif and avif.

    \b
    Examples:
      hybridwebp decode out.hwebp back.png
      hybridwebp decode small/ -o restored/ --format jpg
      hybridwebp decode out.hwebp thumb.jpg --fit 256x256 -q 80
      hybridwebp decode clip.hwebp poster.jpg --frame 0
      hybridwebp decode out.hwebp - --format ppm > back.ppm
    """
    given_engine, ceiling = choose_engine(engine).function or engine, thread_ceiling(threads)
    if quality is not None:
        check_number("quality", quality, 0, 100)
    if frame is not None:
        check_number("frame", frame, 0, 2**31)
    if fit:
        from hybridwebp.picture.wishes import Wishes

        Wishes(fit=fit)
    decoder = Decoder(given_engine, model_file, max_pixels, chosen_format, quality, fit, frame)
    direction = HWEBP_FILES._replace(
        output_suffix=f".{chosen_format or DEFAULT_FORMAT}",
        jpeg_suffix="" if chosen_format else f".{JPEG_FORMAT}",
    )
    planned = plan(paths, output, direction)
    for task in {task.target and task.target.suffix: task for task in planned.tasks}.values():
        decoder.format_of(task.target, JPEG_FORMAT)
    # Pillow reads a stored JPEG's pixels, and `max_pixels` takes the place of its limit.
    with reading_large_pictures() if max_pixels else nullcontext():
        Batch(decoder, _objection, overwrite, quiet).run(planned, ceiling, engine == "native")
