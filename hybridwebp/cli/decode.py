"""hybridwebp decode."""

import click

from hybridwebp.cli.batch import Batch, Product
from hybridwebp.cli.cwebp import CwebpAwareCommand
from hybridwebp.cli.plan import SUFFIX, Direction, Task, plan
from hybridwebp.cli.shared_options import shared_options
from hybridwebp.cli.streams import File, read_input
from hybridwebp.codec.decoder import decode_picture
from hybridwebp.codec.engine_choice import choose_engine
from hybridwebp.codec.workers import thread_ceiling
from hybridwebp.errors import OptionError
from hybridwebp.picture.export import FORMATS, export

DEFAULT_FORMAT = "png"


def _format_of(target: File) -> str:
    suffix = (target.suffix[1:].lower() if target else "") or DEFAULT_FORMAT
    if suffix not in FORMATS:
        raise OptionError(f"{target}: cannot write .{suffix}; use one of {', '.join(FORMATS)}")
    return suffix


@click.command("decode", cls=CwebpAwareCommand)
@click.option(
    "--format",
    "chosen_format",
    type=click.Choice(list(FORMATS), case_sensitive=False),
    metavar="FORMAT",
    help=f"{', '.join(FORMATS)} (default: the output's extension, or {DEFAULT_FORMAT}).",
)
@click.option(
    "--max-pixels", type=int, metavar="N", help="Refuse a larger picture (default: Pillow's limit)."
)
@shared_options
def command(
    paths: tuple[str, ...],
    output: str | None,
    overwrite: bool | None,
    engine: str,
    threads: int | None,
    quiet: bool,
    chosen_format: str | None,
    max_pixels: int | None,
) -> None:
    """Decode .hwebp files to PNG or another format.

    An INPUT is a .hwebp file, a folder of them, or - for standard input. With no OUTPUT, in.hwebp
    becomes in.png; if that exists it may be the original, so replacing it takes --overwrite.

    \b
    Examples:
      hybridwebp decode out.hwebp back.png
      hybridwebp decode small/ -o restored/ --format jpg
      hybridwebp decode out.hwebp - --format ppm > back.ppm
    """
    chosen_engine, ceiling = choose_engine(engine), thread_ceiling(threads)
    suffix = f".{chosen_format or DEFAULT_FORMAT}"
    tasks = plan(paths, output, Direction(f"{SUFFIX} files", lambda: {SUFFIX}, suffix))
    formats = {task: chosen_format or _format_of(task.target) for task in tasks}

    def convert(task: Task, threads: int) -> Product:
        given = chosen_engine.function or engine
        picture = decode_picture(read_input(task.source), given, threads, max_pixels)
        size = "{}x{}".format(*picture.size)
        data, notes = export(picture, formats[task])
        return Product(data, f"{size}, {len(data)} bytes", notes)

    def may_overwrite(task: Task) -> bool:
        return not task.unasked if overwrite is None else overwrite

    Batch(convert, may_overwrite, ceiling, engine == "native", quiet).run(tasks)
